package fastmath

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 200_000 {
		x := (2*random.Float64() - 1) * []float64{0.01, 3, 705}[i%3]
		power := math.Exp(x)
		if got := Exp(x); !(math.Abs(got/power-1) < 1e-12) {
			t.Fatalf("Exp(%g) is %g, want %g", x, got, power)
		}
		if got := Log(power); !(math.Abs(got-x) < 1e-12) {
			t.Fatalf("Log(%g) is %g, want %g", power, got, x)
		}
	}
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for _, x := range []float64{0, -1000, 1e308, math.Inf(1), math.Inf(-1), math.NaN()} {
		if !same(Exp(x), math.Exp(x)) || !same(Log(x), math.Log(x)) {
			t.Errorf("%g gives %g and %g", x, Exp(x), Log(x))
		}
	}
}

// BenchmarkPow chains its calls, as a formula does.
func BenchmarkPow(b *testing.B) {
	for name, pow := range map[string]func(x, y float64) float64{
		"fastmath": Pow,
		"math":     func(x, y float64) float64 { return math.Exp(y * math.Log(x)) },
	} {
		b.Run(name, func(b *testing.B) {
			x := 2.0
			for b.Loop() {
				x = 1 + pow(x, -1.034)
			}
		})
	}
}
