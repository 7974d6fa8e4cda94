package binning

import (
	"math"
	"math/bits"
)

// The significant bits that [Config.Round] keeps.
const (
	sumBits      = 24 // of a weight too; as many as NASA's float32
	equalSumBits = 26 // enough that a mean of equal float32 values is that value
	squaresBits  = 22 // at least
	varianceBits = 12 // so a sum of squares keeps more where the spread is small
	// A variance so many bits below the square of the mean is that of equal values, or nearly.
	equalValuesBits = 40
	float64Bits     = 53
)

// round clears the low bits of one scene's table, which are noise and do not compress.
func (t *Table) round() {
	for _, p := range t.Params {
		p.round(t.Weights)
	}
	times := t.TimeRec[:len(t.NObs)]
	for i, n := range t.NObs {
		t.Weights[i] = roundTo(t.Weights[i], sumBits)
		seconds := 1.0
		if n > 1 {
			seconds = float64(uint64(2) << bits.Len32(n)) // at most four for each pixel
		}
		times[i] = math.RoundToEven(times[i]/seconds) * seconds
	}
}

// round rebuilds the sums from the rounded weight, and the squares from the rounded mean,
// so that the errors of the weight, the mean and the variance do not feed one another.
func (p *Param) round(weights []float64) {
	sums, squares := p.Sum[:len(weights)], p.SumSquared[:len(weights)]
	for i, exact := range weights {
		// As in Deviation, the conversions forbid fused multiply-adds.
		weight, perWeight := roundTo(exact, sumBits), 1/exact
		mean := sums[i] * perWeight
		variance := float64(squares[i]*perWeight) - float64(mean*mean)
		if variance <= 0 {
			variance = 0
		}
		significant := sumBits
		if exponent(mean*mean)-exponent(variance) > equalValuesBits {
			significant = equalSumBits
		}
		sums[i] = roundTo(mean*weight, significant)
		mean = sums[i] / weight
		meanSquare := float64(mean*mean) + variance
		needed := exponent(meanSquare) - exponent(variance) + varianceBits
		squares[i] = roundTo(meanSquare*weight, max(needed, squaresBits))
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
