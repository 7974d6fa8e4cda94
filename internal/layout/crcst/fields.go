package crcst

import (
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

var names = [parameters]string{
	"Lss_443", "Lss_520", "Lss_550", "La_670", "temperature", "pigment", "K_490", "land_cloud",
}

var flagNames = []string{"LANDCLOUD", "MISSING", "BADREC", "CLIPPED"}

const (
	landCloudBit = 1 << iota
	missingBit
	badRecordBit
	clippedBit
)

// noCount stands for a pixel that is not on the tape.
const noCount = -1

func (f *dataFile) addFields(s *product.Swath, scales Scales, d documentation) {
	for parameter, name := range names {
		if !f.has(parameter) {
			s.Warn("the tape has no record of " + name)
			continue
		}
		counts := f.counts(s, parameter)
		s.Source.Variables = append(s.Source.Variables, counts)
		p := product.Describe(name, "", "")
		switch parameter {
		case lss443, lss520, lss550:
			s.Fields = append(s.Fields, linear(p, counts, scales.Subsurface))
		case la670:
			s.Fields = append(s.Fields, linear(p, counts, scales.Aerosol))
		case temperature:
			f.addTemperature(s, counts, d)
		case pigment:
			s.Fields = append(s.Fields, tabled(p, counts, scales.Pigment))
		case k490:
			s.Fields = append(s.Fields, tabled(p, counts, scales.Attenuation.LogValue))
		}
	}
	s.Assume("A count of 0 in pigment or K_490 is no data.")
	needed := f.needed()
	words := tape.Rows("l2_flags", tape.Dims(s), func(row []uint8, line int) error {
		return f.flagRow(row, line, needed)
	})
	s.Flags = &product.FlagField{Name: words.Name, Set: flags.NASA(flagNames), Stored: words}
}

func (f *dataFile) addTemperature(s *product.Swath, counts *dataset.Variable, best documentation) {
	d := f.documentation(documentation.hasTemperatures)
	switch {
	case best.lacksChannel6():
		s.Warn("the documentation record says that channel 6 is absent, so there is no temperature")
	case d == nil:
		s.Warn("there is no temperature table, so temperature stays in counts, as temperature_counts")
	default:
		p := product.Parameter{
			Name: names[temperature], LongName: "Equivalent black-body temperature at 11.5 um",
			Units: "degC", StandardName: "toa_brightness_temperature", Display: product.Display{Min: -2, Max: 32},
		}
		table := d.temperatures()
		s.Fields = append(s.Fields, tabled(p, counts, func(count uint8) float64 { return float64(table[count]) }))
		s.Assume("The temperature table is in two's complement.")
	}
}

func (f *dataFile) counts(s *product.Swath, parameter int) *dataset.Variable {
	v := tape.Rows(names[parameter]+"_counts", tape.Dims(s), func(row []int16, line int) error {
		b := scratch.Get[byte](pixels)
		defer b.Release()
		n, err := f.image.Read(b.Values, f.scans[line].records[parameter], pixelsAt)
		for i, count := range b.Values {
			row[i] = int16(count)
			if i >= n {
				row[i] = noCount
			}
		}
		return err
	})
	v.Attrs.Set(dataset.NumberAttr[int16]("_FillValue", noCount))
	return tape.Described(v, "Counts of "+names[parameter]+" on the tape", "")
}

func linear(p product.Parameter, counts *dataset.Variable, scale Scale) *product.Field {
	encoding := product.Encoding{Slope: 1 / scale.Slope, Intercept: scale.Value(0), Fill: noCount, HasFill: true}
	return &product.Field{Parameter: p, Stored: counts, Encoding: encoding, Origin: counts}
}

// tabled returns a field whose scale no Encoding can express. Its counts stay in the source.
func tabled(p product.Parameter, counts *dataset.Variable, value func(uint8) float64) *product.Field {
	var table [256]float32
	for count := range table {
		table[count] = float32(value(uint8(count)))
	}
	return product.NewField(p, dataset.Compute(p.Name, counts.Dims, func(dst []float32, slab dataset.Slab) error {
		if err := dataset.Read(dst, counts, slab); err != nil {
			return err
		}
		for i, count := range dst {
			dst[i] = float32(math.NaN())
			if count != noCount {
				dst[i] = table[uint8(count)]
			}
		}
		return nil
	}))
}

// needed tells which records a whole scan has. A parameter that the whole scene lacks does not spoil the others.
func (f *dataFile) needed() (needed [parameters]bool) {
	for parameter := range needed {
		needed[parameter] = f.has(parameter)
	}
	return needed
}

// flags returns those that hold for the whole line.
func (s *scan) flags(needed [parameters]bool) (word uint8) {
	if s.suspect {
		word = badRecordBit
	}
	for parameter, rec := range s.records {
		if rec.Fault == tape.Absent && needed[parameter] {
			word |= missingBit
		} else if rec.Fault != tape.Absent && rec.Fault != tape.Sound {
			word |= badRecordBit
		}
	}
	return word
}

func (f *dataFile) flagRow(row []uint8, line int, needed [parameters]bool) error {
	s := &f.scans[line]
	if _, err := f.image.Read(row, s.records[landCloud], pixelsAt); err != nil {
		return err
	}
	word := s.flags(needed)
	for i, flagged := range row {
		row[i] = word | min(flagged, 1)*landCloudBit
	}
	b := scratch.Get[byte](pixels)
	defer b.Release()
	for _, parameter := range []int{pigment, k490} {
		n, err := f.image.Read(b.Values, s.records[parameter], pixelsAt)
		if err != nil {
			return err
		}
		for i, count := range b.Values[:n] {
			if (count == 0 || count == 255) && row[i]&landCloudBit == 0 {
				row[i] |= clippedBit
			}
		}
	}
	return nil
}
