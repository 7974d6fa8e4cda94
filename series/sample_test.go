package series

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMedianIsThatOfSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		type value struct{ x, area float32 }
		var s sample
		var all []value
		var total float32
		for range 1 + rng.IntN(6) {
			area := float32(1 + rng.IntN(2))
			values := []float32{float32(math.NaN()), float32(math.Inf(-1))}
			for range 1 + rng.IntN(5) {
				x := float32(rng.NormFloat64() * math.Pow(10, float64(rng.IntN(20)-10)))
				if trial%2 == 0 { // neighbours in the last bit, and ties
					x = math.Float32frombits(math.Float32bits(1) + rng.Uint32N(5)<<rng.UintN(12))
				}
				values = append(values, x)
				all = append(all, value{x, area})
				total += area
			}
			s.add(values, area)
		}
		slices.SortFunc(all, func(a, b value) int { return cmp.Compare(a.x, b.x) })
		i := 0
		upTo := all[0].area
		for ; upTo < total/2; upTo += all[i].area {
			i++
		}
		want := float64(all[i].x)
		if upTo == total/2 {
			want = (want + float64(all[i+1].x)) / 2
		}
		if got := s.stats(1, false); got.Median != want || got.Count != len(all) {
			t.Fatalf("%v: got %+v, want the median %v", all, got, want)
		}
	}
}

func TestGeometricMeanOfManyExtremeValues(t *testing.T) {
	var s sample
	s.add(slices.Repeat([]float32{1e30}, 50_000), 1)
	s.add(slices.Repeat([]float32{1e-28, 0, -1}, 25_000), 2)
	if got := s.stats(1, true).GeometricMean; math.Abs(got-10) > 1e-5 {
		t.Errorf("got %v", got)
	}
}
