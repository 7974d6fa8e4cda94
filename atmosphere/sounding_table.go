package atmosphere

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// quantity is a column of a sounding that is used.
type quantity int

const (
	pressureColumn quantity = iota
	temperatureColumn
	mixingRatioColumn
	dewPointColumn
	relativeHumidityColumn
	quantityCount
)

// quantities has the headings of each quantity, in lower case and with only their letters and digits.
var quantities = [quantityCount]struct {
	name     string
	headings []string
}{
	pressureColumn:    {"pressure", []string{"pres", "press", "pressure", "airpressure", "p"}},
	temperatureColumn: {"temperature", []string{"temp", "temperature", "airtemperature", "airtemp", "t", "tair"}},
	mixingRatioColumn: {"mixing ratio", []string{
		"mixr", "mixingratio", "humiditymixingratio", "watervapormixingratio", "mr",
	}},
	dewPointColumn: {"dew point", []string{
		"dwpt", "dewpoint", "dewpointtemperature", "dewpointtemp", "dewpt", "dewp", "dpt", "td",
	}},
	relativeHumidityColumn: {"relative humidity", []string{"relh", "rh", "relativehumidity", "relhum"}},
}

// soundingUnits has the spellings of units, written as headings are, and the one used for each.
var soundingUnits = map[string]string{
	"hpa": "hPa", "mb": "hPa", "mbar": "hPa", "millibar": "hPa", "millibars": "hPa", "pa": "Pa", "kpa": "kPa",
	"c": "C", "degc": "C", "celsius": "C", "degreesc": "C", "degreescelsius": "C", "degreecelsius": "C",
	"k": "K", "degk": "K", "kelvin": "K", "f": "F", "degf": "F", "fahrenheit": "F",
	"gkg": "g/kg", "gkg1": "g/kg", "kgkg": "kg/kg", "kgkg1": "kg/kg", "gg": "kg/kg",
	"percent": "%", "pct": "%",
}

// soundingRow is one level as it is written: NaN where a value is missing.
type soundingRow struct {
	line   int
	values [quantityCount]float64
}

// soundingTable is the columns of a sounding, in the file's units.
type soundingTable struct {
	separator rune // 0 for columns aligned by spaces
	ends      []int
	columns   [quantityCount]int // -1 if absent
	units     [quantityCount]string
	rows      []soundingRow
}

func lettersAndDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.NewReplacer("%", "percent", "℃", "c").Replace(text))
}

// unitOf returns the unit in a heading such as "temperature_C" or "P (hPa)", if the heading is that quantity's.
func unitOf(heading string, q quantity) (unit string, ok bool) {
	for _, name := range quantities[q].headings {
		rest, found := strings.CutPrefix(lettersAndDigits(heading), name)
		if unit, known := soundingUnits[strings.TrimPrefix(rest, "in")]; found && (known || rest == "") {
			return unit, true
		}
	}
	return "", false
}

var word = regexp.MustCompile(`\S+`)

// alignedHeading is a word with the unit in brackets that may follow it.
var alignedHeading = regexp.MustCompile(`\S+( [(\[]\S+)?`)

// newSoundingTable returns the table that a line heads, or nil if it names no pressure and temperature.
func newSoundingTable(line string) (*soundingTable, error) {
	for _, separator := range []rune{'\t', ';', ',', '|', 0} {
		t := &soundingTable{separator: separator}
		var headings []string
		if separator == 0 {
			line = strings.Replace(line, "#", " ", 1)
			for _, at := range alignedHeading.FindAllStringIndex(line, -1) {
				headings = append(headings, line[at[0]:at[1]])
				t.ends = append(t.ends, at[1])
			}
		} else {
			headings, _ = t.split(line) // a line that cannot be split is no header
		}
		twice := t.findColumns(headings)
		if t.columns[pressureColumn] >= 0 && t.columns[temperatureColumn] >= 0 {
			return t, twice
		}
	}
	return nil, nil
}

func (t *soundingTable) findColumns(headings []string) (twice error) {
	for q := range quantityCount {
		t.columns[q] = -1
		for i, heading := range headings {
			unit, ok := unitOf(heading, q)
			switch {
			case !ok:
			case t.columns[q] >= 0:
				twice = fmt.Errorf("two columns hold the %s: %q and %q", quantities[q].name, headings[t.columns[q]], heading)
			default:
				t.columns[q], t.units[q] = i, unit
			}
		}
	}
	if t.separator != 0 {
		t.ends = make([]int, len(headings))
	}
	return twice
}

// split returns a line's cells. Where aligned columns have blanks, each word must end where its heading does.
func (t *soundingTable) split(line string) ([]string, error) {
	if t.separator != 0 {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma = t.separator
		r.LazyQuotes = true
		return r.Read()
	}
	words := strings.Fields(line)
	if len(words) == len(t.ends) {
		return words, nil
	}
	cells := make([]string, len(t.ends))
	for _, at := range word.FindAllStringIndex(line, -1) {
		column := slices.Index(t.ends, at[1])
		if column < 0 {
			return nil, fmt.Errorf("it has %d values for %d columns, and they do not line up with the headings",
				len(words), len(t.ends))
		}
		cells[column] = line[at[0]:at[1]]
	}
	return cells, nil
}

// isText reports whether a line is a rule, a comment, a repeated header or part of the Wyoming trailer.
func (t *soundingTable) isText(line string) bool {
	line = strings.TrimLeft(line, " \t\"")
	return !strings.ContainsAny(line, "0123456789") || line[0] == '#' || line[0] == '<' ||
		t.separator == 0 && (strings.Contains(line, ": ") || strings.Contains(line, "Observations at"))
}

// readUnits takes the units from a row of them, and reports whether the line is one.
func (t *soundingTable) readUnits(line string) bool {
	cells, err := t.split(line)
	if err != nil {
		cells = strings.Fields(line)
	}
	unitAt := func(q quantity) string {
		if t.columns[q] < 0 || t.columns[q] >= len(cells) {
			return ""
		}
		return soundingUnits[lettersAndDigits(cells[t.columns[q]])]
	}
	if len(t.rows) > 0 || unitAt(pressureColumn) == "" {
		return false
	}
	for q := range quantityCount {
		t.units[q] = cmp.Or(unitAt(q), t.units[q])
	}
	return true
}

func (t *soundingTable) readRow(number int, line string) error {
	cells, err := t.split(line)
	if err != nil {
		return err
	}
	if len(cells) > len(t.ends) && strings.TrimSpace(strings.Join(cells[len(t.ends):], "")) != "" {
		return fmt.Errorf("it has %d values for %d columns", len(cells), len(t.ends))
	}
	row := soundingRow{line: number}
	for q, column := range t.columns {
		row.values[q] = math.NaN()
		if column < 0 || column >= len(cells) {
			continue
		}
		row.values[q], err = parseSoundingValue(cells[column], quantity(q))
		if err != nil {
			return err
		}
	}
	t.rows = append(t.rows, row)
	return nil
}

// parseSoundingValue reads a number with either decimal mark, and gives NaN for the usual marks of a gap.
func parseSoundingValue(cell string, q quantity) (float64, error) {
	text := strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(cell))
	if strings.Trim(text, "-/*.") == "" || slices.Contains([]string{"na", "nan", "null", "m"}, lettersAndDigits(text)) {
		return math.NaN(), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is no %s", cell, quantities[q].name)
	}
	// No quantity is so low, and only a pressure is so high.
	if x <= -999 || x >= 999 && q != pressureColumn {
		return math.NaN(), nil
	}
	return x, nil
}

// readSoundingTable finds the header, and reads the rows below it.
func readSoundingTable(text string) (*soundingTable, error) {
	var table *soundingTable
	number := 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimRight(line, "\n\x1a")
		headed, err := newSoundingTable(line)
		switch {
		case err != nil:
		case headed != nil && (table == nil || len(table.rows) == 0):
			table = headed
		case headed != nil || table == nil || table.readUnits(line) || table.isText(line):
		default:
			err = table.readRow(number, line)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if table == nil {
		return nil, errors.New("no line names columns of pressure and temperature, such as PRES and TEMP")
	}
	return table, nil
}
