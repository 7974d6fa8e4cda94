package validate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// threshold defines a flag: it is set where a quantity is beyond a limit.
type threshold struct {
	flag, quantity string
	limit          float64
	below          bool // the flag marks values below the limit, not above it
}

// NASDA's thresholds on the parameters of an OC1 product.
var (
	lowRadiance  = threshold{flag: "LOWLW1", quantity: "nLw_565", limit: 0.21, below: true}
	thickAerosol = threshold{flag: "HIGHTAU1", quantity: "tau_865", limit: 1}
	highEpsilon  = threshold{flag: "EPSILON1", quantity: "eps_68", limit: 2}
)

// judge compares a flag with its threshold, pixel by pixel.
type judge struct {
	threshold
	mask uint32
	// With the sign applied, the flag must be set above high and clear below low.
	sign, low, high float32
	// Any of the bits of unmeasured voids a pixel; any of masked excuses a clear flag.
	unmeasured, masked uint32

	compared         int
	wrongly, lacking offenders
}

func (t threshold) judge(mask uint32, allowance float64) *judge {
	sign := 1.0
	if t.below {
		sign = -1
	}
	return &judge{
		threshold: t,
		mask:      mask,
		sign:      float32(sign),
		low:       float32(sign*t.limit - allowance),
		high:      float32(sign*t.limit + allowance),
	}
}

// objects reports whether a pixel's flag contradicts its value.
func (j *judge) objects(word uint32, value float32) bool {
	if word&j.mask != 0 {
		return j.sign*value < j.low
	}
	return j.sign*value > j.high && word&j.masked == 0
}

// add judges the pixels of a window of whole lines.
func (j *judge) add(words []uint32, values []float32, w product.Window) {
	for i, word := range words {
		value := values[i]
		if word&j.unmeasured != 0 || math.IsNaN(float64(value)) {
			continue
		}
		j.compared++
		if !j.objects(word, value) {
			continue
		}
		list := &j.lacking
		if word&j.mask != 0 {
			list = &j.wrongly
		}
		list.add(func() string {
			return fmt.Sprintf("%.4g at line %d, pixel %d", value, w.Line+i/w.Pixels, i%w.Pixels)
		})
	}
}

func (j *judge) report(f *finding) {
	rule := fmt.Sprintf("above %.4g", j.limit)
	if j.below {
		rule = fmt.Sprintf("below %.4g", j.limit)
	}
	j.wrongly.report(f, fmt.Sprintf("%s: pixels that have it though %s is not %s", j.flag, j.quantity, rule))
	j.lacking.report(f, fmt.Sprintf("%s: pixels that lack it though %s is %s", j.flag, j.quantity, rule))
	f.Detail = fmt.Sprintf("%s %s, in %d pixels", j.quantity, rule, j.compared)
	f.figure("pixels", float64(j.compared))
	f.figure("wrongly_set", float64(j.wrongly.count))
	f.figure("wrongly_clear", float64(j.lacking.count))
	if j.compared == 0 {
		f.skip("no pixel has a value of " + j.quantity)
	}
}

// flagOf returns the bits of one of NASDA's flags, or skips the check and returns 0.
func flagOf(swath *product.Swath, name string, f *finding) uint32 {
	if swath.Flags == nil {
		f.skip(whyNoFlags(swath))
		return 0
	}
	mask, ok := swath.Flags.Set.Mask(name)
	if !ok || swath.Sensor != "OCTS" {
		f.skip("the scene has no flag with a known threshold on this")
		return 0
	}
	return mask
}

// check compares a flag with the parameter that defines it. A masked pixel holds
// no measurement: it has another flag of the binning mask, or an epsilon of 0.
func (t threshold) check(s *subject, swath *product.Swath, f *finding) error {
	mask := flagOf(swath, t.flag, f)
	field := swath.Field(t.quantity)
	if mask == 0 {
		return nil
	}
	if field == nil {
		f.skip("the product has no " + t.quantity)
		return nil
	}
	j := t.judge(mask, math.Abs(field.Encoding.Scale()))
	j.unmeasured = swath.Flags.Set.Default &^ mask
	if field.Stored.Type == dataset.Uint8 && !t.below {
		j.low = min(j.low, float32(field.Encoding.Value(math.MaxUint8))) // the scale may end short of the limit
	}
	size := max(batchLen, swath.Pixels)
	words := scratch.Get[uint32](size)
	values := scratch.Get[float32](size)
	epsilon := scratch.Get[uint8](size)
	defer words.Release()
	defer values.Release()
	defer epsilon.Release()
	for w := range swath.Whole().Strips(batchLen) {
		if err := cmp.Or(s.ctx.Err(), swath.Flags.Read(words.Values, w), field.Read(values.Values, w)); err != nil {
			return err
		}
		if err := voidMasked(values.Values, epsilon.Values, swath, w); err != nil {
			return err
		}
		j.add(words.Values[:w.Len()], values.Values, w)
	}
	s.covered(field.Stored, field.Origin)
	j.report(f)
	return nil
}

// voidMasked sets the values to NaN where the count of epsilon is 0.
func voidMasked(values []float32, counts []uint8, swath *product.Swath, w product.Window) error {
	epsilon := swath.Field(highEpsilon.quantity)
	if epsilon == nil || epsilon.Stored.Type != dataset.Uint8 {
		return nil
	}
	if err := dataset.Read(counts, epsilon.Stored, w.Slab()); err != nil {
		return err
	}
	for i, count := range counts[:w.Len()] {
		if count == 0 {
			values[i] = float32(math.NaN())
		}
	}
	return nil
}
