package mapproj

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance || math.IsNaN(got) && math.IsNaN(want)
}

func TestSincosAgreesWithMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	angles := []float64{0, 90, -90, 180, 0.5, -0.5, 359.5, -360, 1e-300, 3e8, -3e8, nan, math.Inf(1)}
	for range 100_000 {
		angles = append(angles, 1440*r.Float64()-720)
	}
	for _, degrees := range angles {
		sin, cos := sincos(degrees)
		wantSin, wantCos := math.Sincos(math.Remainder(degrees, 360) * radPerDeg)
		if !near(sin, wantSin, 1e-15) || !near(cos, wantCos, 1e-15) {
			t.Fatalf("sincos(%v) = %v, %v, want %v, %v", degrees, sin, cos, wantSin, wantCos)
		}
	}
}

func TestAtan2AgreesWithMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, math.Copysign(0, -1), 1, -1, 1e-200, 1e100, nan, math.Inf(1), math.Inf(-1)}
	for range 300 {
		values = append(values, r.NormFloat64())
	}
	for _, y := range values {
		for _, x := range values {
			if got, want := atan2(y, x), math.Atan2(y, x)*degPerRad; !near(got, want, 1e-13) {
				t.Fatalf("atan2(%v, %v) = %v, want %v", y, x, got, want)
			}
		}
	}
}

func TestTabulateAgreesWithPortable(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for n := range 200 {
		p := polynomial{r.NormFloat64() * 90, r.NormFloat64(), r.NormFloat64() / 1e2, r.NormFloat64() / 1e4}
		first := float64(r.IntN(3000))
		origin := first - 9*r.Float64()
		got, want := make([]float32, n+16), make([]float32, n+16) // with margins that must stay 0
		tabulate(got[8:][:n], &p, first, origin)
		tabulatePortable(want[8:][:n], &p, first, origin)
		if !slices.Equal(got, want) {
			t.Fatalf("%d values: got %v, want %v", n, got, want)
		}
	}
}
