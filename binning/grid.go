package binning

import (
	"fmt"
	"math"
	"sort"

	"github.com/octsconv/octsconv/internal/base/globe"
)

const (
	// DefaultRows gives bins of 9.28 km, those of NASDA's and NASA's OCTS products.
	DefaultRows = 2160
	// MaxRows gives bins of 580 m. It is the finest of NASA's grids whose bin
	// numbers fit 32 bits, signed or not.
	MaxRows = 34560
)

// Grid is the SEAGrid, or integerised sinusoidal grid: rows of equal height,
// each cut into a whole number of nearly square bins. Rows count from 0 at the
// south pole. Bins count from 1, eastward from 180 W and then northward, so 0
// is no bin. All angles are in degrees.
//
// A Grid never changes, and is safe for concurrent use. Two grids with as many
// rows are the same.
type Grid struct {
	starts []uint32 // the first bin of each row, and one past the last bin
}

// NewGrid returns the grid of that many rows: an even number up to [MaxRows].
func NewGrid(rows int) (*Grid, error) {
	if rows < 2 || rows > MaxRows || rows%2 != 0 {
		return nil, fmt.Errorf("a bin grid cannot have %d rows: it needs an even number from 2 to %d", rows, MaxRows)
	}
	g := &Grid{make([]uint32, rows+1)}
	g.starts[0] = 1
	for row := range rows {
		circle := 2 * float64(rows) * math.Cos(g.latitude(float64(row)+0.5)*(math.Pi/180))
		g.starts[row+1] = g.starts[row] + uint32(math.Round(circle))
	}
	return g, nil
}

// Rows returns the number of rows.
func (g *Grid) Rows() int { return len(g.starts) - 1 }

// Bins returns the number of bins, which is also the last bin's number.
func (g *Grid) Bins() int { return int(g.starts[g.Rows()] - 1) }

// RowStart returns the first bin of a row from 0 to Rows()-1. RowStart(Rows())
// is one past the last bin.
func (g *Grid) RowStart(row int) uint32 { return g.starts[row] }

// RowBins returns the number of bins in a row from 0 to Rows()-1.
func (g *Grid) RowBins(row int) int { return int(g.starts[row+1] - g.starts[row]) }

// Row returns the row of a bin, or -1 if the grid has no such bin.
func (g *Grid) Row(bin uint32) int {
	if bin >= g.starts[g.Rows()] {
		return -1
	}
	return sort.Search(len(g.starts), func(row int) bool { return g.starts[row] > bin }) - 1
}

// Bin returns the bin that holds a position, the same as NASA's l2bin does. A
// bin owns its southern and western edges; the north pole belongs to the last
// row and longitude +180 to the last bin of its row.
//
// Longitudes may run from -360 to 360. Anything else, a latitude beyond a pole
// and NaN are taken for fill values, and give 0 and false.
func (g *Grid) Bin(lat, lon float64) (uint32, bool) {
	if !isPosition(lat, lon) {
		return 0, false
	}
	row := rowAt(lat, g.Rows())
	return g.starts[row] + columnAt(globe.Wrap(lon), g.starts[row+1]-g.starts[row]), true
}

// Centre returns the middle of a bin, or NaN if the grid has no such bin.
func (g *Grid) Centre(bin uint32) (lat, lon float64) {
	row := g.Row(bin)
	if row < 0 {
		return math.NaN(), math.NaN()
	}
	return g.latitude(float64(row) + 0.5), g.longitude(row, float64(bin-g.starts[row])+0.5)
}

// CentreEach sets lat[i], lon[i] to the middle of bins[i], as [Grid.Centre]
// does, but faster where bins ascend. lat and lon must be at least as long as bins.
func (g *Grid) CentreEach(lat, lon []float64, bins []uint32) {
	row, rowLat := -1, 0.0
	for i, bin := range bins {
		if row < 0 || bin < g.starts[row] || bin >= g.starts[row+1] {
			row = g.Row(bin)
			if row < 0 {
				lat[i], lon[i] = math.NaN(), math.NaN()
				continue
			}
			rowLat = g.latitude(float64(row) + 0.5)
		}
		lat[i], lon[i] = rowLat, g.longitude(row, float64(bin-g.starts[row])+0.5)
	}
}

// Bounds returns the edges of a bin, or NaN if the grid has no such bin.
func (g *Grid) Bounds(bin uint32) (west, south, east, north float64) {
	row := g.Row(bin)
	if row < 0 {
		return math.NaN(), math.NaN(), math.NaN(), math.NaN()
	}
	column := float64(bin - g.starts[row])
	return g.longitude(row, column), g.latitude(float64(row)), g.longitude(row, column+1), g.latitude(float64(row + 1))
}

func (g *Grid) latitude(row float64) float64 { return row*180/float64(g.Rows()) - 90 }

func (g *Grid) longitude(row int, column float64) float64 {
	return column*360/float64(g.RowBins(row)) - 180
}

func isPosition(lat, lon float64) bool { return math.Abs(lat) <= 90 && math.Abs(lon) <= 360 }

// rowAt and columnAt multiply before they divide, as l2bin does, which is exact
// for a position on an edge. Dividing the truncated product gives the same
// quotient as a floating-point division, at a fraction of the cost.
func rowAt(lat float64, rows int) int {
	return min(int(uint32((lat+90)*float64(rows))/180), rows-1)
}

func columnAt(lon float64, bins uint32) uint32 {
	return min(uint32((lon+180)*float64(bins))/360, bins-1)
}
