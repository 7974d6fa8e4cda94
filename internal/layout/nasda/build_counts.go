package nasda

import (
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Spread is the range of a field's values, with counts of those that a scaling may not hold.
type Spread struct {
	Min, Max    float64 // Min is above Max if there are none
	MinPositive float64
	NotPositive int
	Missing     int
}

// Survey reads a whole field, and returns the spread of its values.
func Survey(f *product.Field) (Spread, error) {
	var s Spread
	inf := float32(math.Inf(1))
	low, high, positive := inf, -inf, inf
	err := scene.Visit(f.Values(), func(run []float32) error {
		for _, x := range run {
			switch {
			case x != x:
				s.Missing++
				continue
			case x <= 0:
				s.NotPositive++
			case x < positive:
				positive = x
			}
			if x < low {
				low = x
			}
			if x > high {
				high = x
			}
		}
		return nil
	})
	if err == nil && (low == -inf || high == inf) {
		err = fmt.Errorf("%s has infinite values, which no scaling can hold", f.Name)
	}
	s.Min, s.Max, s.MinPositive = float64(low), float64(high), float64(positive)
	return s, err
}

// Join returns the spread of the values of both.
func (s Spread) Join(other Spread) Spread {
	return Spread{
		min(s.Min, other.Min),
		max(s.Max, other.Max),
		min(s.MinPositive, other.MinPositive),
		s.NotPositive + other.NotPositive,
		s.Missing + other.Missing,
	}
}

// WithZero returns a spread that reaches 0, so that values which are not negative get no intercept.
func (s Spread) WithZero() Spread {
	s.Min, s.Max = min(s.Min, 0), max(s.Max, 0)
	return s
}

// Counts is the range of stored numbers that stand for values.
type Counts struct {
	First, Last float64
}

// Own returns the field's own scaling, and whether it can be kept: the field must be
// stored as integers whose counts are in the range, and be scaled linearly if linear is set.
func (c Counts) Own(f *product.Field, s Spread, linear bool) (product.Encoding, bool) {
	e := asReals(f.Encoding)
	allowed := e.Base == 0 || !linear && e.Base > 1
	return e, f.Stored.Type.IsInteger() && allowed && Scales(e.Slope, e.Intercept) && c.hold(e, s)
}

// Usual returns the given scaling if the values have counts in the range, and
// otherwise one of its kind that reaches them too. A usual slope of 0 means
// that the values alone decide.
func (c Counts) Usual(usual product.Encoding, s Spread) product.Encoding {
	if e := asReals(usual); s.empty(e) || usual.Slope != 0 && c.hold(e, s) {
		return e
	}
	low, high := s.Min, s.Max
	if usual.Base != 0 {
		low, high = math.Log(s.MinPositive)/math.Log(usual.Base), math.Log(s.Max)/math.Log(usual.Base)
	}
	if usual.Slope != 0 {
		low, high = min(low, usual.Intercept+usual.Slope*c.First), max(high, usual.Intercept+usual.Slope*c.Last)
	}
	// The file's reals cannot resolve a finer step than this.
	finest := max(math.Abs(low), math.Abs(high), 1e-20) / (1 << 20)
	slope := max((high-low)/(c.Last-c.First), finest)
	return asReals(product.Encoding{Slope: slope, Intercept: low - slope*c.First, Base: usual.Base})
}

func (s Spread) empty(e product.Encoding) bool { return s.Min > s.Max || e.Base != 0 && s.Max <= 0 }

func (c Counts) hold(e product.Encoding, s Spread) bool {
	if s.empty(e) {
		return true
	}
	low := s.Min
	if e.Base != 0 {
		low = s.MinPositive
	}
	a, b := math.Round(e.Count(low)), math.Round(e.Count(s.Max))
	return min(a, b) >= c.First && max(a, b) <= c.Last
}

// asReals returns a scaling as the file's 32-bit attributes will give it back.
func asReals(e product.Encoding) product.Encoding {
	return product.Encoding{
		Slope:     float64(float32(e.Scale())),
		Intercept: float64(float32(e.Intercept)),
		Base:      float64(float32(e.Base)),
	}
}

// Of returns the count nearest to a value; the first if it has no logarithm.
func (c Counts) Of(e product.Encoding, x float64) float64 {
	count := math.Round(e.Count(x))
	if !(count >= c.First) {
		return c.First
	}
	return min(count, c.Last)
}

// Image returns a field's counts as 16-bit words, 0 where it has no value.
func (c Counts) Image(name string, f *product.Field, e product.Encoding) *dataset.Variable {
	values := f.Values()
	values.Dims = ImageDims(product.WindowOf(values.Whole()))
	return scene.Convert(name, values, func(x float32) uint16 {
		if x != x {
			return 0
		}
		return uint16(c.Of(e, float64(x)))
	})
}

// Scaled gives a scene's array its description, and returns it.
func Scaled(v *dataset.Variable, p Parameter, e product.Encoding) *dataset.Variable {
	Named(v, p.LongName).Attrs.Set(
		dataset.NumberAttr("slope", float32(e.Slope)), dataset.NumberAttr("intercept", float32(e.Intercept)),
	)
	return InUnits(v, p.Units)
}
