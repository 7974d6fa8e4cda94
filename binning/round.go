package binning

import (
	"math"
	"math/bits"
)

// The significant bits that [Config.Round] keeps.
const (
	weightBits   = 24 // as many as NASA's float32
	sumBits      = 26 // enough that a mean of equal float32 values is that value
	squaresBits  = 22 // at least
	varianceBits = 14 // so a sum of squares keeps more where the spread is small
	float64Bits  = 53
)

// round clears the low bits of one scene's table, which are noise and do not compress.
// Each column is rebuilt from the rounded ones before it, so that the errors of
// the weight, the mean and the variance do not feed one another.
func (t *Table) round() {
	for i, exact := range t.Weights {
		weight := roundTo(exact, weightBits)
		t.Weights[i] = weight
		perWeight := 1 / exact
		for _, p := range t.Params {
			// As in Deviation, the conversions forbid fused multiply-adds.
			mean := p.Sum[i] * perWeight
			variance := max(float64(p.SumSquared[i]*perWeight)-float64(mean*mean), 0)
			p.Sum[i] = roundTo(mean*weight, sumBits)
			mean = p.Sum[i] / weight
			meanSquare := float64(mean*mean) + variance
			needed := exponent(meanSquare) - exponent(variance) + varianceBits
			p.SumSquared[i] = roundTo(meanSquare*weight, max(needed, squaresBits))
		}
		if n := t.NObs[i]; n > 1 {
			seconds := float64(uint32(1) << (bits.Len32(n) - 1)) // at most one for each pixel
			t.TimeRec[i] = math.RoundToEven(t.TimeRec[i]/seconds) * seconds
		}
	}
}

// roundTo returns the nearest number of that many significant bits.
func roundTo(x float64, significant int) float64 {
	if significant >= float64Bits {
		return x
	}
	unit := uint64(1) << (float64Bits - significant)
	return math.Float64frombits((math.Float64bits(x) + unit/2) &^ (unit - 1))
}

// exponent returns the biased binary exponent of a number that is not negative.
func exponent(x float64) int { return int(math.Float64bits(x) >> (float64Bits - 1)) }
