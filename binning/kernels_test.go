package binning

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// awkward returns a coordinate up to limit: often on or beside the edge of one
// of that many cells, and sometimes no position at all.
func awkward(r *rand.Rand, limit float64, cells int) float32 {
	switch onEdge := float32(limit * (2*float64(r.IntN(cells+1))/float64(cells) - 1)); r.IntN(8) {
	case 0, 1:
		return onEdge
	case 2:
		return math.Nextafter32(onEdge, float32(r.IntN(2)*2000-1000))
	case 3:
		odd := []float64{90, -90, 180, -180, 360, -360, -1e-30, 361, -999, math.NaN(), math.Inf(1)}
		return float32(odd[r.IntN(len(odd))])
	}
	return float32(limit * (2*r.Float64() - 1))
}

func TestKernelsEqualThePortablePath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, rows := range []int{2, 180, DefaultRows, MaxRows} {
		grid, _ := NewGrid(rows)
		for range 300 {
			n := 1 + r.IntN(500)
			block := Block{Values: make([][]float32, r.IntN(4))}
			for i := range n {
				lat := awkward(r, 90, rows)
				inRow := 1
				if bin, ok := grid.Bin(float64(lat), 0); ok {
					inRow = grid.RowBins(grid.Row(bin))
				}
				block.Lat, block.Lon = append(block.Lat, lat), append(block.Lon, awkward(r, 360, 2*inRow))
				block.Masked = append(block.Masked, i/20%3 == 0 || r.IntN(5) == 0)
				for p := range block.Values {
					block.Values[p] = append(block.Values[p], awkward(r, 100, 4))
				}
			}
			floor := []float32{0, float32(math.Inf(-1))}[r.IntN(2)]
			edge := []float64{-180, 0, 100.1, 180, math.Inf(1)}[r.IntN(5)]
			first := r.IntN(n)
			got := sieve{block: block, starts: grid.starts, floor: floor}
			want := got
			got.begin(n-first, edge)
			want.begin(n-first, edge)
			got.sift(first, n)
			want.siftPortable(first, n)
			same := func(a, b hits) bool { return slices.Equal(a.pixels, b.pixels) && slices.Equal(a.bins, b.bins) }
			if got.unmasked != want.unmasked || got.inRange != want.inRange || !same(got.west, want.west) ||
				!same(got.east, want.east) {
				t.Fatalf("%d rows: got %+v, want %+v", rows, got, want)
			}

			var sums, wantSums [5]moments
			cellOf := make([]uint32, len(got.west.pixels))
			for i := range cellOf {
				cellOf[i] = r.Uint32N(uint32(len(sums)))
			}
			for _, values := range block.Values {
				addValues(sums[:], cellOf, got.west.pixels, values)
				addValuesPortable(wantSums[:], cellOf, got.west.pixels, values)
			}
			if sums != wantSums {
				t.Fatalf("the sums are %v, want %v", sums, wantSums)
			}
		}
	}
}
