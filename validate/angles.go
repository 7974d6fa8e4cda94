package validate

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// How far, in degrees, our angles may be from the producer's. The vertical may
// be geocentric, and one position of the satellite stands for a whole scan.
const (
	solarAllowance  = 0.25
	sensorAllowance = 0.5
)

func checkSolarZenith(s *subject, swath *product.Swath, f *finding) error {
	t := threshold{flag: "SOLZEN1", quantity: "the solar zenith angle", limit: 70}
	return checkZenith(s, swath, f, t, "HISOLZEN", "sunzen", swath.Angles.SolarZenith, solarAllowance)
}

func checkSensorZenith(s *subject, swath *product.Swath, f *finding) error {
	t := threshold{flag: "SATZEN1", quantity: "the sensor zenith angle", limit: 45}
	return checkZenith(s, swath, f, t, "HISATZEN", "satzen", swath.Angles.SensorZenith, sensorAllowance)
}

// checkZenith takes NASA's flag if the file records the option that set its limit, or else NASDA's.
func checkZenith(
	s *subject, swath *product.Swath, f *finding, t threshold, nasaFlag, option string, angle *product.Field,
	allowance float64,
) error {
	var mask uint32
	if limit, ok := nasaOption(s, option); ok && swath.Flags != nil {
		mask, ok = swath.Flags.Set.Mask(nasaFlag)
		if ok {
			t.flag = nasaFlag
			t.limit = limit
		}
	}
	if mask == 0 {
		mask = flagOf(swath, t.flag, f)
	}
	return checkAngle(s, swath, f, t.judge(mask, allowance), angle)
}

func nasaOption(s *subject, name string) (float64, bool) {
	for g := range s.source().All() {
		if g.Name == "input_parameters" {
			limit, err := strconv.ParseFloat(g.Attrs.Text(name), 64)
			return limit, err == nil && ieee.IsFinite(limit)
		}
	}
	return 0, false
}

// checkScanAngle goes by the sensor zenith angle, which shows the scan angle
// only while the scanner is not tilted.
func checkScanAngle(s *subject, swath *product.Swath, f *finding) error {
	const (
		radius   = 6371.0 // km
		altitude = 805.0  // km; it varies by 15, or 0.1 degree
		sin30    = 0.5
	)
	t := threshold{
		flag:     "SCANANG1",
		quantity: "the sensor zenith angle",
		limit:    math.Asin(sin30*(radius+altitude)/radius) * 180 / math.Pi,
	}
	mask := flagOf(swath, t.flag, f)
	tilts, _ := scene.Numbers(s.source(), "tilt", lengthOf(s.source(), "tilt")) // other checks report a fault in it
	if mask != 0 &&
		(len(tilts) == 0 || slices.ContainsFunc(tilts, func(tilt float64) bool { return math.Abs(tilt) > 1 })) {
		f.skip("the scan angle is known only for a scene that is not tilted")
		return nil
	}
	return checkAngle(s, swath, f, t.judge(mask, sensorAllowance+0.1), swath.Angles.SensorZenith)
}

// checkAngle does nothing if the judge has no flag. Processing may stop at a
// pixel's first masking flag, so only pixels without one must have the flag.
func checkAngle(s *subject, swath *product.Swath, f *finding, j *judge, angle *product.Field) error {
	if j.mask == 0 {
		return nil
	}
	if angle == nil {
		f.skip("the file does not support working out " + j.quantity)
		return nil
	}
	set := swath.Flags.Set
	incomplete, _ := set.Mask("INCPLTSET1")
	unlocated, _ := set.Mask("NAVFAIL")
	j.unmeasured = incomplete | unlocated
	j.masked = set.Default
	if err := judgeAngles(s, swath, j, angle); err != nil {
		return err
	}
	j.report(f)
	return nil
}

// blockLines is how far apart the lines are whose angles are always worked out.
const blockLines = 32

// judgeAngles saves most of the trigonometry: angles change slowly along the
// track, so a line whose flags suit the angles at both ends of its block is
// accepted. Any other line is judged by its own angles.
func judgeAngles(s *subject, swath *product.Swath, j *judge, angle *product.Field) error {
	n := swath.Pixels
	line := func(i int) product.Window { return product.Window{Line: min(i, swath.Lines-1), Lines: 1, Pixels: n} }
	words := scratch.Get[uint32](min(blockLines, swath.Lines) * n)
	defer words.Release()
	first := make([]float32, n)
	last := make([]float32, n)
	own := make([]float32, n)
	fits := make([]fit, n)
	if err := angle.Read(last, line(0)); err != nil {
		return err
	}
	for w := range swath.Whole().Strips(blockLines * n) {
		first, last = last, first
		err := cmp.Or(s.ctx.Err(), swath.Flags.Read(words.Values, w), angle.Read(last, line(w.Line+w.Lines)))
		if err != nil {
			return err
		}
		for i := range fits {
			fits[i] = fit{set: first[i] >= j.low && last[i] >= j.low, clear: first[i] <= j.high && last[i] <= j.high}
		}
		for i := range w.Lines {
			row := words.Values[i*n:][:n]
			if j.accept(row, fits) {
				continue
			}
			if err := angle.Read(own, line(w.Line+i)); err != nil {
				return err
			}
			j.add(row, own, line(w.Line+i))
		}
	}
	return nil
}

// fit says which states of the flag suit a column of a block.
type fit struct{ set, clear bool }

// accept counts a line as compared, if all of its flags fit.
func (j *judge) accept(words []uint32, fits []fit) bool {
	mask := j.mask
	unmeasured := j.unmeasured
	masked := j.masked
	compared := len(words)
	for i, fit := range fits[:len(words)] {
		switch word := words[i]; {
		case word&unmeasured != 0:
			compared--
		case word&mask != 0:
			if !fit.set {
				return false
			}
		case !fit.clear && (word&masked == 0 || !fit.set):
			return false
		}
	}
	j.compared += compared
	return true
}
