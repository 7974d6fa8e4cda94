package binning

import (
	"math"

	"github.com/octsconv/octsconv/internal/text/choice"
)

// Sums says what a bin adds up. The zero value means that this is not known.
type Sums uint8

const (
	// Linear sums are of the values, and give arithmetic means.
	Linear Sums = iota + 1
	// Log sums are of the values' natural logarithms, and give geometric means.
	Log
)

// String returns "linear", "log" or "unknown".
func (s Sums) String() string {
	switch s {
	case Linear:
		return "linear"
	case Log:
		return "log"
	}
	return "unknown"
}

// ParseSums reads "linear" or "log".
func ParseSums(text string) (Sums, error) { return choice.Parse("kind of sums", text, Linear, Log) }

// Mean returns a bin's weighted mean, sum/weights; for [Log] sums the geometric
// mean, exp(sum/weights). It is NaN if the kind of sums is unknown.
func (s Sums) Mean(sum, weights float64) float64 {
	switch s {
	case Linear:
		return sum / weights
	case Log:
		return math.Exp(sum / weights)
	}
	return math.NaN()
}

// Deviation returns the standard deviation of what a bin summed, the root of
//
//	(sumSquared/weights - (sum/weights)^2) * weights^2/(weights^2 - nscenes)
//
// It is NaN for a single observation. For [Linear] sums it has the parameter's
// unit. For [Log] sums it is the deviation of the natural logarithms, which has
// no unit: its exponential is the geometric standard deviation, a factor.
func Deviation(sum, sumSquared, weights float64, nscenes uint32) float64 {
	// The conversions forbid fused multiply-adds, which would vary the last bits by processor.
	mean, squared := sum/weights, float64(weights*weights)
	if squared <= float64(nscenes) {
		return math.NaN()
	}
	spread := max(sumSquared/weights-float64(mean*mean), 0) // rounding can take it below 0
	return math.Sqrt(spread * squared / (squared - float64(nscenes)))
}
