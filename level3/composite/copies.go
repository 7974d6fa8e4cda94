package composite

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// sameStart allows for formats that keep times to the second.
const sameStart = time.Second

// AreCopies reports whether two swaths, or two binned products, hold the same
// observations, as a file and its conversion do: they agree in sensor, time, size
// and place. If so it reads their values, and lists the parameters that both have
// and that differ.
func AreCopies(a, b product.Product) (copies bool, differing []string, err error) {
	x, y := a.About(), b.About()
	sameKind := checkOneKind(x, y) == nil
	if !sameKind || x.Start.Sub(y.Start).Abs() > sameStart {
		return false, nil, nil
	}
	switch a := a.(type) {
	case *product.Swath:
		if b, ok := b.(*product.Swath); ok {
			copies, err = sameScene(a, b)
		}
	case *product.Bins:
		if b, ok := b.(*product.Bins); ok {
			copies, err = sameBins(a, b)
		}
	}
	if !copies || err != nil {
		return false, nil, err
	}
	// A masked conversion lacks values that its original has.
	gapsCount := x.Incomplete == "" && y.Incomplete == ""
	for _, p := range a.Parameters() {
		ours, theirs := valuesOf(a, p.Name), valuesOf(b, p.Name)
		if ours == nil || theirs == nil {
			continue
		}
		same, err := sameValues(ours, theirs, gapsCount)
		if err != nil {
			return false, nil, err
		}
		if !same {
			differing = append(differing, p.Name)
		}
	}
	return true, differing, nil
}

// valuesOf returns the values of a swath's parameter or the means of a binned one, or nil.
func valuesOf(p product.Product, name string) *dataset.Variable {
	i := slices.Index(product.Names(p.Parameters()), name)
	if i < 0 {
		return nil
	}
	switch p := p.(type) {
	case *product.Swath:
		return p.Fields[i].Values()
	case *product.Bins:
		if p.Sums != 0 {
			return p.Mean(p.Fields[i])
		}
	}
	return nil
}

func sameScene(a, b *product.Swath) (bool, error) {
	// Interpolated positions agree with stored ones to far less than this, in degrees of arc.
	const tolerance = 0.05
	sameCoverage := a.Coverage == b.Coverage || a.Coverage == "" || b.Coverage == ""
	if a.Lines != b.Lines || a.Pixels != b.Pixels || !sameCoverage || (a.Positions == nil) != (b.Positions == nil) {
		return false, nil
	}
	var lat, lon [2]float32
	for quarter := 1; quarter <= 3 && a.Positions != nil; quarter++ {
		w := product.Window{Line: a.Lines * quarter / 4, Pixel: a.Pixels * quarter / 4, Lines: 1, Pixels: 1}
		if err := errors.Join(a.Positions(lat[:1], lon[:1], w), b.Positions(lat[1:], lon[1:], w)); err != nil {
			return false, err
		}
		east := math.Remainder(float64(lon[0]-lon[1]), 360) * math.Cos(float64(lat[0])*math.Pi/180)
		if math.Hypot(float64(lat[0]-lat[1]), east) > tolerance {
			return false, nil
		}
	}
	return true, nil
}

func sameBins(a, b *product.Bins) (bool, error) {
	x, y := a.Days(), b.Days()
	if a.Len() != b.Len() || a.Grid.Rows() != b.Grid.Rows() || a.Sums != b.Sums ||
		!x.Start.Equal(y.Start) || !x.End.Equal(y.End) {
		return false, nil
	}
	equal := func(x, y float64) bool { return x == y }
	same, err := allAgree(a.Number, b.Number, equal)
	if !same || err != nil {
		return false, err
	}
	return allAgree(unsigned(a.NScenes), unsigned(b.NScenes), equal)
}

// sameValues allows for the rounding of float32.
func sameValues(a, b *dataset.Variable, gapsCount bool) (bool, error) {
	const tolerance = 1e-5
	return allAgree(a, b, func(x, y float64) bool {
		if math.IsNaN(x) || math.IsNaN(y) {
			return !gapsCount || math.IsNaN(x) == math.IsNaN(y)
		}
		return x == y || math.Abs(x-y) <= tolerance*math.Abs(x)
	})
}

// allAgree tests each pair of values of two variables of one shape.
func allAgree(a, b *dataset.Variable, agree func(x, y float64) bool) (bool, error) {
	var xs, ys []float64
	for s := range a.Slabs(1 << 16) {
		xs, ys = sized(xs, s.Len()), sized(ys, s.Len())
		if err := errors.Join(dataset.Read(xs, a, s), dataset.Read(ys, b, s)); err != nil {
			return false, err
		}
		if !slices.EqualFunc(xs, ys, agree) {
			return false, nil
		}
	}
	return true, nil
}
