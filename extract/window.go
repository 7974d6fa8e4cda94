package extract

import (
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/product"
)

// image is the extent of a swath or map.
type image struct {
	product.Window
	closed bool // its last column adjoins its first
}

// around returns the pixels of whole that are up to half lines and pixels from one.
func around(line, pixel, half int, whole product.Window) product.Window {
	top, left := max(0, line-half), max(0, pixel-half)
	bottom, right := min(whole.Lines, line+half+1), min(whole.Pixels, pixel+half+1)
	return product.Window{Line: top, Pixel: left, Lines: bottom - top, Pixels: right - left}
}

// windows returns the square around a pixel, and the part of it, often empty,
// that lies across the seam of a closed image.
func (im image) windows(line, pixel, half int) (near, across product.Window) {
	near = around(line, pixel, half, im.Window)
	if im.closed {
		across = near
		across.Pixel = 0
		across.Pixels = min(2*half+1, im.Pixels) - near.Pixels
		if near.Pixel == 0 {
			across.Pixel = im.Pixels - across.Pixels
		}
	}
	return near, across
}

// readImages gives the result its parameters, and each of its matches their values.
func (q query) readImages(result *Result, fields []*product.Field, im image) error {
	// One field at a time and from the top, so that no chunk is decompressed twice.
	slices.SortFunc(result.Matches, func(a, b Match) int { return a.Line - b.Line })
	half := q.Window / 2
	buffer := make([]float32, (2*half+1)*(2*half+1))
	for _, f := range fields {
		result.Parameters = append(result.Parameters, f.Parameter)
		for i := range result.Matches {
			m := &result.Matches[i]
			near, across := im.windows(m.Line, m.Pixel, half)
			if err := f.Read(buffer, near); err != nil {
				return err
			}
			if across.Len() > 0 {
				if err := f.Read(buffer[near.Len():], across); err != nil {
					return err
				}
			}
			centre := buffer[(m.Line-near.Line)*near.Pixels+m.Pixel-near.Pixel]
			m.Values = append(m.Values, q.summarise(f.Parameter, centre, buffer[:near.Len()+across.Len()]))
		}
	}
	return nil
}

// summarise describes the finite values of a window, which it overwrites.
func (o Options) summarise(p product.Parameter, centre float32, window []float32) Value {
	invalid := func(x float32) bool { return !ieee.IsFinite(x) }
	window = slices.DeleteFunc(window, invalid)
	n := len(window)
	v := Value{Centre: math.NaN(), Median: math.NaN(), StdDev: math.NaN(), Valid: n}
	if o.Outliers > 0 {
		v.FilteredMean = math.NaN()
		v.FilteredStdDev = math.NaN()
	}
	if !invalid(centre) {
		v.Centre = float64(centre)
	}
	if n == 0 || p.Categorical {
		return v
	}
	slices.Sort(window)
	v.Median = (float64(window[(n-1)/2]) + float64(window[n/2])) / 2
	var mean float64
	mean, v.StdDev = meanAndDeviation(window)
	if o.Outliers > 0 {
		isOutlier := func(x float32) bool { return math.Abs(float64(x)-mean) > o.Outliers*v.StdDev }
		v.FilteredMean, v.FilteredStdDev = meanAndDeviation(slices.DeleteFunc(window, isOutlier))
	}
	return v
}

// meanAndDeviation returns the mean and the sample standard deviation, which is NaN for one value.
func meanAndDeviation(values []float32) (mean, deviation float64) {
	var sum, squares float64
	for _, x := range values {
		sum += float64(x)
	}
	mean = sum / float64(len(values))
	for _, x := range values {
		d := float64(x) - mean
		squares += float64(d * d) // the conversion forbids fusing, so that all processors agree
	}
	return mean, math.Sqrt(squares / float64(len(values)-1))
}
