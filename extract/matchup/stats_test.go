package matchup

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// synthetic returns n made-up pairs that scatter about y = 1.2 x^power.
func synthetic(n int, log bool, power float64) *Pairs {
	rng, p := rand.New(rand.NewPCG(9, uint64(n))), &Pairs{Log: log}
	for range n {
		x := math.Pow(10, 0.6*rng.NormFloat64()-0.5)
		p.Add(x, 1.2*math.Pow(x, power)*math.Pow(10, 0.15*rng.NormFloat64()))
	}
	return p
}

const scipyStats = `
import json, sys, numpy as np
from scipy import stats
p = json.loads(sys.argv[1])
x, y = np.array(p["Measured"]), np.array(p["Product"])
s = dict(Count=len(x), Bias=np.mean(y - x), RMSE=np.sqrt(np.mean((y - x) ** 2)), MedianRatio=np.median(y / x))
s.update(MAE=np.mean(abs(y - x)), MedianPercentDifference=np.median(100 * abs(y - x) / x))
if p["Log"]:
    s.update(LogMAE=np.mean(abs(np.log10(y / x))))
    s.update(LogBias=np.mean(np.log10(y / x)), LogRMSE=np.sqrt(np.mean(np.log10(y / x) ** 2)))
    x, y = np.log10(x), np.log10(y)
fit, inverse = stats.linregress(x, y), stats.linregress(y, x)
slope = np.sign(fit.slope) * np.sqrt(fit.slope / inverse.slope)
s.update(Correlation=stats.pearsonr(x, y)[0], LeastSquares=dict(Slope=fit.slope, Intercept=fit.intercept),
         MajorAxis=dict(Slope=slope, Intercept=y.mean() - slope * x.mean()))
print(json.dumps(s))
`

var nearly = cmp.Options{cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-10, 1e-14)}

func TestStatsAgreeWithSciPy(t *testing.T) {
	for i, p := range []*Pairs{synthetic(200, true, 0.9), synthetic(51, false, 1), synthetic(4, true, -1)} {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			input, err := json.Marshal(p)
			if err != nil {
				t.Fatal(err)
			}
			want := Stats{LogBias: math.NaN(), LogRMSE: math.NaN(), LogMAE: math.NaN()}
			if err := json.Unmarshal([]byte(testenv.Python(t, "scipy", scipyStats, string(input))), &want); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, p.Stats(), nearly); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestStatsOfFewPairs(t *testing.T) {
	nan := math.NaN()
	none := Line{nan, nan}
	for _, c := range []struct {
		log   bool
		pairs [][2]float64
		want  Stats
	}{
		{false, nil, Stats{0, nan, nan, nan, nan, nan, nan, nan, nan, nan, none, none}},
		{false, [][2]float64{{0, 1}, {1, 3}, {nan, 1}, {1, nan}},
			Stats{2, 1.5, math.Sqrt(2.5), 1.5, 3, 200, nan, nan, nan, 1, Line{2, 1}, Line{2, 1}}},
		{true, [][2]float64{{1, 10}, {0, 1}, {1, -1}}, Stats{1, 9, 9, 9, 10, 900, 1, 1, 1, nan, none, none}},
		{false, [][2]float64{{0.1, 0.1}, {0.1, 0.1}, {0.1, 0.1}},
			Stats{3, 0, 0, 0, 1, 0, nan, nan, nan, nan, none, none}},
	} {
		p := &Pairs{Log: c.log}
		for _, pair := range c.pairs {
			p.Add(pair[0], pair[1])
		}
		if diff := cmp.Diff(c.want, p.Stats(), nearly); diff != "" {
			t.Errorf("%v: %s", c.pairs, diff)
		}
	}
}
