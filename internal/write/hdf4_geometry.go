package write

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/eos"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// hasMoved reports whether one of our files puts its values at other places or
// times than the source does that is rebuilt from it.
func hasMoved(p product.Product, source *dataset.Group) bool {
	switch p := p.(type) {
	case *product.Container:
		original := &product.Container{Info: product.Info{Format: product.FormatHDF4, Source: source}}
		eos.AddParts(original)
		return len(original.Parts) > 0 && cf.PartsHaveMoved(p.Source, original)
	case *product.Swath:
		read := level1.Read
		if p.Level == product.Level2 {
			read = level2.Read
		}
		original, err := read(source, product.Options{})
		if err != nil || original.Lines != p.Lines || original.Pixels != p.Pixels {
			return false // there is nothing to compare, and validation will say why
		}
		sameTime := func(a, b time.Time) bool { return a.Sub(b).Abs() <= time.Millisecond }
		return !slices.EqualFunc(p.Times, original.Times, sameTime) || apart(p, original)
	case *product.Map:
		original, err := level3.ReadMap(source, product.Options{})
		if err != nil {
			return false
		}
		a, b := p.Bounds(), original.Bounds()
		const degrees = 1e-3
		return max(
			math.Abs(a.North-b.North), math.Abs(a.South-b.South), math.Abs(a.West-b.West), math.Abs(a.East-b.East),
		) > degrees
	}
	return false
}

// apart compares the positions on a lattice of nine pixels.
func apart(a, b *product.Swath) bool {
	if a.Positions == nil || b.Positions == nil {
		return false
	}
	// Level 1A may have been placed by another band's tie points.
	metres := map[bool]float64{true: 50e3, false: 10}[a.Level == product.Level1A]
	for i := range 9 {
		w := product.Window{Line: (a.Lines - 1) * (i / 3) / 2, Pixel: (a.Pixels - 1) * (i % 3) / 2, Lines: 1, Pixels: 1}
		var lat, lon [2]float32
		if errors.Join(a.Positions(lat[:1], lon[:1], w), b.Positions(lat[1:], lon[1:], w)) == nil &&
			mapproj.Distance(float64(lat[0]), float64(lon[0]), float64(lat[1]), float64(lon[1])) > metres {
			return true
		}
	}
	return false
}
