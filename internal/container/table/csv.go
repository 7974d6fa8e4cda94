package table

import (
	"bufio"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// csvEncoder writes RFC 4180 with line feeds. It appends numbers straight to the
// line, where encoding/csv would need a string for each of millions of cells.
type csvEncoder struct {
	out     *bufio.Writer
	columns []Column
	line    []byte
}

func newCSV(w io.Writer, columns []Column) *csvEncoder {
	e := &csvEncoder{out: bufio.NewWriterSize(w, 1<<16), columns: columns}
	header := make([]Cell, len(columns))
	for i, c := range columns {
		header[i] = Text(c.Name)
	}
	_ = e.write(header) // a bufio.Writer repeats its error at the next write or flush
	return e
}

func (e *csvEncoder) write(row []Cell) error {
	line := e.line[:0]
	for i := range row {
		if i > 0 {
			line = append(line, ',')
		}
		if row[i].present {
			line = appendCell(line, &row[i], &e.columns[i])
		}
	}
	line = append(line, '\n')
	e.line = line
	_, err := e.out.Write(line)
	return err
}

func (e *csvEncoder) close() error { return e.out.Flush() }

func appendCell(line []byte, cell *Cell, column *Column) []byte {
	switch {
	case cell.kind == String:
		return appendQuoted(line, textfile.TextCell(cell.text))
	case cell.kind == Int64:
		return strconv.AppendInt(line, cell.integer, 10)
	case cell.kind == Timestamp:
		return time.UnixMilli(cell.integer).UTC().AppendFormat(line, "2006-01-02T15:04:05.000Z")
	case column.Type == Float32:
		return textfile.AppendValueCell(line, cell.number)
	case column.Decimals > 0:
		return strconv.AppendFloat(line, cell.number, 'f', column.Decimals, 64)
	}
	return strconv.AppendFloat(line, cell.number, 'g', -1, 64)
}

func appendQuoted(line []byte, text string) []byte {
	first, _ := utf8.DecodeRuneInString(text)
	if !strings.ContainsAny(text, ",\"\n") && !unicode.IsSpace(first) {
		return append(line, text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
	return append(line, '"')
}
