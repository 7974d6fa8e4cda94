package points

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/text/abridged"
)

// parseDelimited reads a table whose separator is the first under which some row
// names a latitude and a longitude.
func parseDelimited(text string, o Options) (*rawTable, error) {
	for _, separator := range []byte("\t;,| ") {
		d := newDialect(separator)
		if h := findHeader(d.records(text, 1), o); h.line > 0 {
			return h.readRows(text, d)
		}
	}
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return nil, fmt.Errorf("no row names the columns %s and %s (the file begins %.60q): "+
		"add such a header, or name yours with option LatColumn and option LonColumn",
		cmp.Or(o.LatColumn, "lat"), cmp.Or(o.LonColumn, "lon"), first)
}

// readRows reads the rows of the text that lie below the header.
func (h header) readRows(text string, d dialect) (*rawTable, error) {
	s := &rawTable{names: h.names(), rowNoun: "row"}
	if s.names[0] == "" && d.separator == ' ' { // the mark of a comment stood alone
		s.names = s.names[1:]
		h.lat--
		h.lon--
	}
	d.width = len(s.names)
	s.reserve(text)
	var joined abridged.List
	for r := range d.records(text, 1) {
		if err := r.checkSize(); err != nil {
			return nil, err
		}
		switch {
		case r.line <= h.line || slices.Equal(r.cells, h.cells):
		case len(r.cells) > d.width && strings.HasPrefix(r.cells[0], "#") && !h.isData(r):
		case len(s.rows) == 0 && h.isSecondRow(r):
			s.takeSecondRow(r.cells)
		case d.separator == ' ' && len(r.cells) != d.width && !isRemark(r.cells):
			return nil, fmt.Errorf("row %d has %d cells and the header has %d: "+
				"separate them with commas or tabs, not spaces", r.line, len(r.cells), d.width)
		default:
			if err := s.add(r); err != nil {
				return nil, err
			}
			if d.mayHideRows(r) {
				joined.Addf("rows %d to %d", r.line, r.line+r.lines-1)
			}
		}
	}
	if len(s.rows) == 0 {
		return nil, errors.New("there is no row below the header")
	}
	if joined.Len() > 0 {
		s.warn("a pair of quotes makes one row of %v; if they are ditto or inch marks, remove them", &joined)
	}
	s.fillDittos()
	return s, nil
}

func isDitto(cell string) bool {
	const marks vocabulary = `" '' 〃 ” “ „ ″ -"- -〃- ditto Ditto DITTO do. Do. 同上`
	return cell != "" && !isDigit(cell[0]) && marks.has(cell)
}

// fillDittos replaces each ditto mark with the cell above it.
func (s *rawTable) fillDittos() {
	var filled abridged.List
	for i := 1; i < len(s.rows); i++ {
		above, cells := s.rows[i-1].cells, s.rows[i].cells
		found := false
		for column, cell := range cells {
			if isDitto(cell) && above[column] != "" && above[column] != cell {
				cells[column] = above[column]
				found = true
			}
		}
		if found {
			filled.Addf("row %d", s.rows[i].number)
		}
	}
	if filled.Len() > 0 {
		s.warn("ditto marks were read as the cell above them: %v", &filled)
	}
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
