package product

import (
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/codec/lanes"
)

// Encoding says how stored numbers become physical values:
//
//	value = Slope*stored + Intercept, or Base to that power if Base is not 0.
//
// The zero Encoding leaves numbers as they are.
type Encoding struct {
	Slope, Intercept float64 // a Slope of 0 stands for 1
	Base             float64
	Bits             uint32 // the low bits of a stored word that hold the count; 0 for all

	Fill    float64 // the stored number that means no data, if HasFill
	HasFill bool
	Valid   *Range // the stored numbers that are data; nil for all
}

// Range is a closed interval. Either end may be infinite.
type Range struct {
	Min, Max float64
}

// Scale returns the slope, with 0 read as 1.
func (e Encoding) Scale() float64 {
	if e.Slope == 0 {
		return 1
	}
	return e.Slope
}

// Scaled reports whether values differ from the stored numbers.
func (e Encoding) Scaled() bool { return e.Scale() != 1 || e.Intercept != 0 || e.Base != 0 }

// Value returns the physical value of a stored count, whether or not it is valid.
func (e Encoding) Value(count float64) float64 {
	// The conversion keeps the product from being fused, so that all processors agree.
	x := float64(e.Scale()*count) + e.Intercept
	if e.Base != 0 {
		return math.Pow(e.Base, x)
	}
	return x
}

// Count returns the unrounded count whose value is x.
func (e Encoding) Count(x float64) float64 {
	if e.Base != 0 {
		x = math.Log(x) / math.Log(e.Base)
	}
	return (x - e.Intercept) / e.Scale()
}

// Decode sets dst to the physical values of the stored numbers, NaN where there
// is no data. The two may be the same memory.
func (e Encoding) Decode(dst []float32, stored dataset.Array) {
	switch stored.Type() {
	case dataset.Uint8:
		decodeBytes(e, dst, dataset.Values[uint8](stored))
	case dataset.Int16:
		decodeShorts(e, dst, dataset.Values[int16](stored))
	case dataset.Uint16:
		decodeShorts(e, dst, dataset.Values[uint16](stored))
	case dataset.Float32:
		if e.Scaled() {
			decodeFloats(e, dst, dataset.Values[float32](stored))
			return
		}
		fill, low, high := e.screen()
		lanes.Screen(dst, dataset.Values[float32](stored), float32(fill), float32(low), float32(high))
	case dataset.Float64:
		decodeFloats(e, dst, dataset.Values[float64](stored))
	default:
		decodeWords(e, dst, dataset.Values[int64](stored))
	}
}

var noData = float32(math.NaN())

// screen returns the fill value and valid range, in a form that always applies.
func (e Encoding) screen() (fill, low, high float64) {
	fill = math.NaN()
	low = math.Inf(-1)
	high = math.Inf(1)
	if e.HasFill {
		fill = e.Fill
	}
	if e.Valid != nil {
		low, high = e.Valid.Min, e.Valid.Max
	}
	return fill, low, high
}

// decodeBytes works out each of the 256 values once, if that saves time.
func decodeBytes(e Encoding, dst []float32, stored []uint8) {
	var counts [256]uint8
	var values [256]float32
	if len(stored) < 2*len(counts) {
		decodeWords(e, dst, stored)
		return
	}
	for i := range counts {
		counts[i] = uint8(i)
	}
	decodeWords(e, values[:], counts[:])
	dst = dst[:len(stored)]
	for i, count := range stored {
		dst[i] = values[count]
	}
}

func decodeShorts[T int16 | uint16](e Encoding, dst []float32, words []T) {
	if e.Base != 0 {
		decodeWords(e, dst, words)
		return
	}
	s := lanes.Scaling{Slope: e.Scale(), Intercept: e.Intercept, Keep: math.MaxUint16}
	s.Fill, s.Low, s.High = e.screen()
	if e.Bits != 0 {
		s.Keep = uint16(e.Bits)
	}
	lanes.Scale(dst, words, s)
}

func decodeWords[T uint8 | int16 | uint16 | int64](e Encoding, dst []float32, words []T) {
	bits := ^T(0)
	if e.Bits != 0 {
		bits = T(e.Bits)
	}
	dst = dst[:len(words)]
	slope, intercept := e.Scale(), e.Intercept
	fill, low, high := e.screen()
	for i, word := range words {
		switch count := float64(word & bits); {
		case count == fill || count < low || count > high:
			dst[i] = noData
		case e.Base != 0:
			dst[i] = float32(e.Value(count))
		default:
			dst[i] = float32(float64(slope*count) + intercept)
		}
	}
}

func decodeFloats[T float32 | float64](e Encoding, dst []float32, stored []T) {
	wideFill, wideLow, wideHigh := e.screen()
	fill := T(wideFill)
	low := T(wideLow)
	high := T(wideHigh)
	scaled := e.Scaled()
	dst = dst[:len(stored)]
	for i, x := range stored {
		switch {
		case x == fill || x < low || x > high:
			dst[i] = noData
		case scaled:
			dst[i] = float32(e.Value(float64(x)))
		default:
			dst[i] = float32(x)
		}
	}
}
