package extract

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

const maxWindow = 101

// Point is a place, and perhaps a time.
type Point struct {
	Lat, Lon float64       // degrees north, and east from -360 to 360
	Time     time.Time     // zero if the point has none
	Span     time.Duration // how long it lasts from Time: 24 hours if only its date is known
}

// Options say what to extract. The zero Options take every parameter, unmasked,
// from one pixel, whatever its time.
type Options struct {
	// Parameters are picked as [product.Select] picks them.
	Parameters []string
	// Window is the side of the square of pixels, cells or bins that is summarised
	// around a point: an odd number up to 101. Zero means 1.
	Window int
	// Mask leaves out the pixels that match it. The flags of a bin are all those
	// that its pixels had.
	Mask flags.Expr
	// Quality is the worst quality level to keep, as in [product.Screen].
	Quality *int
	// Within, if not zero, is the most that a match's TimeDifference may be either
	// way. It does not affect points without a time.
	Within time.Duration
	// Outliers, if above zero, asks for each value's Filtered statistics: of the values
	// within that many standard deviations of the window's mean. +Inf keeps them all.
	Outliers float64
	// Angles asks for each match's zenith angles.
	Angles bool
}

// Result is what a product holds at the points.
type Result struct {
	Parameters []product.Parameter
	FlagSet    flags.Set // names the bits of each match's Flags
	Matches    []Match   // in the order of the points, at most one for each
	Warnings   []string  // of what is left out unasked, beyond those that the product has
}

// Match is a point, and the pixel, cell or bin in which it lies.
type Match struct {
	Point int // index among the points

	Line, Pixel int     // of a swath or map, from 0
	Bin         uint32  // of a binned product, and otherwise 0
	Lat, Lon    float64 // of the centre
	Distance    float64 // from the point to the centre, in metres

	// Time is that of the scan line, or else the start of the product's period or
	// observations. It is zero if the product has none.
	Time time.Time
	// TimeDifference is how long after the point the product is. It is zero if the
	// two overlap, as a point in April does with April's mean, or either has no time.
	TimeDifference time.Duration

	Flags uint32
	// WindowFlags are those that any pixel in a swath's window has, masked or not.
	WindowFlags uint32
	// Unobservable counts the pixels of a swath's window that never have a value
	// of the sea: land, and those that were deleted where scans overlap.
	Unobservable int
	// SolarZenith and SensorZenith are in degrees, if [Options.Angles] asks for them.
	// They are then NaN if the product does not give them.
	SolarZenith, SensorZenith float64

	Values []Value // one for each of the result's Parameters
}

// Value is a parameter at a point. What cannot be known is NaN, as every statistic
// of a categorical parameter is.
type Value struct {
	Centre float64 // of the pixel, cell or bin itself
	Median float64 // of the valid values in the window
	StdDev float64 // their sample standard deviation
	Valid  int     // how many they are

	// FilteredMean and FilteredStdDev are those of the valid values but the outliers,
	// if [Options.Outliers] asks for them.
	FilteredMean, FilteredStdDev float64
}

// At returns the values of a swath, bins or a map at the points. A point in a
// pixel or cell without data is a match whose values are NaN; one whose window
// holds no filled bin is no match.
func At(p product.Product, points []Point, o Options) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if typed, ok := p.(interface{ Check() error }); ok {
		if err := typed.Check(); err != nil {
			return nil, err
		}
	}
	for i, point := range points {
		if !(math.Abs(point.Lat) <= 90 && math.Abs(point.Lon) <= 360) {
			return nil, fmt.Errorf("point %d, at latitude %g and longitude %g, is not on the globe",
				i, point.Lat, point.Lon)
		}
	}
	q := query{o, points, spanOf(p)}
	hasTime := func(p Point) bool { return !p.Time.IsZero() }
	if o.Within > 0 && q.span.start.IsZero() && slices.ContainsFunc(points, hasTime) {
		return nil, errors.New("the product has no time to pair the points by")
	}
	result, err := q.run(p)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(result.Matches, func(a, b Match) int { return a.Point - b.Point })
	return result, nil
}

// Validate reports what, if anything, is wrong with the options whatever the product.
func (o Options) Validate() error {
	if o.Window != 0 && (o.Window%2 != 1 || o.Window > maxWindow) {
		return fmt.Errorf("a window needs an odd side from 1 to %d, not %d", maxWindow, o.Window)
	}
	if o.Within < 0 {
		return fmt.Errorf("a time limit cannot be negative, as %v is", o.Within)
	}
	if o.Outliers != 0 && !(o.Outliers >= 1) {
		return fmt.Errorf("option Outliers must be at least 1 standard deviation, not %g", o.Outliers)
	}
	return nil
}

func (o Options) screen() product.Screen { return product.Screen{Mask: o.Mask, Quality: o.Quality} }

// query is one call of At.
type query struct {
	Options
	points []Point
	span   span // of the whole product
}

func (q query) run(p product.Product) (*Result, error) {
	switch p := p.(type) {
	case *product.Swath:
		return q.swath(p)
	case *product.Bins:
		return q.bins(p)
	case *product.Map:
		return q.mapped(p)
	}
	return nil, product.ErrNoPositions
}

// timely returns the indices of the points that are close enough in time to the product.
func (q query) timely() []int {
	var indices []int
	for i, p := range q.points {
		if q.allows(q.span.since(p)) {
			indices = append(indices, i)
		}
	}
	return indices
}

func (q query) allows(difference time.Duration) bool {
	return q.Within == 0 || difference.Abs() <= q.Within
}

// match pairs a point with a centre that was observed during a span.
func (q query) match(point int, centre position, when span) Match {
	p := q.points[point]
	m := Match{
		Point:          point,
		Lat:            centre.lat,
		Lon:            centre.lon,
		Distance:       centre.distance(position{p.Lat, p.Lon}),
		Time:           when.nominal,
		TimeDifference: when.since(p),
	}
	if q.Angles {
		m.SolarZenith = math.NaN()
		m.SensorZenith = math.NaN()
	}
	return m
}
