package extract

import (
	"math"
	"slices"

	"github.com/octsconv/octsconv/product"
)

const (
	// tileSide is the most lines or pixels from one sample of the positions to the next.
	tileSide = 32
	// tileSlack widens the ball around a tile's corners, for curved and overlapping scans.
	tileSlack = 1.25
	// fewestRows of tiles show what a tile's usual length is.
	fewestRows = 5
)

// tile is a window of a swath, and a ball that holds every point that can match it.
type tile struct {
	product.Window
	ball
}

// tileRow is the tiles between two sampled lines, and a ball that holds theirs.
type tileRow struct {
	tiles []tile
	ball
}

// positionReader reads the positions of a swath, a window at a time.
type positionReader struct {
	*product.Swath
	deleted  *product.PixelMask // nil if no pixel is
	lat, lon []float32
}

func (r *positionReader) read(w product.Window) error {
	r.lat = slices.Grow(r.lat[:0], w.Len())[:w.Len()]
	r.lon = slices.Grow(r.lon[:0], w.Len())[:w.Len()]
	return r.Positions(r.lat, r.lon, w)
}

// readKept is read, with no position for the pixels that were deleted where scans
// overlap: another scan's pixel has the value there.
func (r *positionReader) readKept(w product.Window) error {
	if err := r.read(w); err != nil || r.deleted == nil {
		return err
	}
	deleted := make([]bool, w.Len())
	if err := r.deleted.Read(deleted, nil, w); err != nil {
		return err
	}
	for i, gone := range deleted {
		if gone {
			r.lat[i] = float32(math.NaN())
		}
	}
	return nil
}

// at returns the i-th position of the window that was read last.
func (r *positionReader) at(i int) position { return position{float64(r.lat[i]), float64(r.lon[i])} }

// tiles covers the swath. Most tiles are known by their corners alone. One that
// lacks a corner, or is longer or shorter than its neighbours because the sensor
// tilted or frames were lost, could lie anywhere and is read in full.
func (r *positionReader) tiles() ([]tileRow, error) {
	lines, pixels := samples(r.Lines), samples(r.Pixels)
	corners, err := r.corners(lines, pixels)
	if err != nil {
		return nil, err
	}
	steady := steadyEdges(corners)
	rows := make([]tileRow, len(lines)-1)
	for i := range rows {
		var tiles []tile
		for j := range len(pixels) - 1 {
			t := tile{
				Window: product.Window{
					Line:   lines[i],
					Pixel:  pixels[j],
					Lines:  lines[i+1] - lines[i] + 1,
					Pixels: pixels[j+1] - pixels[j] + 1,
				},
			}
			if steady[i][j] && steady[i][j+1] {
				t.ball = ballAround(corners[i][j], corners[i][j+1], corners[i+1][j], corners[i+1][j+1])
				t.radius *= tileSlack
			} else {
				t.ball, err = r.exactBall(t.Window)
			}
			if err != nil {
				return nil, err
			}
			if !math.IsNaN(t.centre.x) {
				tiles = append(tiles, t)
			}
		}
		rows[i] = rowOf(tiles)
	}
	return rows, nil
}

// samples spreads at least two indices evenly from 0 to n-1.
func samples(n int) []int {
	steps := max(1, (n+tileSide-2)/tileSide)
	indices := make([]int, steps+1)
	for i := range indices {
		indices[i] = i * (n - 1) / steps
	}
	return indices
}

func (r *positionReader) corners(lines, pixels []int) ([][]vector, error) {
	corners := make([][]vector, len(lines))
	for i, line := range lines {
		if err := r.read(product.Window{Line: line, Lines: 1, Pixels: r.Pixels}); err != nil {
			return nil, err
		}
		corners[i] = make([]vector, len(pixels))
		for j, pixel := range pixels {
			corners[i][j] = r.at(pixel).vector()
		}
	}
	return corners, nil
}

// steadyEdges says of the edge from each corner to the one below it whether it is
// about as long as is usual for its column.
func steadyEdges(corners [][]vector) [][]bool {
	steady := make([][]bool, len(corners)-1)
	lengths := make([]float64, len(corners)-1)
	for j := range corners[0] {
		for i := range lengths {
			lengths[i] = corners[i][j].chord(corners[i+1][j])
		}
		usual := upperMedian(slices.Clone(lengths))
		for i, length := range lengths {
			steady[i] = append(steady[i], len(lengths) >= fewestRows && math.Abs(length-usual) < usual/4 &&
				!turnsBack(corners, i, j) && !turnsBack(corners, i+1, j))
		}
	}
	return steady
}

// turnsBack reports whether the track reverses at a corner, as it does where a
// tilt makes the sensor look at the same ground again.
func turnsBack(corners [][]vector, i, j int) bool {
	if i == 0 || i == len(corners)-1 {
		return false
	}
	before, here, after := corners[i-1][j], corners[i][j], corners[i+1][j]
	return before.chordSquared(after) < before.chordSquared(here)+here.chordSquared(after)
}

func (r *positionReader) exactBall(w product.Window) (ball, error) {
	if err := r.read(w); err != nil {
		return ball{}, err
	}
	known := make([]vector, 0, (tileSide+1)*(tileSide+1))
	for i := range w.Len() {
		if p := r.at(i); p.known() {
			known = append(known, p.vector())
		}
	}
	b := ballAround(known...)
	b.radius += maxReach / earthRadius
	return b, nil
}

func rowOf(tiles []tile) tileRow {
	centres := make([]vector, len(tiles))
	widest := 0.0
	for i, t := range tiles {
		centres[i] = t.centre
		widest = max(widest, t.radius)
	}
	row := tileRow{tiles, ballAround(centres...)}
	row.radius += widest
	return row
}

// upperMedian returns the middle of the values that are not NaN, the greater of
// two, or NaN if there is none. It overwrites values.
func upperMedian(values []float64) float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[len(values)/2]
}
