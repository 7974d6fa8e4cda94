package ocetape

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// documentation is the first file of a tape.
type documentation struct {
	directory   []byte // nil if missing
	calibration []byte // nil if missing
	damaged     bool   // the calibration record is damaged
	name        string // of the file, if it is not the image
}

// Offsets in the tape documentation record.
const (
	bandsAt    = 60
	versionAt  = 104
	segmentsAt = 128
	entriesAt  = 132
	entryLen   = 48
	maxEntries = 10
)

func isDirectory(b []byte) bool {
	if len(b) < entriesAt || tape.Int32(b[bandsAt:]) != bands {
		return false
	}
	for band := range bands {
		if tape.Int32(b[bandsAt+4+4*band:]) != band+1 {
			return false
		}
	}
	return true
}

// entries returns what the directory says of each segment.
func (d *documentation) entries() [][]byte {
	if d.directory == nil {
		return nil
	}
	n := min(max(tape.Int32(d.directory[segmentsAt:]), 0), maxEntries)
	return slices.Collect(slices.Chunk(d.directory[entriesAt:][:n*entryLen], entryLen))
}

// lists reports whether the directory has a segment that starts near t.
func (d *documentation) lists(t time.Time) bool {
	return slices.ContainsFunc(d.entries(), func(entry []byte) bool {
		start, ok := minuteOf(entry[24:])
		return ok && t.Sub(start).Abs() <= slack
	})
}

// printed are the catalogue's constants. The tapes' own differ by up to 9%.
var printed = [bands]float64{0.0659, 0.0500, 0.0353, 0.0278, 0.0223, 0.0179, 0.0162, 0.0108}

// constantsOf returns a band's irradiance per count, as the calibration record
// gives it and as its irradiance per volt implies.
func constantsOf(record []byte, band int) (perCount, fromVolts float64) {
	return tape.Float(record[68+12*band:]), tape.Float(record[180+4*band:]) / 100
}

func plausible(constant float64) bool { return constant > 1e-4 && constant < 10 }

func isCalibration(b []byte) bool {
	if len(b) < calibrationLen {
		return false
	}
	for band := range bands {
		if perCount, _ := constantsOf(b, band); !plausible(perCount) {
			return false
		}
	}
	return true
}

// constants returns the irradiance per count of each band, and the doubts about
// them, or nil if they cannot be had. The record holds each twice, so that a
// damaged one shows.
func (d *documentation) constants() (constants []float64, doubts []string) {
	if d.calibration == nil {
		return nil, nil
	}
	for band := range bands {
		c, fromVolts := constantsOf(d.calibration, band)
		far := func(x float64) bool { return x < printed[band]/2 || x > 2*printed[band] }
		if math.Abs(c-fromVolts) > c/1000 || c <= 0 {
			stated := c
			if far(c) && !far(fromVolts) {
				c = fromVolts
			} else if d.damaged && far(c) || !plausible(c) {
				return nil, nil
			}
			doubts = append(doubts, fmt.Sprintf(
				"the calibration record gives band %d both %.5g and %.5g per count; %.5g is used",
				band+1, stated, fromVolts, c,
			))
		}
		constants = append(constants, c)
	}
	if slices.ContainsFunc(constants, func(c float64) bool { return !plausible(c) }) {
		return nil, nil
	}
	return constants, doubts
}

// documentationBeside looks for the first file of the tape of a segment that
// starts at t. Failing one that lists the segment, it takes the nearest.
func documentationBeside(at tape.Place, t time.Time) *documentation {
	var nearest *documentation
	for name, image := range Format.BesideIn(at) {
		var c contents
		if c.gather(image) != nil {
			continue
		}
		d := &c.documentation
		if constants, _ := d.constants(); constants == nil {
			continue
		}
		d.name = name
		if d.lists(t) {
			return d
		}
		if nearest == nil {
			nearest = d
		}
	}
	return nearest
}

func (d *documentation) describe(s *product.Swath) {
	s.Source.Attrs.SetText(tape.HeaderFileAttr, d.name)
	if d.directory != nil {
		var segments []string
		for _, entry := range d.entries() {
			segments = append(segments, fmt.Sprintf(
				"file %d: %s, %s to %s", tape.Int32(entry), tape.Text(entry[4:24]), tape.Text(entry[24:36]),
				tape.Text(entry[36:]),
			))
		}
		g := &dataset.Group{
			Name:      "tape_documentation",
			Variables: []*dataset.Variable{tape.Bytes("documentation_record", d.directory)},
		}
		g.Attrs.SetText("experiment", tape.Text(d.directory[:bandsAt]))
		g.Attrs.Set(dataset.NumberAttr("program_version", int32(tape.Int32(d.directory[versionAt:]))))
		g.Attrs.SetText("segments", strings.Join(segments, "\n"))
		s.Source.Groups = append(s.Source.Groups, g)
	}
	if d.calibration != nil {
		perCount, perVolt := make([]float64, bands), make([]float64, bands)
		for band := range bands {
			perCount[band], perVolt[band] = constantsOf(d.calibration, band)
			perVolt[band] *= 100
		}
		dims := []dataset.Dim{{Name: "band", Len: bands}}
		s.Source.Groups = append(s.Source.Groups, &dataset.Group{Name: "calibration", Variables: []*dataset.Variable{
			tape.Described(dataset.New("wavelength", dims, wavelengths[:]), "Centre of the band", "nm"),
			tape.Described(
				dataset.New("irradiance_per_count", dims, perCount), "Irradiance for a count of one centivolt",
				"mW cm^-2 um^-1",
			),
			tape.Described(
				dataset.New("irradiance_per_volt", dims, perVolt), "Irradiance for one volt",
				"mW cm^-2 um^-1 V^-1",
			),
			tape.Bytes("calibration_record", d.calibration),
		}})
	}
}
