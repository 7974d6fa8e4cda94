package octs

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// SST derives sea surface temperature, in kelvin, from the thermal bands of NASDA's
// Level 1B. The result also has the brightness temperatures T10, T11 and T12 of
// bands 10 to 12, as BT_8525, BT_10800 and BT_12000, and NASDA's flags with their
// percentages. The formula is NASDA's of version 4:
//
//	SST = -29.760851 + 1.1126003 T11 + 4.2436047 D - 0.6637208 (T11 - T10)
//	      + (1/cos(sensor zenith) - 1) (0.6855296 D - 0.3704848 (T11 - T10))
//
// D is the mean of T11 - T12 over the clear sea among the 20 by 20 pixels around.
// A scene without its table of temperatures fails with [ErrNoTemperatureTable].
//
// The results take 6 bytes a pixel in the store, and the scene's file must stay
// open for as long as they are used.
func SST(ctx context.Context, level1 *product.Swath, store Store) (*product.Swath, error) {
	t, err := newThermal(level1)
	if err != nil {
		return nil, err
	}
	r, err := newResults(store, level1.Whole(), flags.NASDASST(), []packing{t.packing})
	if err != nil {
		return nil, err
	}
	const stripLines = 100 // several times the lines that are read around each strip
	if err := r.fill(ctx, stripLines*level1.Pixels, t.retrieve); err != nil {
		return nil, err
	}
	s := scene.Derived(level1, "derived SST by NASDA's formula of version 4, with the scene's table of temperatures")
	s.Suite = "SST"
	s.Fields = r.fields()
	for i, name := range []string{"BT_8525", "BT_10800", "BT_12000"} {
		s.Fields = append(s.Fields, t.tables[i].field(name, t.bands[i]))
	}
	s.Flags = r.flagField(dataset.Uint16)
	s.Attrs.SetText("cloud_test", fmt.Sprintf(
		"T11 below %g K, or %g K below a neighbour's; T11 - T12 above %g K; or SST below %g K",
		leastT11, mostStep, mostSplit, leastSST))
	markExperimental(&s.Info, "the sea surface temperature",
		"was checked only on synthetic scenes, never against a real OCTS Level 2, and its test for cloud is simple")
	s.Assume("NASDA's SST formula takes kelvin, and its air mass is the secant of the sensor zenith angle.")
	r.warnIfEmpty(&s.Info, t.withValues.Load())
	return s, nil
}

// CheckSST returns the error that [SST] would give for a scene's description. It reads no pixel.
func CheckSST(level1 *product.Swath) error {
	_, err := newThermal(level1)
	return err
}

// NASDA's flags of the temperature, from the most significant bit.
const (
	sstIncomplete = 0x8000 >> iota // INCPLTSET1
	sstLand                        // LAND1
	sstCloud                       // IRCLOUD1
	_                              // SURFWIND1
	sstHighView                    // EMIANG1
	sstDoubtful                    // SSTQC1

	notClearSea = sstIncomplete | sstLand | sstCloud
)

// The tests for cloud, and the warmest sea, in kelvin. NASDA's are not published.
const (
	leastT11  = 265.0
	mostStep  = 1.5 // by which T11 is below that of the warmest of the eight neighbours
	mostSplit = 4.5 // T11 - T12, which thin cirrus raises
	leastSST  = 271.15
	mostSST   = 310.0
)

// The places of bands 10 to 12.
const (
	t10 = iota
	t11
	t12
	sstBands
)

// halfBox is half the side of the box over which T11 - T12 is averaged.
const halfBox = 10

type thermal struct {
	*level1B
	tables     [sstBands]brightnessTable
	packing    packing
	withValues atomic.Int64 // pixels
}

func newThermal(level1 *product.Swath) (*thermal, error) {
	in, err := newLevel1B(level1)
	if err != nil {
		return nil, err
	}
	const mostPixels = 10_000 // bounds a strip; OCTS had 2,222
	if level1.Pixels > mostPixels {
		return nil, &limits.Error{What: "a line of OCTS", Limit: mostPixels, Unit: "pixels"}
	}
	t := &thermal{level1B: in, packing: newPacking(product.Describe("SST", "", "kelvin"), 0.001, 290)}
	for i := range t.tables {
		if err := t.addBand(thermalUnits, nasdaName(10+i)); err != nil {
			return nil, err
		}
		t.tables[i], err = readBrightnessTable(level1.Source, 10+i)
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// thermalStrip is whole lines of brightness temperatures.
type thermalStrip struct {
	product.Window
	kelvin [][]float32 // by band
	flags  []uint32
}

func (t *thermal) retrieve(words []uint32, counts [][]int16, w product.Window) error {
	// The box needs lines around the strip, and their test for cloud one more.
	first, end := max(w.Line-halfBox-1, 0), min(w.Line+w.Lines+halfBox, t.Lines)
	s := thermalStrip{Window: product.Window{Line: first, Lines: end - first, Pixels: w.Pixels}}
	layers, flagged := scratch.Get[float32](sstBands*s.Len()), scratch.Get[uint32](s.Len())
	zeniths := scratch.Get[float32](w.Len())
	defer layers.Release()
	defer flagged.Release()
	defer zeniths.Release()
	s.kelvin = layersOf(layers.Values, sstBands)
	s.flags = flagged.Values
	if err := t.readStrip(&s); err != nil {
		return err
	}
	if err := t.Angles.SensorZenith.Read(zeniths.Values, w); err != nil {
		return err
	}
	s.flagClouds()

	var withValues int64
	box := newSplitBox(&s)
	for line := range w.Lines {
		splits := box.means(w.Line + line - first)
		for pixel, split := range splits {
			i := line*w.Pixels + pixel
			sst, word := s.temperature(i+(w.Line-first)*w.Pixels, split, float64(zeniths.Values[i]))
			words[i] = word
			counts[0][i] = t.packing.count(sst)
			if counts[0][i] != noCount {
				withValues++
			}
		}
	}
	t.withValues.Add(withValues)
	return nil
}

func (t *thermal) readStrip(s *thermalStrip) error {
	if err := t.read(s.kelvin, s.flags, s.Window); err != nil {
		return err
	}
	for k, table := range t.tables {
		table.convert(s.kelvin[k], t.bands[k])
	}
	for i, word := range s.flags {
		beyondTable := math.IsNaN(float64(s.kelvin[t10][i] + s.kelvin[t11][i] + s.kelvin[t12][i]))
		s.flags[i] = flagIf(word&landBit != 0, sstLand) | flagIf(word&^landBit != 0 || beyondTable, sstIncomplete)
	}
	return nil
}

// flagClouds compares a pixel only with neighbours at sea, since land can be much warmer.
func (s *thermalStrip) flagClouds() {
	const unusable = sstLand | sstIncomplete
	kelvin := s.kelvin[t11]
	for i, own := range kelvin {
		if s.flags[i]&unusable != 0 {
			continue
		}
		cloudy := own < leastT11 || own-s.kelvin[t12][i] > mostSplit
		line, pixel := i/s.Pixels, i%s.Pixels
		for l := max(line-1, 0); l < min(line+2, s.Lines); l++ {
			for j := l*s.Pixels + max(pixel-1, 0); j < l*s.Pixels+min(pixel+2, s.Pixels); j++ {
				cloudy = cloudy || kelvin[j]-own > mostStep && s.flags[j]&unusable == 0
			}
		}
		s.flags[i] |= flagIf(cloudy, sstCloud)
	}
}

// temperature returns the SST of pixel i, or NaN, and its flags.
func (s *thermalStrip) temperature(i int, split, zenith float64) (float64, uint32) {
	word := s.flags[i] | flagIf(zenith > mostViewZenith, sstHighView)
	word |= flagIf(!(zenith >= 0 && zenith < 90), sstIncomplete)
	if word&notClearSea != 0 {
		return math.NaN(), word
	}
	band11 := float64(s.kelvin[t11][i])
	excess := band11 - float64(s.kelvin[t10][i])
	slant := 1/math.Cos(zenith*radiansPerDegree) - 1
	sst := -29.760851 + 1.1126003*band11 + 4.2436047*split - 0.6637208*excess + slant*(0.6855296*split-0.3704848*excess)
	switch {
	case sst < leastSST:
		return math.NaN(), word | sstCloud
	case sst > mostSST:
		return math.NaN(), word | sstDoubtful
	}
	return sst, word
}

// splitBox averages T11 - T12 over clear sea, in a box that moves down a strip.
// The box reaches halfBox lines and pixels before its centre, and one fewer after.
type splitBox struct {
	strip      *thermalStrip
	first, end int       // the lines that the columns add up
	sums, n    []float64 // of each column
	row        []float64
}

func newSplitBox(s *thermalStrip) *splitBox {
	columns := layersOf(make([]float64, 3*s.Pixels), 3)
	return &splitBox{strip: s, sums: columns[0], n: columns[1], row: columns[2]}
}

// addLine adds a line to the columns if sign is 1, and takes it out if sign is -1.
func (b *splitBox) addLine(line int, sign float64) {
	s := b.strip
	for pixel := range s.Pixels {
		if i := line*s.Pixels + pixel; s.flags[i]&notClearSea == 0 {
			b.sums[pixel] += sign * float64(s.kelvin[t11][i]-s.kelvin[t12][i])
			b.n[pixel] += sign
		}
	}
}

// means returns the mean around each pixel of a line of the strip, until the next call. The lines must ascend.
func (b *splitBox) means(line int) []float64 {
	for ; b.end < min(line+halfBox, b.strip.Lines); b.end++ {
		b.addLine(b.end, 1)
	}
	for ; b.first < line-halfBox; b.first++ {
		b.addLine(b.first, -1)
	}
	var sum, n float64
	for pixel := 1 - halfBox; pixel < len(b.row); pixel++ {
		if entering := pixel + halfBox - 1; entering < len(b.row) {
			sum += b.sums[entering]
			n += b.n[entering]
		}
		if leaving := pixel - halfBox - 1; leaving >= 0 {
			sum -= b.sums[leaving]
			n -= b.n[leaving]
		}
		if pixel >= 0 {
			b.row[pixel] = sum / n
		}
	}
	return b.row
}
