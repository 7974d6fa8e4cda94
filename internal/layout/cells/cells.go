// Package cells shows swaths, bins and maps alike, as images whose cells have
// positions and areas. Bins are one line, with a cell for each filled bin.
//
// Areas are in steradians on a sphere, as CDO takes them. A cell belongs to a
// region if its centre does.
package cells

import (
	"context"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

const (
	// stripLen is about how many cells are read at a time.
	stripLen  = 1 << 16
	radPerDeg = math.Pi / 180
)

// Cover says which cells of a product lie in each of some regions.
type Cover struct {
	Strips []Strip
	// Cells counts those of the product in each region.
	Cells []int
	// Area is the area that values would take up in each region if nothing were missing.
	Area []float64
}

// Strip is a window to read, and the cells of each region in it.
type Strip struct {
	product.Window
	Runs [][]Run // for each region
}

// Run is cells of one area that follow each other among a strip's values.
type Run struct {
	Start, End int32
	Area       float32 // of each
}

// Find returns the cover of the regions. A nil region stands for all of a swath or
// a map, and for bins the globe.
func Find(ctx context.Context, p product.Product, regions []*region.Region) (*Cover, error) {
	c := &Cover{Cells: make([]int, len(regions)), Area: make([]float64, len(regions))}
	switch p := p.(type) {
	case *product.Map:
		return c, c.findInMap(ctx, p, regions)
	case *product.Bins:
		return c, c.findInBins(ctx, p, regions)
	case *product.Swath:
		if p.Positions != nil {
			return c, c.findInSwath(ctx, p, regions)
		}
	}
	return nil, product.ErrNoPositions
}

// add keeps a strip, narrowed to the cells that it needs, unless it has none.
func (c *Cover) add(s Strip) {
	width := int32(s.Pixels)
	left, right := width, int32(0)
	for i, runs := range s.Runs {
		for _, r := range runs {
			c.Cells[i] += int(r.End - r.Start)
			left = min(left, r.Start%width)
			right = max(right, (r.End-1)%width+1)
		}
	}
	if left >= right {
		return
	}
	for _, runs := range s.Runs {
		for k, r := range runs {
			start := r.Start/width*(right-left) + r.Start%width - left
			runs[k] = Run{start, start + r.End - r.Start, r.Area}
		}
	}
	s.Pixel += int(left)
	s.Pixels = int(right - left)
	c.Strips = append(c.Strips, s)
}

// areaOf returns the area of the cells that a region has.
func (c *Cover) areaOf(region int) float64 {
	var area float64
	for _, s := range c.Strips {
		for _, r := range s.Runs[region] {
			area += float64(r.End-r.Start) * float64(r.Area)
		}
	}
	return area
}

// LongestStrip returns the length of a buffer that holds any strip.
func (c *Cover) LongestStrip() int {
	longest := 0
	for _, s := range c.Strips {
		longest = max(longest, s.Len())
	}
	return longest
}

// Screened returns a product with the named parameters, and without what the screen leaves out.
// The zero Screen stands for the default mask and quality, as in binning; a swath
// that has no flags, and lacks none, then has only the quality limit.
func Screened(p product.Product, names []string, screen product.Screen) (product.Product, error) {
	asked := screen.Mask
	screen = screen.OrDefault()
	if s, ok := p.(*product.Swath); ok && asked.IsZero() && s.Flags == nil {
		if err := s.MissingFlags(); err != nil {
			return nil, err
		}
		screen.Mask = asked
	}
	return screen.Narrow(p, names)
}

// Fields returns the parameters of a product as images. Those of bins are their means.
func Fields(p product.Product) []*product.Field {
	switch p := p.(type) {
	case *product.Swath:
		return p.Fields
	case *product.Map:
		return p.Fields
	case *product.Bins:
		fields := make([]*product.Field, len(p.Fields))
		dims := []dataset.Dim{{Name: "line", Len: 1}, {Name: "bin", Len: p.Len()}}
		for i, f := range p.Fields {
			means := p.Mean(f)
			line := dataset.Compute(f.Name, dims, func(dst []float32, s dataset.Slab) error {
				return dataset.Read(dst, means, dataset.Span(s.Start[1], s.Len()))
			})
			fields[i] = product.NewField(f.Parameter, line)
		}
		return fields
	}
	return nil
}

// Positions returns the centres of a product's cells, or nil if it has none.
func Positions(p product.Product) product.Positions {
	switch p := p.(type) {
	case *product.Swath:
		return p.Positions
	case *product.Map:
		return func(lat, lon []float32, w product.Window) error {
			p.Grid.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
			return nil
		}
	case *product.Bins:
		return func(lat, lon []float32, w product.Window) error {
			north := make([]float64, w.Len())
			east := make([]float64, w.Len())
			err := p.Centres(north, east, w.Pixel)
			for i := range north {
				lat[i] = float32(north[i])
				lon[i] = float32(east[i])
			}
			return err
		}
	}
	return nil
}

// TypicalArea returns the area of a cell in the middle of a product, or NaN if that is not known.
func TypicalArea(p product.Product) (float64, error) {
	switch p := p.(type) {
	case *product.Bins:
		return 4 * math.Pi / float64(p.Grid.Bins()), nil
	case *product.Map:
		locator, err := p.Grid.Locator()
		if err != nil {
			return 0, err
		}
		return cellArea(locator, p.Grid.Rows/2, p.Grid.Cols/2), nil
	case *product.Swath:
		if p.Positions != nil {
			n, err := readNeighbourhood(p, product.Window{Line: p.Lines / 2, Lines: 1, Pixels: p.Pixels})
			if err != nil {
				return 0, err
			}
			return n.area(n.first + p.Pixels/2), nil
		}
	}
	return math.NaN(), nil
}
