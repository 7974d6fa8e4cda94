package currents

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// The reasons why two products give no flow.
var (
	ErrNoTracer  = errors.New("it has no chlorophyll, pigment or SST; name a tracer with option Param")
	ErrNoTime    = errors.New("it states no time, such as time_coverage_start")
	ErrSameTime  = errors.New("the two passes have the same time")
	ErrNoOverlap = errors.New("the two passes do not overlap")
	ErrAllCloud  = errors.New("no template is clear, and has a pattern, in both passes: it is all cloud, land or no data")
)

// Vector is the flow at one place.
type Vector struct {
	Lat, Lon    float64 // of the template's centre, in the first pass
	U, V        float64 // towards true east and north, in m/s
	Correlation float64
	Start, End  time.Time // when the patch was seen
}

// Speed returns the vector's length, in m/s.
func (v Vector) Speed() float64 { return math.Hypot(v.U, v.V) }

// Direction returns the way that the water goes, in degrees clockwise from north.
func (v Vector) Direction() float64 { return math.Mod(math.Atan2(v.U, v.V)*180/math.Pi+360, 360) }

// Flow is what two passes show.
type Flow struct {
	Vectors []Vector // those that are kept, from the top left
	Counts  Counts

	Start, End time.Time // the middle of each pass
	// PixelSize is the side, in metres, of a square as large as the grid's middle pixel.
	PixelSize float64
	// Tracer is the first pass on the common grid. It is of use only while that product's file is open.
	Tracer *product.Map
	// Options are those that were used, with their defaults.
	Options  Options
	Warnings []string
}

// PixelSpeed returns what a displacement of one pixel is worth, in m/s. An error
// of navigation between the passes enters every vector at this rate.
func (f *Flow) PixelSpeed() float64 { return f.PixelSize / f.End.Sub(f.Start).Seconds() }

// maxReach bounds the search, whose time grows with its square.
const maxReach = 100

// Track measures the flow between two swaths, maps or binned products, given in either order.
func Track(ctx context.Context, first, second product.Product, opts Options) (*Flow, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if PassTime(second).Before(PassTime(first)) {
		first, second = second, first
	}
	flow := &Flow{Start: PassTime(first), End: PassTime(second), Options: opts.withDefaults()}
	if flow.Start.IsZero() {
		return nil, ErrNoTime
	}
	if flow.End.Sub(flow.Start) < time.Second {
		return nil, fmt.Errorf("%w, %s", ErrSameTime, flow.Start.Format(time.RFC3339))
	}
	pair := [2]product.Product{first, second}
	grid, err := commonGrid(pair, opts.Bounds)
	if err != nil {
		return nil, err
	}
	locator, err := grid.Locator()
	if err != nil {
		return nil, err
	}
	m, err := flow.newMatcher(locator, point{grid.Rows, grid.Cols})
	if err != nil {
		return nil, err
	}
	passes, err := loadPasses(ctx, pair, grid, opts)
	if err != nil {
		return nil, err
	}
	flow.Tracer = passes[0].mapped
	m.first, m.second = passes[0].image, passes[1].image
	if err := m.run(ctx); err != nil {
		return nil, err
	}
	flow.Counts = m.counts()
	if flow.Counts.Cloudy == flow.Counts.Templates {
		return nil, ErrAllCloud
	}
	for i := range m.matches {
		if m.matches[i].kept {
			flow.addVector(&m.matches[i], locator, passes)
		}
	}
	flow.warnOfDoubts(pair)
	return flow, nil
}

func loadPasses(ctx context.Context, pair [2]product.Product, grid mapproj.Grid, opts Options) ([2]*pass, error) {
	var passes [2]*pass
	var tracers [2]product.Parameter
	for i, p := range pair {
		var err error
		tracers[i], err = Tracer(p, opts.Param)
		if err != nil {
			return passes, err
		}
	}
	if !SameTracer(tracers[0], tracers[1]) {
		return passes, fmt.Errorf("one pass has %s and the other %s", tracers[0].Name, tracers[1].Name)
	}
	var group errgroup.Group
	for i, p := range pair {
		group.Go(func() (err error) {
			passes[i], err = newPass(ctx, p, grid, opts)
			return err
		})
	}
	err := group.Wait()
	return passes, err
}

// newMatcher sizes the search from the interval and the greatest speed.
func (f *Flow) newMatcher(locator *mapproj.Locator, size point) (*matcher, error) {
	o := f.Options
	if min(size.row, size.col) < o.Template+2 {
		return nil, fmt.Errorf("%w by enough: %d by %d pixels, for templates of %d",
			ErrNoOverlap, size.col, size.row, o.Template)
	}
	height, width := pixelSize(locator, point{size.row / 2, size.col / 2})
	f.PixelSize = math.Sqrt(height * width)
	distance := o.MaxSpeed * f.End.Sub(f.Start).Seconds()
	if pixels := distance / f.PixelSize; !(pixels < maxReach) {
		return nil, fmt.Errorf("at %g m/s a patch moves %.0f pixels between the passes, and the search ends at %d; "+
			"lower option MaxSpeed, or map the passes more coarsely", o.MaxSpeed, pixels, maxReach)
	}
	// A peak needs a lag beyond it.
	reach := func(pixelSide float64) int {
		if lags := math.Round(distance/pixelSide) + 1; lags < maxReach {
			return max(int(lags), 2)
		}
		return maxReach
	}
	const agreedSpeed = 0.1 // m/s
	return &matcher{
		Options:   o,
		agreement: max(1, agreedSpeed/f.PixelSpeed()),
		reachAt: func(corner point) point {
			h, w := pixelSize(locator, corner.add(point{o.Template / 2, o.Template / 2}))
			if math.IsNaN(h + w) { // off the globe
				h, w = height, width
			}
			return point{reach(h), reach(w)}
		},
	}, nil
}

// addVector turns a displacement in the grid into one on the globe, so that the projection drops out.
// A match with no place on the globe, or no time between its sightings, counts as having no data.
func (f *Flow) addVector(m *match, locator *mapproj.Locator, passes [2]*pass) {
	half := float64(f.Options.Template-1) / 2
	row, col := float64(m.corner.row)+half, float64(m.corner.col)+half
	v := Vector{Correlation: m.r, Start: passes[0].timeAt(row, col), End: passes[1].timeAt(row+m.rows, col+m.cols)}
	v.Lat, v.Lon = locator.Position(row, col)
	toLat, toLon := locator.Position(row+m.rows, col+m.cols)
	speed := mapproj.Distance(v.Lat, v.Lon, toLat, toLon) / v.End.Sub(v.Start).Seconds()
	if math.IsNaN(speed) || !v.End.After(v.Start) {
		f.Counts.Kept--
		f.Counts.Cloudy++
		return
	}
	east, north := math.Sincos(mapproj.Bearing(v.Lat, v.Lon, toLat, toLon) * math.Pi / 180)
	v.U, v.V = speed*east, speed*north
	f.Vectors = append(f.Vectors, v)
}

func (f *Flow) warnOfDoubts(pair [2]product.Product) {
	warn := func(format string, args ...any) { f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...)) }
	interval := f.End.Sub(f.Start)
	for _, p := range pair {
		start, end := span(p.About())
		if _, isSwath := p.(*product.Swath); !isSwath && end.Sub(start) > interval/10 {
			warn("a pass spans %v of an interval of %v; its middle is taken, so the speeds are uncertain by that share",
				end.Sub(start).Round(time.Minute), interval.Round(time.Minute))
			break
		}
	}
	if f.PixelSpeed() > f.Options.MaxSpeed/2 {
		warn("one pixel is worth %.2g m/s, so the flow is barely resolved; take finer pixels or a longer interval",
			f.PixelSpeed())
	}
	if c := f.Counts; c.BeyondSearch > c.Kept {
		warn("%d templates correlate best at the end of the search; if the flow exceeds %g m/s, raise option MaxSpeed",
			c.BeyondSearch, f.Options.MaxSpeed)
	}
	if f.Counts.Kept == 0 {
		warn("no vector passes the tests: the passes show no pattern in common")
	}
}
