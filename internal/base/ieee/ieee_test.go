package ieee

import (
	"math"
	"testing"
)

func TestIsFinite(t *testing.T) {
	for x, want := range map[float64]bool{
		0: true, -math.MaxFloat32: true, math.Inf(1): false, math.Inf(-1): false, math.NaN(): false,
	} {
		if IsFinite(x) != want || IsFinite(float32(x)) != want {
			t.Errorf("%v: want %t", x, want)
		}
	}
}
