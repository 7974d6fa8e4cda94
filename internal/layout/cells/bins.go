package cells

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// binRange is bins of one row, filled or not, from first up to end.
type binRange struct {
	first, end uint32
	area       float32 // of each
}

// binsIn returns the bins of a grid whose centres are in a region, ascending.
func binsIn(g *binning.Grid, r *region.Region) []binRange {
	var ranges []binRange
	for row := range g.Rows() {
		start := g.RowStart(row)
		west, south, east, north := g.Bounds(start)
		width := 360 / float64(g.RowBins(row))
		area := float32(bandArea(south, north, east-west))
		for _, span := range spansOf(r, (south+north)/2) {
			first := math.Ceil((span[0]+180-onEdge)/width - 0.5)
			end := math.Floor((span[1]+180+onEdge)/width-0.5) + 1
			if first < end {
				ranges = append(ranges, binRange{start + uint32(first), start + uint32(end), area})
			}
		}
	}
	return ranges
}

func (c *Cover) findInBins(ctx context.Context, b *product.Bins, regions []*region.Region) error {
	ranges := make([][]binRange, len(regions))
	for i, r := range regions {
		ranges[i] = binsIn(b.Grid, r)
		for _, bins := range ranges[i] {
			c.Area[i] += float64(bins.end-bins.first) * float64(bins.area)
		}
	}
	buffer := make([]uint32, min(stripLen, b.Len()))
	last := uint32(0)
	for start := 0; start < b.Len(); start += stripLen {
		numbers := buffer[:min(stripLen, b.Len()-start)]
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := dataset.Read(numbers, b.Number, dataset.Span(start, len(numbers))); err != nil {
			return err
		}
		if !slices.IsSorted(numbers) || numbers[0] < last {
			return fmt.Errorf("the bins from record %d on are not in ascending order", start)
		}
		last = numbers[len(numbers)-1]
		s := Strip{product.Window{Pixel: start, Lines: 1, Pixels: len(numbers)}, make([][]Run, len(regions))}
		for i := range regions {
			for len(ranges[i]) > 0 && ranges[i][0].first <= last {
				bins := ranges[i][0]
				from, _ := slices.BinarySearch(numbers, bins.first)
				to, _ := slices.BinarySearch(numbers, bins.end)
				if from < to {
					s.Runs[i] = append(s.Runs[i], Run{int32(from), int32(to), bins.area})
				}
				if bins.end > last { // it may go on in the next strip
					break
				}
				ranges[i] = ranges[i][1:]
			}
		}
		c.add(s)
	}
	return nil
}
