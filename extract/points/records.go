package points

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// record is a row of a text file.
type record struct {
	line  int      // on which it starts
	cells []string // of use until the next record is read; cut off after maxColumns+1
	bytes int      // of text that it takes up
	lines int      // that it takes up
}

func (r record) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

func (r record) checkSize() error {
	if r.bytes > maxRowBytes {
		return &limits.Error{What: fmt.Sprintf("row %d", r.line), Limit: maxRowBytes, Unit: "bytes"}
	}
	return checkSize(1, len(r.cells))
}

// dialect is how a text divides into cells.
//
// encoding/csv does not serve: strictly, it refuses the quote in 35°30'15"N, and
// lazily it lets one unclosed quote swallow the rest of the file without a word.
type dialect struct {
	separator byte   // ' ' stands for any run of spaces and tabs
	ends      string // the characters that end a cell
	padding   string // those that may stand around one
	width     int    // the cells in a whole row, or 0 if that is not known
}

func newDialect(separator byte) dialect {
	if separator == ' ' {
		return dialect{separator: ' ', ends: " \t\n", padding: " \t"}
	}
	padding := strings.ReplaceAll(" \t", string(separator), "")
	return dialect{separator: separator, ends: string(separator) + "\n", padding: padding}
}

// records yields the rows of text that are not empty. The text starts on that line of its file.
func (d dialect) records(text string, line int) iter.Seq[record] {
	return func(yield func(record) bool) {
		var r record
		for rest := text; rest != ""; rest = rest[r.bytes:] {
			r = d.firstRecord(rest, r.cells, false)
			if d.mayHaveDittos(r, rest) {
				if literal := d.firstRecord(rest, nil, true); len(literal.cells) == d.width {
					r = literal
				}
			}
			r.line = line
			line += r.lines
			if !blank(r.cells) && !yield(r) {
				return
			}
		}
	}
}

// mayHaveDittos reports whether two ditto marks may have been taken for a pair of quotes:
// the record is too short or runs over lines, and at least two of its cells would be a lone quote.
func (d dialect) mayHaveDittos(r record, text string) bool {
	if d.width == 0 || r.lines == 1 && len(r.cells) >= d.width {
		return false
	}
	lone := 0
	endsCell := func(c rune) bool { return strings.ContainsRune(d.ends, c) }
	for cell := range strings.FieldsFuncSeq(text[:r.bytes], endsCell) {
		if trim(cell) == `"` {
			lone++
		}
	}
	return lone >= 2
}

// firstRecord reads a record into the memory of cells. With dittos, a quote that
// stands alone between separators is a cell, and opens nothing.
func (d dialect) firstRecord(text string, cells []string, dittos bool) record {
	cells = cells[:0]
	rest := text
	for more := true; more; {
		var cell string
		cell, rest = d.cutCell(strings.TrimLeft(rest, d.padding), dittos)
		cell = trim(cell)
		more = rest != "" && rest[0] != '\n'
		if (d.separator != ' ' || cell != "" || more) && len(cells) <= maxColumns {
			cells = append(cells, cell)
		}
		rest = rest[min(1, len(rest)):]
	}
	taken := text[:len(text)-len(rest)]
	return record{cells: cells, bytes: len(taken), lines: 1 + strings.Count(taken[:len(taken)-1], "\n")}
}

// cutCell returns the first cell of text, and the rest from the character that ends
// it. Quotes count only if they enclose the whole cell.
func (d dialect) cutCell(text string, dittos bool) (cell, rest string) {
	if strings.HasPrefix(text, `"`) {
		if rest, ok := d.cellEnd(text[1:]); ok && dittos {
			return `"`, rest
		}
		if closing := closingQuote(text); closing > 0 {
			if rest, ok := d.cellEnd(text[closing+1:]); ok {
				return strings.ReplaceAll(text[1:closing], `""`, `"`), rest
			}
		}
	}
	if end := strings.IndexAny(text, d.ends); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// closingQuote returns the index of the first quote after the opening one that is not doubled, or -1.
func closingQuote(text string) int {
	for i := 1; ; i += 2 {
		next := strings.IndexByte(text[i:], '"')
		if next < 0 {
			return -1
		}
		i += next
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
	}
}

// cellEnd reports whether only padding lies between the start of text and the end
// of a cell, and returns the text from that end.
func (d dialect) cellEnd(text string) (string, bool) {
	for _, rest := range []string{text, strings.TrimLeft(text, d.padding)} {
		if rest == "" || strings.IndexByte(d.ends, rest[0]) >= 0 {
			return rest, true
		}
	}
	return "", false
}

// mayHideRows reports whether a stray quote may have joined several rows into the
// record: each of its lines has the separators of a whole row.
func (d dialect) mayHideRows(r record) bool {
	if r.lines == 1 || d.separator == ' ' {
		return false
	}
	return slices.ContainsFunc(r.cells, func(cell string) bool {
		return strings.Contains(cell, "\n") && strings.Count(cell, string(d.separator)) >= d.width-1
	})
}
