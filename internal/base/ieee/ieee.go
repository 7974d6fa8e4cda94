// Package ieee has the test of a floating-point number that package math lacks.
package ieee

import "math"

// IsFinite reports whether x is neither NaN nor infinite.
func IsFinite[T float32 | float64](x T) bool { return math.Abs(float64(x)) <= math.MaxFloat64 }
