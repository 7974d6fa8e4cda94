package points

import (
	"iter"
	"slices"
	"strings"
)

// maxPreamble is how many rows may come before the header.
const maxPreamble = 1000

// header is the row that names the columns.
type header struct {
	record
	lat, lon int      // the first columns that may hold the position
	above    []string // the row just above it, if there is one
}

// findHeader returns the last row before the data that names both coordinates: a
// title above it may well speak of latitude and longitude too.
func findHeader(rows iter.Seq[record], o Options) header {
	var found header
	var previous record
	for r := range rows {
		if r.line > maxPreamble || found.line > 0 && (r.checkSize() != nil || found.isData(r)) {
			break
		}
		r.cells = slices.Clone(r.cells)
		headings := make([]heading, len(r.cells))
		for i, cell := range r.cells {
			headings[i] = newHeading(cell, "")
		}
		lats := latitude.candidates(o.LatColumn, headings)
		lons := longitude.candidates(o.LonColumn, headings)
		if len(lats) > 0 && len(lons) > 0 && lats[0] != lons[0] {
			found = header{record: r, lat: lats[0], lon: lons[0]}
			if previous.line+previous.lines == r.line {
				found.above = previous.cells
			}
		}
		previous = r
	}
	return found
}

// names returns the names of the columns. One that is empty is taken from the row above,
// where a spreadsheet saves a cell that is merged over both rows. A title, which is alone
// in its row, is not.
func (h header) names() []string {
	names := slices.Clone(h.cells)
	names[0] = trim(strings.TrimLeft(names[0], "#%"))
	if len(h.above) < 2 || blank(h.above[1:]) || strings.HasPrefix(h.above[0], "#") {
		return names
	}
	for i, name := range h.above[:min(len(h.above), len(names))] {
		if h.cells[i] == "" {
			names[i] = name
		}
	}
	return names
}

func (h header) isData(r record) bool {
	isAngle := func(column int) bool {
		_, _, err := parseAngle(r.cell(column))
		return err == nil
	}
	return isAngle(h.lat) && isAngle(h.lon)
}

// isSecondRow reports whether a row goes on with the header, by giving units or the
// parts of a merged cell: it has no number, and at most a unit where the position belongs.
func (h header) isSecondRow(r record) bool {
	isUnit := func(cell string) bool { return !hasDigit(cell) && onlyQualifiers(words(cell)) }
	if !isUnit(r.cell(h.lat)) || !isUnit(r.cell(h.lon)) || slices.ContainsFunc(r.cells, isPlain) {
		return false
	}
	// A row with no position may be a station's; one with only units in brackets or per something is not.
	isData := func(cell string) bool {
		return hasDigit(cell) && (isDigit(cell[0]) || !strings.ContainsAny(cell, "/^([ "))
	}
	return r.cell(h.lat) != "" || !slices.ContainsFunc(r.cells, isData)
}

const (
	angleParts vocabulary = "deg degs degree degrees d min mins minute minutes m sec secs second seconds s " +
		"n e w ns ew hem hemi hemisphere dir"
	timeParts vocabulary = "year yr yyyy month mon mm day dd hour hr hh minute min second sec ss date time"
)

// partSymbols spells the symbols that may head the parts of an angle.
var partSymbols = map[string]string{
	"°": "deg", "º": "deg",
	"'": "min", "′": "min", "’": "min", "m": "min",
	`"`: "sec", "″": "sec", "”": "sec", "''": "sec", "s": "sec",
}

// takeSecondRow reads a further row of the header. A name that is merged over several
// columns is saved in the first, or in each, and the cells below it name its parts.
// Any other cell gives its column's units.
func (s *rawTable) takeSecondRow(cells []string) {
	below := resized(cells, len(s.names))
	s.units = resized(s.units, len(s.names))
	for first := 0; first < len(s.names); {
		name := s.names[first]
		end := first + 1
		for end < len(s.names) && below[first] != "" && below[end] != "" && continues(name, s.names[end], below[end]) {
			end++
		}
		for i := first; i < end; i++ {
			switch {
			case end-first > 1 || name == "":
				s.names[i] = partName(name, below[i])
			case s.units[i] == "":
				s.units[i] = below[i]
			}
		}
		first = end
	}
}

// continues reports whether a column, with a name and a cell below that, is under the merged name of one before it.
func continues(merged, name, below string) bool {
	if name != "" && name != merged {
		return false
	}
	isPart := !slices.ContainsFunc(words(below), func(w string) bool { return !angleParts.has(w) })
	return isPart || !namesAngle(merged)
}

func namesAngle(name string) bool {
	return newHeading(name, "").says(latitude.names + " " + longitude.names)
}

// partName returns the name of a column from the two rows of a header.
func partName(merged, part string) string {
	bare := strings.Trim(part, "()[]. ")
	if spelled, ok := partSymbols[bare]; ok && namesAngle(merged) {
		return merged + " " + spelled
	}
	if top := newHeading(merged, ""); timeParts.has(strings.ToLower(bare)) && top.says(dateNames+" "+clockNames) {
		// Of "Time (JST)" only the zone is kept, so that the column reads as a part.
		zone := slices.DeleteFunc(strings.Fields(merged), func(w string) bool {
			return !hasDigit(w) && !newHeading(w, "").says("utc gmt "+otherZones)
		})
		return strings.Join(append([]string{bare}, zone...), " ")
	}
	return trim(merged + " " + part)
}
