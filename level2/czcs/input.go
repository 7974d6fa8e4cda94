package czcs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// The images that a retrieval reads, after those of the four bands.
const (
	sunZenith = bands + iota
	sunAzimuth
	viewZenith
	viewAzimuth
	band5
	layers
)

// input is a Level-1 scene.
type input struct {
	level1 *product.Swath
	fields [layers]*product.Field // band5 is nil for radiances

	// For counts:
	correction spectrum
	gains      []int32  // of each line
	lineFlags  []uint16 // of each line
}

const radianceUnits = "mW cm^-2 um^-1 sr^-1"

func newInput(level1 *product.Swath, algorithm Algorithm) (*input, error) {
	if level1.Sensor != "CZCS" || level1.Level != product.Level1A && level1.Level != product.Level1B {
		return nil, fmt.Errorf(
			"the CZCS algorithms need a CZCS scene of Level 1A or 1B, not %s %s",
			level1.Sensor, level1.Level,
		)
	}
	if err := level1.Check(); err != nil {
		return nil, err
	}
	a := level1.Angles
	in := &input{level1: level1, fields: [layers]*product.Field{
		sunZenith: a.SolarZenith, sunAzimuth: a.SolarAzimuth, viewZenith: a.SensorZenith, viewAzimuth: a.SensorAzimuth,
	}}
	if slices.Contains(in.fields[sunZenith:band5], nil) {
		return nil, errors.New(
			"the atmospheric correction needs the sun's and the sensor's angles, " +
				"and the scene has neither those nor its orbit",
		)
	}
	if level1.Level == product.Level1A {
		return in, in.findCounts(algorithm)
	}
	for band, nm := range wavelengths {
		name := fmt.Sprint("L_", nm)
		in.fields[band] = level1.Field(name)
		if in.fields[band] == nil {
			in.fields[band] = level1.Field(fmt.Sprint("Lt_", nm))
		}
		if in.fields[band] == nil {
			return nil, &product.UnknownParameterError{Name: name, Known: product.Names(level1.Fields)}
		}
		if f := in.fields[band]; f.Units != "" && !units.Same(f.Units, radianceUnits) {
			return nil, fmt.Errorf("%s is in %q, and the algorithms need %s", f.Name, f.Units, radianceUnits)
		}
	}
	return in, nil
}

func (in *input) inCounts() bool { return in.fields[band5] != nil }

func (in *input) findCounts(algorithm Algorithm) error {
	fields, err := product.Select(in.level1.Fields, []string{"band1", "band2", "band3", "band4", "band5"})
	if err != nil {
		return err
	}
	copy(in.fields[:bands], fields)
	in.fields[band5] = fields[bands]
	// The satellite made some 42,000 orbits while the scanner worked.
	if orbit := in.level1.Orbit; algorithm != Algorithm1 && (orbit < 1 || orbit > 50_000) {
		return fmt.Errorf("the sensor's decay needs the orbit number, and the scene gives %d", orbit)
	}
	in.correction = algorithm.correction(in.level1.Orbit)
	if in.level1.Source == nil {
		return errNoGain
	}
	return errors.Join(in.findGains(), in.findLineFlags())
}

var errNoGain = errors.New("the scene does not say what gain its counts were taken at")

// perLine returns a variable of the source that has n values for each line, or nil.
func (in *input) perLine(name string, n int) ([]int32, error) {
	v := in.level1.Source.Find(name)
	if v == nil || len(v.Dims) == 0 || v.Dims[0].Len != in.level1.Lines || v.Len() != n*in.level1.Lines {
		return nil, nil
	}
	return dataset.ReadAll[int32](v)
}

func validGain(gain int32) bool { return gain >= 1 && int(gain) <= len(prelaunch) }

func (in *input) findGains() (err error) {
	in.gains, err = in.perLine("gain", 1)
	if err != nil {
		return err
	}
	for _, name := range []string{"Scene Gain", "Scene_Gain"} { // in HDF4, and once converted
		if gain, ok := in.level1.Source.Attrs.Int(name); ok && in.gains == nil {
			in.gains = slices.Repeat([]int32{int32(gain)}, in.level1.Lines)
		}
	}
	if !slices.ContainsFunc(in.gains, validGain) {
		return errNoGain
	}
	return nil
}

// findLineFlags reads the quality arrays as NASA's own processing does: cal_scan
// marks a band that a line lacks, and the last two of cal_sum its navigation.
func (in *input) findLineFlags() error {
	absent, errAbsent := in.perLine("cal_scan", 6)
	summary, errSummary := in.perLine("cal_sum", 5)
	set := func(x int32) bool { return x != 0 }
	in.lineFlags = make([]uint16, in.level1.Lines)
	for line := range in.lineFlags {
		if absent != nil && slices.ContainsFunc(absent[6*line:][:5], set) {
			in.lineFlags[line] |= missingBit
		}
		if summary != nil && slices.ContainsFunc(summary[5*line+3:][:2], set) {
			in.lineFlags[line] |= navigationBit
		}
	}
	return errors.Join(errAbsent, errSummary)
}

// strip is some whole lines of the input.
type strip struct {
	product.Window
	layers [layers][]float32
}

// read fills the strip's layers, with total radiances in the bands, and sets the flags that need no atmosphere.
func (in *input) read(s *strip, flags []uint16) error {
	for layer, f := range in.fields {
		if f == nil {
			continue
		}
		if err := f.Read(s.layers[layer], s.Window); err != nil {
			return err
		}
	}
	if in.inCounts() {
		in.calibrate(s, flags)
	}
	for _, layer := range s.layers[:band5] {
		for i, x := range layer {
			if !ieee.IsFinite(x) {
				flags[i] |= missingBit
			}
		}
	}
	return in.inherit(s.Window, flags)
}

// calibrate applies equations 1 and 2, and the test for land and cloud.
func (in *input) calibrate(s *strip, flags []uint16) {
	for line := range s.Lines {
		word := in.lineFlags[s.Line+line]
		gain := in.gains[s.Line+line]
		if !validGain(gain) {
			word |= missingBit
			gain = 1
		}
		at := line * s.Pixels
		row := flags[at:][:s.Pixels]
		for i, count := range s.layers[band5][at:][:s.Pixels] {
			row[i] = word
			if count > landCloudCount {
				row[i] |= landCloudBit
			} else if math.IsNaN(float64(count)) {
				row[i] |= missingBit
			}
		}
		for band, factor := range in.correction {
			slope, intercept := factor*prelaunch[gain-1].slope[band], factor*prelaunch[gain-1].intercept[band]
			values := s.layers[band][at:][:s.Pixels]
			for i, count := range values {
				if count >= 255 {
					row[i] |= saturatedBit
				}
				values[i] = float32(slope*float64(count) + intercept)
			}
		}
	}
}

func (in *input) inherit(w product.Window, flags []uint16) error {
	if in.level1.Flags == nil {
		return nil
	}
	words := scratch.Get[uint32](w.Len())
	defer words.Release()
	if err := in.level1.Flags.Read(words.Values, w); err != nil {
		return err
	}
	for name, bit := range inherited {
		mask, _ := in.level1.Flags.Set.Mask(name)
		for i, word := range words.Values {
			if word&mask != 0 {
				flags[i] |= bit
			}
		}
	}
	return nil
}

// centreLatitude returns that of the middle of the scene, or of the nearest line that has one.
func (in *input) centreLatitude() (float64, error) {
	s := in.level1
	lat := make([]float32, 1)
	for i := 0; i <= s.Lines && s.Positions != nil; i++ {
		line := s.Lines/2 + (i+1)/2*(1-i%2*2) // the middle, then 1 before, 1 after, 2 before...
		if line < 0 || line >= s.Lines {
			continue
		}
		if err := s.Positions(lat, nil, product.Window{Line: line, Pixel: s.Pixels / 2, Lines: 1, Pixels: 1}); err != nil {
			return 0, err
		}
		if !math.IsNaN(float64(lat[0])) {
			return float64(lat[0]), nil
		}
	}
	return 0, errors.New("the scene has no positions, and the atmosphere's thickness depends on latitude")
}
