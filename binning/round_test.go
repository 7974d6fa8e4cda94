package binning_test

import (
	"math"
	"testing"

	"github.com/octsconv/octsconv/binning"
)

func TestRoundingKeepsMeansVariancesAndTimes(t *testing.T) {
	r := seeded(1)
	for _, spread := range []float32{0, 1e-3, 1, 500} {
		for _, rows := range []int{90, 720} {
			b := scatter(r, at("1997-04-10"))
			for i := range b.Lat {
				b.Values[0][i] = 300.1 + spread*(r.Float32()-0.5)
				b.Values[1][i] = -b.Values[0][i]
			}
			c := config(rows, binning.Linear, "a", "b")
			exact := sum(t, tablesOfScenes(t, c, []binning.Block{b, b})...)
			c.Round = true
			rounded := sum(t, tablesOfScenes(t, c, []binning.Block{b, b})...)
			for i, n := range exact.NObs {
				if math.Abs(rounded.TimeRec[i]-exact.TimeRec[i]) > 2*float64(n) {
					t.Fatalf("the sum of %d times is %v, want %v", n, rounded.TimeRec[i], exact.TimeRec[i])
				}
				for p := range 2 {
					mean, deviation := statistics(rounded, p, i)
					wantMean, wantDeviation := statistics(exact, p, i)
					sameAsFloat32 := spread > 0 || float32(mean) == float32(wantMean)
					// The float32 values themselves are 3e-5 apart.
					if math.Abs(mean-wantMean) > 6e-8*math.Abs(wantMean) || !sameAsFloat32 ||
						math.Abs(deviation-wantDeviation) > 1.5e-4*wantDeviation+3e-5 {
						t.Fatalf("%d pixels give %v ± %v, want %v ± %v", n, mean, deviation, wantMean, wantDeviation)
					}
				}
			}
		}
	}
}

func statistics(t *binning.Table, p, i int) (mean, deviation float64) {
	x := t.Params[p]
	return x.Sum[i] / t.Weights[i], binning.Deviation(x.Sum[i], x.SumSquared[i], t.Weights[i], t.NScenes[i])
}
