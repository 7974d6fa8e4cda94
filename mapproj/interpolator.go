package mapproj

import (
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// Interpolator gives every pixel of a swath a position. It is safe for concurrent use.
//
// Across the scan, positions lie on the not-a-knot cubic spline through the unit
// vectors of the tie points, to within 23 m at worst, so neither the date line nor a pole
// disturbs them. Along the track they come from the two nearest tie rows, or
// from four where rows are over 25 km apart. A line that has a tie row of its own
// depends on no other.
//
// Nothing is interpolated across a break, be it announced, a missing row, or a
// jump in the tie points themselves. There, as at the swath's ends, lines are
// extrapolated from the nearer stretch, or from the earlier one if halfway.
//
// A pixel has no position if the tie points do not determine one:
//   - between an invalid tie point and its neighbours;
//   - on the lines nearest a missing row: one with invalid points and under four valid
//     ones, or one that strays from the track of the rows on both sides;
//   - off the line of a stretch that has one tie row, or off a swath's only tie column;
//   - farther beyond the tie points than the widest step between them.
type Interpolator struct {
	lines, pixels int
	// Where every pixel is a tie point, lat and lon hold them, and the rest is unused.
	lat, lon []float32

	track   *track
	columns []float64
	// Pixels from starts[i] up to starts[i+1] belong to the interval after column i.
	starts []int
	// Only pixels from first up to end are within reach of the columns.
	first, end int
}

// NewInterpolator prepares the tie points of a swath of that many lines and
// pixels. It keeps no reference to them.
func NewInterpolator(ties TiePoints, lines, pixels int) (*Interpolator, error) {
	if lines < 1 || pixels < 1 || lines > maxIndex || pixels > maxIndex {
		return nil, fmt.Errorf("a swath cannot have %d lines of %d pixels", lines, pixels)
	}
	if err := ties.validate(); err != nil {
		return nil, err
	}
	in := &Interpolator{lines: lines, pixels: pixels}
	if coversEvery(ties.Lines, lines) && coversEvery(ties.Pixels, pixels) {
		in.lat, in.lon = make([]float32, len(ties.Lat)), make([]float32, len(ties.Lon))
		for line := range lines {
			ties.cleanRow(part(in.lat, line*pixels, pixels), part(in.lon, line*pixels, pixels), line)
		}
		return in, nil
	}
	const tieBytes = 4*4 + 3*8 // a tie, and for a while its vector
	if _, err := limits.Product(limits.LoadedBytes, tieBytes, []int{len(ties.Lines), len(ties.Pixels)}); err != nil {
		return nil, err
	}
	in.track, in.columns = newTrack(ties), slices.Clone(ties.Pixels)
	last, reach := len(in.columns)-1, widestStep(in.columns)
	in.first, in.end = int(math.Ceil(in.columns[0]-reach)), int(math.Floor(in.columns[last]+reach))+1
	in.starts = make([]int, last+1)
	for i, column := range in.columns {
		in.starts[i] = int(math.Ceil(column))
	}
	in.starts[last] = int(math.Floor(in.columns[last])) + 1
	return in, nil
}

// Positions fills lat and lon, line by line, for a window of lines by pixels.
// Either slice may be nil; otherwise it must hold the window. A pixel's position
// is the same to the bit in every window, and NaN outside the swath.
func (in *Interpolator) Positions(lat, lon []float32, line, pixel, lines, pixels int) {
	for i := range lines {
		out := scanLine{part(lat, i*pixels, pixels), part(lon, i*pixels, pixels), pixel, pixel + pixels}
		if line+i < 0 || line+i >= in.lines {
			out.blank(out.first, out.end)
			continue
		}
		out.narrow(0, in.pixels)
		switch {
		case out.first == out.end:
		case in.track == nil:
			copy(out.lat, in.lat[(line+i)*in.pixels+out.first:])
			copy(out.lon, in.lon[(line+i)*in.pixels+out.first:])
		default:
			in.interpolate(&out, line+i)
		}
	}
}

func (in *Interpolator) interpolate(out *scanLine, line int) {
	rows := in.track.stencil(float64(line))
	if rows.n == 0 {
		out.blank(out.first, out.end)
		return
	}
	out.narrow(in.first, in.end)
	if out.first == out.end {
		return
	}
	last := len(in.columns) - 1
	i, _ := slices.BinarySearch(in.starts, out.first+1)
	i = max(min(i-1, last-1), 0)

	if last == 0 {
		var only node
		in.track.blend(&only.knot, &rows, 0)
		only.locate(in.columns[0])
		out.pin(&only)
		return
	}
	if out.first < in.starts[0] {
		in.extrapolate(out, &rows, 0, out.first, in.starts[0])
	}
	if out.end > in.starts[last] {
		in.extrapolate(out, &rows, last-1, in.starts[last], out.end)
	}
	if in.track.isDirect(&rows) {
		in.direct(out, &rows, i)
	} else {
		in.throughVectors(out, &rows, i)
	}
}

// extrapolate continues the interval after column i over a range of pixels.
func (in *Interpolator) extrapolate(out *scanLine, rows *stencil, i, first, end int) {
	var a, b knot
	var curve cubic
	in.track.blend(&a, rows, i)
	in.track.blend(&b, rows, i+1)
	curve.set(&a, &b, in.columns[i], in.columns[i+1]-in.columns[i])
	out.exact(&curve, first, end)
}

// throughVectors fills the pixels between the first and last tie columns, from column i on.
func (in *Interpolator) throughVectors(out *scanLine, rows *stencil, i int) {
	var ends [2]node
	var curve cubic
	a, b := &ends[0], &ends[1]
	in.track.blend(&a.knot, rows, i)
	a.locate(in.columns[i])
	for ; i < len(in.columns)-1 && in.starts[i] < out.end; i, a, b = i+1, b, a {
		in.track.blend(&b.knot, rows, i+1)
		b.locate(in.columns[i+1])
		curve.set(&a.knot, &b.knot, a.pixel, b.pixel-a.pixel)
		out.interval(&curve, a, b, in.starts[i], in.starts[i+1])
	}
}
