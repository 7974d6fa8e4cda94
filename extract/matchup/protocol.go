package matchup

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Limits say which matches are sound. One that is nil does not apply, so the zero Limits accept all.
type Limits struct {
	// MinValid is the least fraction of a window that must have a value. Land and
	// deleted pixels are not counted as part of it; pixels off the scene's edge are.
	MinValid *float64
	// MaxCV is the greatest coefficient of variation in a window, without its outliers.
	MaxCV *float64
	// MaxSensorZenith and MaxSolarZenith are in degrees. They pass a match whose angle is not known.
	MaxSensorZenith, MaxSolarZenith *float64
	// MaxDepth, in metres, also keeps only one sample of each profile: see [SurfaceSamples].
	MaxDepth *float64
	// Closest keeps, of the overpasses that pass all else at a point, the one nearest in time.
	Closest bool
}

// SurfaceDepth is how many metres deep a sample may be by [BaileyWerdell].
const SurfaceDepth = 10.0

// BaileyWerdell returns the protocol of S. W. Bailey and P. J. Werdell (2006), "A multi-sensor
// approach for the on-orbit validation of ocean color satellite data products", Remote Sensing
// of Environment 102, 12-23. A limit on depth stands in for their weighting of profiles by light.
func BaileyWerdell() (extract.Options, Limits) {
	options := extract.Options{Mask: flags.Default(), Window: 5, Within: 3 * time.Hour, Outliers: 1.5, Angles: true}
	return options, Limits{
		MinValid:        new(0.5),
		MaxCV:           new(0.15),
		MaxSensorZenith: new(60.0),
		MaxSolarZenith:  new(75.0),
		MaxDepth:        new(SurfaceDepth),
		Closest:         true,
	}
}

// Validate reports a limit that is out of its range.
func (l Limits) Validate() error {
	for _, limit := range []struct {
		name     string
		value    *float64
		greatest float64
	}{
		{"MinValid", l.MinValid, 1},
		{"MaxCV", l.MaxCV, 100},
		{"MaxSensorZenith", l.MaxSensorZenith, 90},
		{"MaxSolarZenith", l.MaxSolarZenith, 180},
		{"MaxDepth", l.MaxDepth, 11000},
	} {
		if limit.value != nil && !(*limit.value >= 0 && *limit.value <= limit.greatest) {
			return fmt.Errorf("option %s must be from 0 to %g, not %g", limit.name, limit.greatest, *limit.value)
		}
	}
	return nil
}

// Reason is why a match is rejected. It is empty if the match is accepted.
type Reason string

// The reasons, in the order in which they are tested.
const (
	TooDeep      Reason = "too deep"
	BelowSurface Reason = "not the profile's shallowest sample"
	SensorZenith Reason = "sensor zenith too high"
	SolarZenith  Reason = "solar zenith too high"
	TooFewValid  Reason = "too few valid pixels"
	TooVariable  Reason = "coefficient of variation too high"
	Duplicate    Reason = "duplicate of another input"
	NotClosest   Reason = "not the closest overpass"
	NoProduct    Reason = "outside every product"
)

// Rejections counts rows by their reasons.
type Rejections map[Reason]int

// String lists the reasons, the commonest first, as in "21 too deep, 14 too few valid pixels".
func (r Rejections) String() string {
	reasons := slices.SortedFunc(maps.Keys(r), func(a, b Reason) int { return cmp.Or(r[b]-r[a], cmp.Compare(a, b)) })
	var parts []string
	for _, reason := range reasons {
		parts = append(parts, fmt.Sprintf("%d %s", r[reason], reason))
	}
	return strings.Join(parts, ", ")
}

// Judge tests a match's angles and its window, which has that side. It must have been extracted
// with Outliers, and with Angles for those to count. parameters are those of its result, and judged
// indexes the ones that decide: each needs MinValid, and MaxCV bounds the median of their coefficients.
func (l Limits) Judge(m extract.Match, window int, parameters []product.Parameter, judged []int) Reason {
	switch {
	case exceeds(m.SensorZenith, l.MaxSensorZenith):
		return SensorZenith
	case exceeds(m.SolarZenith, l.MaxSolarZenith):
		return SolarZenith
	}
	var coefficients []float64
	for _, i := range judged {
		v := m.Values[i]
		if v.Valid == 0 || l.MinValid != nil && ValidFraction(m, v, window) < *l.MinValid {
			return TooFewValid
		}
		if cv := CV(parameters[i], v); !math.IsNaN(cv) {
			coefficients = append(coefficients, cv)
		}
	}
	if exceeds(median(coefficients), l.MaxCV) {
		return TooVariable
	}
	return ""
}

func exceeds(x float64, limit *float64) bool { return limit != nil && x > *limit }

// ValidFraction returns the part of a match's window, of that side, in which one of its values is valid.
// Land and deleted pixels are not counted as part of the window.
func ValidFraction(m extract.Match, v extract.Value, window int) float64 {
	return float64(v.Valid) / float64(max(1, v.Valid, window*window-m.Unobservable))
}

// CV returns the coefficient of variation of a window without its outliers: the standard deviation
// over the magnitude of the mean. A temperature's is taken in kelvin, since that of degrees
// Celsius would reject every sea near freezing. It is NaN for fewer than two values.
func CV(p product.Parameter, v extract.Value) float64 {
	if p.Units == "degC" || strings.Contains(p.StandardName, "temperature") {
		if scale, offset, ok := units.Conversion(p.Units, "kelvin"); ok {
			return scale * v.FilteredStdDev / (scale*v.FilteredMean + offset)
		}
	}
	if v.FilteredStdDev == 0 {
		return 0
	}
	return v.FilteredStdDev / math.Abs(v.FilteredMean)
}

// Judged returns the indices of the parameters that decide on a window where the user
// names none. As in the protocol, they are the water-leaving signal from 405 to 570 nm and the
// aerosol optical thickness; or, for a product without the first, all that are not categorical.
func Judged(parameters []product.Parameter) []int {
	var water, aerosol, all []int
	for i, p := range parameters {
		switch quantity, _, _ := strings.Cut(p.Name, "_"); {
		case p.Categorical:
			continue
		case (quantity == "Rrs" || quantity == "nLw") && p.Wavelength >= 405 && p.Wavelength <= 570:
			water = append(water, i)
		case quantity == "aot" || quantity == "tau":
			aerosol = append(aerosol, i)
		}
		all = append(all, i)
	}
	if water == nil {
		return all
	}
	return append(water, aerosol...)
}

// median returns NaN for no values. It sorts them.
func median(values []float64) float64 {
	n := len(values)
	if n == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return (values[(n-1)/2] + values[n/2]) / 2
}
