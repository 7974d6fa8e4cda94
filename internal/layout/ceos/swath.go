package ceos

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/nasda"
)

const (
	scanLineData = "Scan_Line_Data"
	radiance     = "mW cm^-2 um^-1 sr^-1"
)

// addSwath adds what the scenes of every level have.
func (b *builder) addSwath(subType string, centre []field) error {
	lines := b.header.lines()
	scans := b.header.integer(4107, 4122)
	perScan := b.header.integer(4123, 4138)
	if perScan < 1 || scans*perScan != lines {
		return damage.Corrupt(fmt.Sprintf("its leader gives %d lines for %d scans of %d lines each", lines, scans, perScan))
	}
	b.addFields(b.header.record, slices.Concat(swathFields, centre))
	b.setKind("OCTS Level-"+b.header.level()+" %s Data", subType, perScan)
	msec := slices.Repeat([]int32{-1}, scans)
	for _, band := range b.bands {
		for line, row := range band.rows {
			if row.Fault == tape.Sound && msec[line/perScan] <= 0 {
				msec[line/perScan] = int32(row.start.word(21))
			}
		}
	}
	b.addGroup("Scan-Line Attributes", scanLineData, list("msec", "rec", "Scan-line time, milliseconds of day", msec...))
	return b.addCalibration()
}

// scale is a line's slope and intercept. The zero scale stands for none.
type scale struct{ slope, intercept float32 }

// scales returns the scale of each line, and the one that most lines have.
func (b *band) scales() (all []scale, usual scale, err error) {
	all = make([]scale, b.lines)
	uses, suffix := map[scale]int{}, make(record, 12)
	for line, row := range b.rows {
		if row.Fault != tape.Sound {
			continue
		}
		if _, err := b.image.tape.Read(suffix, row.Record, prefixLen+b.data); err != nil {
			return nil, usual, err
		}
		all[line] = scaleOf(suffix)
		if all[line] == (scale{}) {
			continue
		}
		uses[all[line]]++
		if uses[all[line]] > uses[usual] {
			usual = all[line]
		}
	}
	if usual == (scale{}) {
		return nil, usual, damage.Corruptf(
			"no record of the image file %q has a usable slope and intercept for band %d",
			b.image.Name, b.number,
		)
	}
	return all, usual, nil
}

func scaleOf(suffix record) scale {
	const tiny, vast = 1e-12, 1e6 // blanks and most text read as numbers outside these
	s := scale{suffix.float(5), suffix.float(9)}
	// The table seems to type the intercept as text.
	if x, ok := suffix.decimal(9, 12); ok && strings.Trim(string(suffix[8:12]), "0123456789+-. ") == "" {
		s.intercept = x
	}
	for _, x := range []float32{s.slope, s.intercept} {
		if size := math.Abs(float64(x)); size != 0 && (size < tiny || size > vast) {
			return scale{}
		}
	}
	if !nasda.Scales(float64(s.slope), float64(s.intercept)) {
		return scale{}
	}
	return s
}

// quantity is an array of the HDF form.
type quantity struct{ name, longName, units string }

// scaled returns a band's pixels with their slope and intercept. Where lines differ in these, each line's are kept.
func (b *builder) scaled(band *band, q quantity, all []scale, usual scale) *dataset.Variable {
	b.Assume("The slope and intercept in a CEOS image record are taken to be big-endian IEEE numbers.")
	v := tape.Described(b.image(band, q.name), q.longName, q.units)
	v.Attrs.Set(dataset.NumberAttr("slope", usual.slope), dataset.NumberAttr("intercept", usual.intercept))
	slopes, intercepts, others := make([]float32, len(all)), make([]float32, len(all)), 0
	for line, s := range all {
		slopes[line], intercepts[line] = s.slope, s.intercept
		if s != usual && band.rows[line].Fault == tape.Sound {
			others++
		}
	}
	if others > 0 {
		b.keep(
			list(slopeOf+q.name, "lines", "Slope of each line, 0 if it has none", slopes...),
			list(interceptOf+q.name, "lines", "Intercept of each line", intercepts...),
		)
		b.Warn(
			fmt.Sprintf(
				"%d of %d lines of %s differ from the rest in slope or intercept; each line gets its own, "+
					"and one that has none has no data",
				others, len(all), q.name,
			),
		)
	}
	return v
}

// coefficients are the runs of binary reals in a radiometric record. The table
// has beta_d begin at 367, which its length and its neighbours put at 337. Its
// fields from 657 on overlap, and stay undecoded in the leader's bytes.
var coefficients = []struct {
	name, longName string
	first, n       int
}{
	{"t_gain", "Total gain", 17, 40},
	{"t_offset", "Total offset", 177, 40},
	{"beta_d", "Temperature correction coefficients beta d", 337, 10},
	{"beta_p", "Temperature correction coefficients beta p", 377, 10},
	{"beta_am", "Temperature correction coefficients beta am", 417, 10},
	{"beta_ad", "Temperature correction coefficients beta ad", 457, 4},
	{"beta_oam", "Temperature correction coefficients beta Oam", 473, 10},
	{"beta_oad", "Temperature correction coefficients beta Oad", 513, 4},
	{"ref_temp", "Reference temperature for temperature correction coefficients", 529, 1},
	{"opt_vec", "View vector at optical unit", 537, 30},
}

// addCalibration adds the coefficients, each band's in the order of its record, if every band has them.
func (b *builder) addCalibration() error {
	var records []record
	for _, band := range b.bands {
		r, err := band.leader.find(radiometric, func(start record) bool { return start.integer(13, 16) == band.number })
		if err != nil || r.text(17, 656) == "" {
			return err
		}
		records = append(records, r)
	}
	var variables []*dataset.Variable
	for _, c := range coefficients {
		var values []float32
		for _, r := range records {
			for i := range c.n {
				values = append(values, r.float(c.first+4*i))
			}
		}
		dims := []dataset.Dim{{Name: "bands", Len: len(records)}, {Name: fmt.Sprint("values_", c.n), Len: c.n}}
		variables = append(variables, tape.Described(dataset.New(c.name, dims, values), c.longName, ""))
	}
	b.addGroup("Calibration", "Parameter", variables...)
	return nil
}
