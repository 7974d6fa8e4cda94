package geotiff

import (
	"math"
	"slices"

	"github.com/octsconv/octsconv/product"
)

// samples is the type that all the bands of a file have.
type samples struct {
	bytes  int
	format uint16
	noData string
	// put encodes a value, or NaN as the value for no data.
	put func(dst []byte, value float64)
}

// Processors differ in the NaNs they make, so each is written as one bit pattern.
var (
	float32Samples = &samples{4, sampleFormatFloat, "nan", func(dst []byte, v float64) {
		le.PutUint32(dst, math.Float32bits(float32(orElse(v, math.NaN()))))
	}}
	float64Samples = &samples{8, sampleFormatFloat, "nan", func(dst []byte, v float64) {
		le.PutUint64(dst, math.Float64bits(orElse(v, math.NaN())))
	}}
	wordSamples = &samples{4, sampleFormatUnsigned, "4294967295", func(dst []byte, v float64) {
		le.PutUint32(dst, uint32(orElse(v, math.MaxUint32)))
	}}
	colourSamples = &samples{1, sampleFormatUnsigned, "0", func(dst []byte, v float64) {
		dst[0] = uint8(orElse(max(1, min(v+0.5, 255)), 0))
	}}
)

func orElse(v, noData float64) float64 {
	if math.IsNaN(v) {
		return noData
	}
	return v
}

// samplesFor returns the narrowest type that holds the values of all the fields exactly.
func samplesFor(fields []*product.Field) *samples {
	words := 0
	for _, f := range fields {
		if f.HoldsWords() {
			words++
		}
	}
	switch {
	case words == len(fields):
		return wordSamples
	case words > 0:
		return float64Samples
	case slices.Equal(product.Names(fields), []string{"red", "green", "blue"}) && fields[0].Display.Max == 255:
		return colourSamples
	}
	return float32Samples
}
