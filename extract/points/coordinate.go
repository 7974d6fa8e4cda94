package points

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// axis is latitude or longitude.
type axis struct {
	name, option string
	names        vocabulary // of its column
	reversed     vocabulary // which, in a heading, say that it counts south or west
	usual        vocabulary // which say that it does not
	hemispheres  string     // the positive, then the negative
	limit        float64
}

var (
	latitude = axis{
		name:        "latitude",
		option:      "option LatColumn",
		names:       "lat latitude latitud latitudine breite breitengrad 緯度",
		reversed:    "s south degs",
		usual:       "n north",
		hemispheres: "NS",
		limit:       90,
	}
	longitude = axis{
		name:        "longitude",
		option:      "option LonColumn",
		names:       "lon long lng longitude longitud longitudine länge längengrad 経度",
		reversed:    "w west degw",
		usual:       "e east",
		hemispheres: "EW",
		limit:       360,
	}
)

const angleQualifiers vocabulary = "deg degs degree degrees degn dege degw d dd ddd dm ddm dms dec decimal n s e " +
	"w north south east west wgs gps in"

func onlyQualifiers(words []string) bool {
	return !slices.ContainsFunc(words, func(w string) bool { return !angleQualifiers.has(w) })
}

// candidates returns the columns that may hold the axis, given its column's name or none.
func (a axis) candidates(name string, headings []heading) []int {
	if name != "" {
		return named(name, headings)
	}
	columns, _ := candidates(headings, a.names, angleQualifiers)
	return columns
}

// coordinate says where a table keeps one axis.
type coordinate struct {
	axis
	columns []int  // the degrees, then any of minutes, seconds and hemisphere
	negated bool   // its heading says that it counts south or west
	doubt   string // what was taken to be so, for a warning
}

func findCoordinate(a axis, name string, headings []heading, rows []row) (coordinate, error) {
	columns := a.candidates(name, headings)
	hemisphere := a.hemisphereColumns(headings, rows)
	columns = slices.DeleteFunc(columns, func(i int) bool { return hemisphere[i] })
	first, err := only(columns, headings, "the "+a.name+quotedAfterSpace(name), a.option)
	if err != nil {
		return coordinate{}, err
	}
	h := headings[first]
	c := coordinate{axis: a, columns: []int{first}, negated: h.says(a.reversed) && !h.says(a.usual)}
	c.addParts(headings, rows)
	c.addHemisphere(headings, hemisphere)
	return c, nil
}

// addParts adds the columns of minutes and seconds beside whole degrees.
func (c *coordinate) addParts(headings []heading, rows []row) {
	if slices.ContainsFunc(headings, func(h heading) bool { return h.says(c.names) && h.says("max") }) {
		return // lat_min is then a minimum
	}
	for _, part := range []vocabulary{"min mins minute minutes m", "sec secs second seconds s"} {
		column := c.findPart(part, headings, rows)
		if column < 0 {
			return
		}
		c.columns = append(c.columns, column)
	}
}

// findPart returns the column of the next part of the angle, or -1. It has a name such as
// lat_min; or it comes next, with a bare name such as min, or with none under a merged cell.
func (c *coordinate) findPart(part vocabulary, headings []heading, rows []row) int {
	saysDegrees := headings[c.columns[0]].says("deg degree degrees d")
	last := c.columns[len(c.columns)-1]
	for i := last + 1; i < len(headings); i++ {
		h := headings[i]
		saysPart := slices.ContainsFunc(h.words, part.has) && hemisphereOf(firstValue(rows, i)) == "" // not "Lat N/S"
		bare := saysPart && len(h.words) == 1 && (saysDegrees || len(h.words[0]) > 1)                 // m may be metres
		unnamed := len(h.words) == 0 && !hasDigit(h.name) && sixtieths(rows, i)
		isPart := saysPart && h.says(c.names) || i == last+1 && (bare || unnamed)
		if !isPart || !wholeNumbers(rows, last) {
			continue
		}
		if !h.says(c.names) && (!saysDegrees || unnamed) {
			column := fmt.Sprintf("the column %.40q", h.name)
			if h.name == "" {
				column = "a column without a name"
			}
			c.doubt = fmt.Sprintf("%s was taken for part of the %ss before it; if it is not, move it", column, c.name)
		}
		return i
	}
	return -1
}

// sixtieths reports whether a column could hold minutes or seconds.
func sixtieths(rows []row, column int) bool {
	return firstValue(rows, column) != "" && !slices.ContainsFunc(rows, func(r row) bool {
		x, _, _, ok := clockNumber(r.cells[column])
		return !isMissing(r.cells[column]) && (!ok || x >= 60)
	})
}

// addHemisphere adds a column of hemispheres that is named as one, or else comes next.
func (c *coordinate) addHemisphere(headings []heading, holdsThem []bool) {
	for i, h := range headings {
		if holdsThem[i] && (h.says(c.names+" hemisphere hem hemi ns ew") || h.says(c.usual) && h.says(c.reversed)) {
			c.columns = append(c.columns, i)
			return
		}
	}
	if next := c.columns[len(c.columns)-1] + 1; next < len(headings) && holdsThem[next] {
		c.columns = append(c.columns, next)
		c.doubt = fmt.Sprintf(
			"the column %.40q was taken for the hemispheres of the %ss before it; if it is not, move it",
			headings[next].name, c.name,
		)
	}
}

// strayHemispheres returns a warning of a column that is part of neither
// coordinate, and yet seems to put some points south or west; or nothing.
func strayHemispheres(headings []heading, rows []row, used []int) string {
	for i, h := range headings {
		isOther := func(r row) bool {
			cell := r.cells[i]
			return !isMissing(cell) && hemisphereOf(cell) == "" && !vocabulary("ne nw se sw").has(strings.ToLower(cell))
		}
		isNegative := func(r row) bool {
			cell := strings.ToLower(r.cells[i])
			return strings.HasPrefix(cell, "s") || strings.HasPrefix(cell, "w") || cell == "nw"
		}
		if slices.Contains(used, i) || h.says("wind current swell wave heading station") {
			continue
		}
		if !slices.ContainsFunc(rows, isOther) && slices.ContainsFunc(rows, isNegative) {
			return fmt.Sprintf("the column %.40q looks like hemispheres, and was not used; "+
				"if it is, give them in the columns NS and EW", h.name)
		}
	}
	return ""
}

func quotedAfterSpace(name string) string {
	if name == "" {
		return ""
	}
	return fmt.Sprintf(" as %q", name)
}

func wholeNumbers(rows []row, column int) bool {
	return !slices.ContainsFunc(rows, func(r row) bool {
		x, err := strconv.ParseFloat(strings.Replace(r.cells[column], ",", ".", 1), 64)
		return err == nil && math.Abs(x-math.Trunc(x)) > 0
	})
}

// hemisphereColumns says of each column whether it holds the axis's hemispheres and nothing else.
func (a axis) hemisphereColumns(headings []heading, rows []row) []bool {
	found := make([]bool, len(headings))
	for i := range headings {
		for _, r := range rows {
			if cell := r.cells[i]; !isMissing(cell) {
				letter := hemisphereOf(cell)
				found[i] = letter != "" && strings.Contains(a.hemispheres, letter)
				if !found[i] {
					break
				}
			}
		}
	}
	return found
}

var (
	errNoPosition = errors.New("there is no position")
	errSwapped    = errors.New("latitude and longitude appear to be swapped")
)

func (c coordinate) text(cells []string) string {
	if len(c.columns) == 1 {
		return cells[c.columns[0]]
	}
	var parts []string
	for _, i := range c.columns {
		parts = append(parts, cells[i])
	}
	return trim(strings.Join(parts, " "))
}

// read returns the coordinate in a row, in degrees north or east.
func (c coordinate) read(cells []string) (float64, error) {
	if first := cells[c.columns[0]]; isMissing(first) || isFill(first) {
		return 0, errNoPosition
	}
	text := c.text(cells)
	degrees, hemisphere, err := parseAngle(text)
	switch {
	case err != nil:
		return 0, fmt.Errorf("the %s %.40q %w", c.name, text, err)
	case !strings.Contains(c.hemispheres, hemisphere):
		return 0, fmt.Errorf("the %s is %.40q, so %w", c.name, text, errSwapped)
	case c.negated && hemisphere == "" && degrees < 0:
		return 0, fmt.Errorf(
			"the %s %.40q is negative in a column that counts %s: drop the sign, or the direction from the header",
			c.name, text, c.hemispheres[1:],
		)
	case c.negated && hemisphere == "":
		return -degrees, nil
	}
	return degrees, nil
}

// locate sets the row's position, and respells its cells in decimal degrees.
func (r *row) locate(lat, lon coordinate) error {
	var latErr, lonErr error
	r.lat, latErr = lat.read(r.cells)
	r.lon, lonErr = lon.read(r.cells)
	switch err := cmp.Or(latErr, lonErr); {
	case err != nil:
		return err
	case math.Abs(r.lat) > lat.limit && math.Abs(r.lat) <= lon.limit && math.Abs(r.lon) <= lat.limit:
		return fmt.Errorf("the latitude %.40q is beyond 90 degrees, so %w", lat.text(r.cells), errSwapped)
	}
	if err := cmp.Or(lat.check(r.lat, r.cells), lon.check(r.lon, r.cells)); err != nil {
		return err
	}
	lat.respell(r.lat, r.cells)
	lon.respell(r.lon, r.cells)
	return nil
}

func (c coordinate) check(degrees float64, cells []string) error {
	if math.Abs(degrees) > c.limit {
		return fmt.Errorf(
			"the %s %.40q is beyond %g degrees: write decimal degrees, or degrees and minutes apart",
			c.name, c.text(cells), c.limit,
		)
	}
	return nil
}

func (c coordinate) respell(degrees float64, cells []string) {
	if cell := &cells[c.columns[0]]; len(c.columns) == 1 && !isPlain(*cell) {
		if c.negated {
			degrees = -degrees
		}
		*cell = decimalDegrees(degrees)
	}
}

// decimalDegrees spells an angle to twelve decimals, which hide the rounding of sixtieths.
func decimalDegrees(degrees float64) string {
	return strconv.FormatFloat(math.Round(degrees*1e12)/1e12, 'f', -1, 64)
}

// markOfAngles returns the decimal mark of the positions, if they agree on one.
// No angle has thousands, so they show the mark where other numbers cannot.
func markOfAngles(rows []row, coordinates ...coordinate) Mark {
	var seen marks
	for _, r := range rows {
		for _, c := range coordinates {
			if text := c.text(r.cells); hasDigit(text) {
				seen.point = seen.point || strings.Contains(text, ".")
				seen.comma = seen.comma || strings.Contains(text, ",")
			}
		}
	}
	return seen.sole()
}
