package atmosphere

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// line is one absorption line at 296 K and one atmosphere.
type line struct {
	gas           Gas
	isotopologue  int // from 1
	wavenumber    float64
	strength      float64 // cm/molecule, abundance included
	airWidth      float64 // half width at half maximum
	selfWidth     float64
	lowerEnergy   float64
	widthExponent float64
	shift         float64
}

// Lines is a list of absorption lines.
type Lines struct {
	// Warnings say which records were left out, or completed by a guess.
	Warnings []string

	all []line // by wavenumber
}

// Len returns the number of lines.
func (l *Lines) Len() int { return len(l.all) }

// between returns the lines from one wavenumber up to another. l may be nil.
func (l *Lines) between(from, to float64) []line {
	if l == nil {
		return nil
	}
	index := func(wavenumber float64) int {
		i, _ := slices.BinarySearchFunc(l.all, wavenumber, func(l line, v float64) int {
			return cmp.Compare(l.wavenumber, v)
		})
		return i
	}
	return l.all[index(from):index(to)]
}

// recordLen is the part of a record that is read. It is the same in the formats of 100 and of 160 characters.
const recordLen = 67

var errOtherMolecule = errors.New("another molecule")

// ParseLines reads HITRAN's records of 160 characters, as hitran.org and HAPI
// save them. Blank lines and lines that begin with # are passed over. An error
// gives the number of its line.
func ParseLines(data []byte) (*Lines, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	lines := &Lines{}
	var number, others, unknownEnergies, repeats int
	seen := map[string]bool{}
	for record := range strings.Lines(text.Content) {
		number++
		record = strings.TrimSuffix(record, "\n")
		if content := strings.Trim(record, " \t\x1a"); content == "" || content[0] == '#' {
			continue
		}
		if seen[record] { // two downloads that overlap were joined
			repeats++
			continue
		}
		seen[record] = true
		l, err := parseRecord(record)
		if errors.Is(err, errOtherMolecule) {
			others++
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		if l.lowerEnergy < 0 {
			l.lowerEnergy = 0
			unknownEnergies++
		}
		lines.all = append(lines.all, l)
	}
	if len(lines.all) == 0 {
		return nil, errors.New("it holds no line of H2O, CO2, O3, N2O, CO or CH4")
	}
	slices.SortStableFunc(lines.all, func(a, b line) int { return cmp.Compare(a.wavenumber, b.wavenumber) })
	lines.note(others, "are of other molecules or isotopologues, and are left out")
	lines.note(unknownEnergies, "have no lower-state energy; 0 is taken, which is right only at 296 K")
	lines.note(repeats, "repeat an earlier one to the letter, and count once")
	return lines, nil
}

func (l *Lines) note(records int, what string) {
	if records > 0 {
		l.Warnings = append(l.Warnings, fmt.Sprintf("%d records %s", records, what))
	}
}

// fortranExponent matches an exponent written with D, or with no letter as in 2.700-164.
var fortranExponent = regexp.MustCompile(`([0-9.])(?:[Dd]([-+]?)|([-+]))([0-9]+)$`)

func parseRecord(record string) (line, error) {
	if len(record) < recordLen {
		return line{}, fmt.Errorf("it has %d characters, and a HITRAN record has 160", len(record))
	}
	molecule, err := strconv.Atoi(strings.TrimSpace(record[:2]))
	isotopologue := strings.IndexByte("1234567890AB", record[2]) + 1
	// A record that has lost its leading space would read as another molecule's.
	if err != nil || molecule < 1 || isotopologue == 0 || record[8] != '.' {
		return line{}, fmt.Errorf("%q does not begin a HITRAN record, whose columns are fixed", record[:15])
	}
	l := line{gas: Gas(molecule - 1), isotopologue: isotopologue}
	for _, field := range []struct {
		name        string
		first, last int // columns, from 1
		value       *float64
		least, most float64
	}{
		{"wavenumber", 4, 15, &l.wavenumber, 1e-9, 1e5},
		{"strength", 16, 25, &l.strength, 0, 1e-10},
		{"air half width", 36, 40, &l.airWidth, 0, 10},
		{"self half width", 41, 45, &l.selfWidth, 0, 10},
		{"lower-state energy", 46, 55, &l.lowerEnergy, -1e5, 1e5},
		{"temperature exponent", 56, 59, &l.widthExponent, -10, 10},
		{"pressure shift", 60, 67, &l.shift, -1, 1},
	} {
		text := strings.TrimSpace(record[field.first-1 : field.last])
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			x, err = strconv.ParseFloat(fortranExponent.ReplaceAllString(text, "${1}e${2}${3}${4}"), 64)
		}
		if err != nil || math.IsNaN(x) || x < field.least || x > field.most {
			return line{}, fmt.Errorf("%q in columns %d-%d is no %s", text, field.first, field.last, field.name)
		}
		*field.value = x
	}
	if l.gas >= gasCount || isotopologue > len(molecules[l.gas].masses) {
		return line{}, errOtherMolecule
	}
	return l, nil
}
