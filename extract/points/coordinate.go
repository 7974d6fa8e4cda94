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
	name, flag  string
	names       vocabulary // of its column
	reversed    vocabulary // which, in a heading, say that it counts south or west
	usual       vocabulary // which say that it does not
	hemispheres string     // the positive, then the negative
	limit       float64
}

var (
	latitude = axis{
		"latitude",
		"option LatColumn",
		"lat latitude latitud latitudine breite breitengrad 緯度",
		"s south degs",
		"n north",
		"NS",
		90,
	}
	longitude = axis{
		"longitude",
		"option LonColumn",
		"lon long lng longitude longitud longitudine länge längengrad 経度",
		"w west degw",
		"e east",
		"EW",
		360,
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

func findCoordinate(a axis, name string, headings []heading, rows []Row) (coordinate, error) {
	columns := a.candidates(name, headings)
	hemisphere := a.hemisphereColumns(headings, rows)
	columns = slices.DeleteFunc(columns, func(i int) bool { return hemisphere[i] })
	first, err := only(columns, headings, "the "+a.name+quotedAfterSpace(name), a.flag)
	if err != nil {
		return coordinate{}, err
	}
	h := headings[first]
	c := coordinate{axis: a, columns: []int{first}, negated: h.says(a.reversed) && !h.says(a.usual)}
	c.addParts(headings, rows)
	c.addHemisphere(headings, hemisphere)
	return c, nil
}

// addParts adds the columns of minutes and seconds beside whole degrees: those with
// names such as lat_min, or a bare min that comes next.
func (c *coordinate) addParts(headings []heading, rows []Row) {
	if slices.ContainsFunc(headings, func(h heading) bool { return h.says(c.names) && h.says("max") }) {
		return // lat_min is then a minimum
	}
	saysDegrees := headings[c.columns[0]].says("deg degree degrees d")
	for _, part := range []vocabulary{"min mins minute minutes m", "sec secs second seconds s"} {
		last := c.columns[len(c.columns)-1]
		for i := last + 1; i < len(headings); i++ {
			h := headings[i]
			bare := i == last+1 && len(h.words) == 1 && (saysDegrees || len(h.words[0]) > 1) // m may be metres
			if slices.ContainsFunc(h.words, part.has) && (h.says(c.names) || bare) && wholeNumbers(rows, last) {
				c.columns = append(c.columns, i)
				if !h.says(c.names) && !saysDegrees {
					c.doubt = fmt.Sprintf(
						"the column %.40q was taken for part of the %ss before it; if it is not, move it",
						h.name, c.name,
					)
				}
				break
			}
		}
		if c.columns[len(c.columns)-1] == last {
			return
		}
	}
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
func strayHemispheres(headings []heading, rows []Row, used []int) string {
	for i, h := range headings {
		negative := false
		other := slices.ContainsFunc(rows, func(r Row) bool {
			cell := strings.ToLower(r.Cells[i])
			negative = negative || strings.HasPrefix(cell, "s") || strings.HasPrefix(cell, "w") || cell == "nw"
			return !isMissing(cell) && hemisphereOf(cell) == "" && !vocabulary("ne nw se sw").has(cell)
		})
		if negative && !other && !slices.Contains(used, i) && !h.says("wind current swell wave heading station") {
			return fmt.Sprintf(
				"the column %.40q looks like hemispheres, and was not used; if it is, give them in the columns NS and EW",
				h.name,
			)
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

func wholeNumbers(rows []Row, column int) bool {
	return !slices.ContainsFunc(rows, func(r Row) bool {
		x, err := strconv.ParseFloat(strings.Replace(r.Cells[column], ",", ".", 1), 64)
		return err == nil && math.Abs(x-math.Trunc(x)) > 0
	})
}

// hemisphereColumns says of each column whether it holds the axis's hemispheres and nothing else.
func (a axis) hemisphereColumns(headings []heading, rows []Row) []bool {
	found := make([]bool, len(headings))
	for i := range headings {
		for _, r := range rows {
			if cell := r.Cells[i]; !isMissing(cell) {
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
func (r *Row) locate(lat, lon coordinate) error {
	var latErr, lonErr error
	r.Lat, latErr = lat.read(r.Cells)
	r.Lon, lonErr = lon.read(r.Cells)
	switch err := cmp.Or(latErr, lonErr); {
	case err != nil:
		return err
	case math.Abs(r.Lat) > lat.limit && math.Abs(r.Lat) <= lon.limit && math.Abs(r.Lon) <= lat.limit:
		return fmt.Errorf("the latitude %.40q is beyond 90 degrees, so %w", lat.text(r.Cells), errSwapped)
	}
	if err := cmp.Or(lat.check(r.Lat, r.Cells), lon.check(r.Lon, r.Cells)); err != nil {
		return err
	}
	lat.respell(r.Lat, r.Cells)
	lon.respell(r.Lon, r.Cells)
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
		// Twelve decimals hide the rounding of sixtieths.
		*cell = strconv.FormatFloat(math.Round(degrees*1e12)/1e12, 'f', -1, 64)
	}
}

// markOfAngles returns the decimal mark of the positions, if they agree on one.
// No angle has thousands, so they show the mark where other numbers cannot.
func markOfAngles(rows []Row, coordinates ...coordinate) Mark {
	var seen marks
	for _, r := range rows {
		for _, c := range coordinates {
			if text := c.text(r.Cells); hasDigit(text) {
				seen.point = seen.point || strings.Contains(text, ".")
				seen.comma = seen.comma || strings.Contains(text, ",")
			}
		}
	}
	return seen.sole()
}
