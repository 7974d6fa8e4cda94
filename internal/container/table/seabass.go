package table

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode"

	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/internal/text/units"
)

const seaBASSMissing = "-9999"

// seaBASSUnits are SeaBASS's spellings of the units that products have.
var seaBASSUnits = []string{"mg/m^3", "1/m", "1/sr", "degreesC", "degrees", "uW/cm^2/nm/sr", "mol/m^3", "mg/m^2"}

var notInName = regexp.MustCompile(`[^\pL\pN_.]+`)

// NewSeaBASS starts a table in the format of NASA's archive of field measurements. header holds
// its lines but those on the fields, each as "name=value". Names and text lose their spaces and commas.
func NewSeaBASS(w io.Writer, header []string, columns []Column) (*Writer, error) {
	var names, spelled []string
	taken := map[string]bool{}
	for _, c := range columns {
		name := cmp.Or(strings.Trim(notInName.ReplaceAllString(c.Name, "_"), "_"), "column")
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		taken[strings.ToLower(name)] = true
		names = append(names, name)
		spelled = append(spelled, spellForSeaBASS(c.Units))
	}
	out := bufio.NewWriterSize(w, 1<<16)
	fmt.Fprintln(out, "/begin_header")
	for _, line := range header {
		fmt.Fprintf(out, "/%s\n", strings.Map(underscoreForSpace, line))
	}
	_, err := fmt.Fprintf(out, "/missing=%s\n/delimiter=comma\n/fields=%s\n/units=%s\n/end_header\n",
		seaBASSMissing, strings.Join(names, ","), strings.Join(spelled, ","))
	return &Writer{columns, &seaBASSEncoder{csvEncoder{out: out, columns: columns}}}, err
}

func spellForSeaBASS(text string) string {
	for _, theirs := range seaBASSUnits {
		if scale, offset, ok := units.Conversion(text, theirs); ok && offset == 0 && math.Abs(scale-1) < 1e-9 {
			return theirs
		}
	}
	switch text {
	case "":
		return "none"
	case "1":
		return "unitless"
	}
	return seaBASSText(strings.ReplaceAll(text, " ", "*"))
}

func underscoreForSpace(r rune) rune {
	if unicode.IsSpace(r) || unicode.IsControl(r) {
		return '_'
	}
	return r
}

// seaBASSText replaces what would end a cell or make its row a comment: the format has no quotes.
func seaBASSText(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(`,"![`, r) {
			return '_'
		}
		return underscoreForSpace(r)
	}, textfile.TextCell(text))
}

type seaBASSEncoder struct{ csvEncoder }

func (e *seaBASSEncoder) write(row []Cell) error {
	line := e.line[:0]
	for i := range row {
		start := len(line)
		switch cell := &row[i]; {
		case cell.present && cell.kind == String:
			line = append(line, seaBASSText(cell.text)...)
		case cell.present:
			line = appendCell(line, cell, &e.columns[i])
		}
		if len(line) == start {
			line = append(line, seaBASSMissing...)
		}
		line = append(line, ',')
	}
	line[len(line)-1] = '\n'
	e.line = line
	_, err := e.out.Write(line)
	return err
}
