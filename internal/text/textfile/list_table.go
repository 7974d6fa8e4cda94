package textfile

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

// tableEntries returns the names in the column "file" of a table, such as a
// catalogue that a spreadsheet has saved again. It returns false for a text whose
// first line is not a header of several columns with that one among them.
func tableEntries(text string) ([]entry, bool, error) {
	for _, separator := range []rune{',', ';', '\t'} {
		rows := csv.NewReader(strings.NewReader(text))
		rows.Comma = separator
		rows.Comment = '#'
		rows.FieldsPerRecord = -1
		rows.LazyQuotes = true
		header, _ := rows.Read() // a line that is no header makes it a plain list
		header = slices.Clone(header)
		column := slices.IndexFunc(header, func(name string) bool { return strings.EqualFold(trim(name), "file") })
		named := slices.DeleteFunc(header, func(name string) bool { return trim(name) == "" })
		if column >= 0 && len(named) > 1 {
			entries, err := columnEntries(rows, column)
			return entries, true, err
		}
	}
	return nil, false, nil
}

func columnEntries(rows *csv.Reader, column int) ([]entry, error) {
	rows.ReuseRecord = true
	rows.Comment = 0 // a name may begin with #
	var entries []entry
	for len(entries) <= maxNames {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if column < len(row) && trim(row[column]) != "" {
			// [TextCell] puts an apostrophe before a name that looks like a formula.
			cell := strings.Clone(row[column])
			entries = append(entries, entry{cell, strings.TrimPrefix(trim(cell), "'")})
		}
	}
	return entries, nil
}
