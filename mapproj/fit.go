package mapproj

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// Fit is a grid recovered from an [Outline].
type Fit struct {
	Grid Grid
	// Misfit is the farthest, in cells, that a corner, the centre or a tick mark
	// lies from where Grid puts it, less what the last two leave open: half a
	// cell for a centre that falls between cells, and a cell for a tick mark.
	// Above 0.5, the outline contradicts itself.
	Misfit float64
	// Worst names the mark that has that misfit, as in "the upper-left corner".
	Worst string
	// Assumed describes the reading of the outline that was chosen.
	Assumed string
}

// FitGrid recovers a grid of square cells from an outline that leaves open its
// ellipsoid, the unit of its spacing, whether its corners are the centres or the
// outer corners of cells, and whether it is north-up.
//
// It fits every such reading to the corners, and takes the plainest that matches
// them as closely as float32 allows. Failing that, it takes the plainest that is
// within a tenth of a cell or nearly as good as the best. Plainest of all is
// WGS 84, metres, cell centres and north-up. The centre and the tick marks are
// too coarse to choose by, and serve as a check.
func FitGrid(o Outline) (Fit, error) {
	if err := o.validate(); err != nil {
		return Fit{}, fmt.Errorf("fitting the map's grid: %w", err)
	}
	var trials []trial
	for _, r := range readings(o.Projection.Ellipsoid) {
		if t, ok := r.try(o); ok {
			trials = append(trials, t)
		}
	}
	if len(trials) == 0 {
		return Fit{}, errors.New("fitting the map's grid: its corners and spacing span no rectangle in its projection")
	}
	chosen := slices.IndexFunc(trials, func(t trial) bool { return t.misfit <= t.rounding })
	if chosen < 0 {
		best := slices.MinFunc(trials, func(a, b trial) int { return cmp.Compare(a.misfit, b.misfit) })
		chosen = slices.IndexFunc(trials, func(t trial) bool { return t.misfit <= max(0.1, 2*best.misfit) })
	}
	t := trials[chosen]
	l, err := t.grid.Locator()
	if err != nil {
		return Fit{}, fmt.Errorf("fitting the map's grid: %w", err)
	}
	misfit, worst := o.misfit(l, t.margin)
	return Fit{t.grid, misfit, worst, t.describe(o)}, nil
}

// reading is one way to understand an outline.
type reading struct {
	ellipsoid Ellipsoid
	unit      float64 // of the spacing, in metres; 0 to take the spacing from the corners
	onGround  bool    // the spacing is true at the map's centre, not at its reference latitude
	margin    float64 // from a corner cell's centre out to the stated corner, in cells
	rotated   bool
}

// readings lists the readings, plainest first.
func readings(stated Ellipsoid) []reading {
	ellipsoids := []Ellipsoid{
		WGS84, grs80, bessel,
		{SemiMajor: WGS84.SemiMajor}, {SemiMajor: 6371000}, {SemiMajor: 6370997},
	}
	if stated != (Ellipsoid{}) {
		ellipsoids = []Ellipsoid{stated}
	}
	spacings := []reading{{unit: 1}, {unit: 1000}, {unit: 1, onGround: true}, {unit: 1000, onGround: true}, {}}
	var all []reading
	for _, r := range spacings {
		for _, r.rotated = range []bool{false, true} {
			for _, r.ellipsoid = range ellipsoids {
				for _, r.margin = range []float64{0, 0.5} {
					all = append(all, r)
				}
			}
		}
	}
	return all
}

// trial is the grid that a reading gives.
type trial struct {
	reading
	grid     Grid
	misfit   float64 // of the worst corner, in cells
	rounding float64 // how much of it float32 explains
}

// try fits the corners by least squares. In complex numbers a cell lies at
// middle + step*offset, where step holds both the spacing and the rotation.
func (r reading) try(o Outline) (t trial, ok bool) {
	g := Grid{Projection: o.Projection, Cols: o.Cols, Rows: o.Rows}
	g.Ellipsoid = r.ellipsoid
	p, err := g.Projector()
	if err != nil {
		return t, false
	}
	points, cells := o.project(p), g.corners(r.margin)
	offsetOf := func(row, col float64) complex128 {
		return complex(col-float64(o.Cols-1)/2, float64(o.Rows-1)/2-row)
	}
	var middle, step complex128
	for i, cell := range cells {
		middle += points[i] / 4
		step += points[i] / offsetOf(cell[0], cell[1]) / 4 // the offsets are equally long and sum to 0
	}
	spacing, rotation := real(step), 0.0
	if r.rotated {
		spacing, rotation = cmplx.Polar(step)
	}
	middleLat, _ := p.Inverse(real(middle), imag(middle))
	magnification := p.magnification(r.ellipsoid, middleLat)
	if r.unit != 0 {
		spacing = o.Spacing * r.unit
	}
	if r.onGround {
		spacing *= magnification
	}
	step = cmplx.Rect(spacing, rotation)
	origin := middle + step*offsetOf(0, 0)
	g.X0 = real(origin)
	g.Y0 = imag(origin)
	g.DX = spacing
	g.DY = spacing
	g.Rotation = rotation * degPerRad

	t = trial{reading: r, grid: g}
	for i, cell := range cells {
		t.misfit = max(t.misfit, cmplx.Abs(middle+step*offsetOf(cell[0], cell[1])-points[i])/spacing)
	}
	const float32Metres = 2 // the step of a float32 longitude near 180, and a little
	t.rounding = float32Metres*magnification/spacing + float64(o.Cols+o.Rows)*0x1p-24
	return t, g.Validate() == nil && finite(t.misfit)
}

// magnification returns the length on the map of a metre on the ground.
func (p *Projector) magnification(e Ellipsoid, lat float64) float64 {
	if p.cylindrical() {
		return p.scale / e.parallelRadius(lat)
	}
	lat = max(-89.999, min(lat, 89.999))
	return p.cone * p.scale * math.Exp(-p.cone*p.isometric(lat)) / e.parallelRadius(lat)
}

func (t trial) describe(o Outline) string {
	spacing := fmt.Sprintf("spacing of %.7g m", o.Spacing)
	switch t.unit {
	case 0:
		spacing = fmt.Sprintf("spacing of %.7g m taken from the corners in place of the stated %.7g", t.grid.DX, o.Spacing)
	case 1000:
		spacing = fmt.Sprintf("spacing of %.7g km", o.Spacing)
	}
	if t.onGround {
		spacing += " on the ground at the map's centre"
	}
	corners, orientation := "corners at cell centres", "north-up"
	if t.margin != 0 {
		corners = "corners at the outer edges of cells"
	}
	if t.rotated {
		orientation = fmt.Sprintf("rotated %.4f degrees anticlockwise", t.grid.Rotation)
	}
	return fmt.Sprintf("%s, %s, %s, %s", t.ellipsoid.Name(), spacing, corners, orientation)
}
