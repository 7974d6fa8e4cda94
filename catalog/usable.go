package catalog

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Share counts the pixels, cells or bins of a product that are centred in a region.
type Share struct {
	Inside int64 // land and cloud too
	Usable int64
}

// Fraction returns Usable / Inside, or 0 if nothing is inside.
func (s Share) Fraction() float64 { return float64(s.Usable) / float64(max(1, s.Inside)) }

// Usability says which pixels are usable: those that pass the screen and have a value of every parameter.
type Usability struct {
	// Params defaults to the product's chlorophyll or SST, or else its first parameter that is a quantity.
	Params []string
	// Screen defaults as [product.Screen.OrDefault] says.
	Screen product.Screen
}

// ErrNoParameters is the failure to count the usable pixels of a product that holds no quantity.
var ErrNoParameters = errors.New("the product has no parameters")

// batchLen pixels are read at a time.
const batchLen = 1 << 16

// Count returns the usable share of a product within a region, or of all of it if that is nil.
func (u Usability) Count(ctx context.Context, p product.Product, within *region.Region) (Share, error) {
	names := u.Params
	if len(names) == 0 {
		main, ok := mainParameter(p.Parameters())
		if !ok {
			return Share{}, ErrNoParameters
		}
		names = []string{main}
	}
	switch p := p.(type) {
	case *product.Swath:
		fields, err := u.screened(p, names)
		if err != nil {
			return Share{}, err
		}
		return countImage(ctx, p.Whole(), fields, p.Positions, within)
	case *product.Map:
		fields, err := product.Select(p.Fields, names)
		if err != nil {
			return Share{}, err
		}
		return countImage(ctx, p.Whole(), fields, func(lat, lon []float32, w product.Window) error {
			p.Grid.Positions(lat, lon, w.Line, w.Pixel, w.Lines, w.Pixels)
			return nil
		}, within)
	case *product.Bins:
		if _, err := product.Select(p.Fields, names); err != nil {
			return Share{}, err
		}
		return u.countBins(ctx, p, within)
	}
	return Share{}, ErrNoParameters
}

func mainParameter(all []product.Parameter) (string, bool) {
	for _, usual := range []string{"chlor_a", "sst", "sea_surface_temperature", ""} {
		i := slices.IndexFunc(all, func(p product.Parameter) bool {
			return strings.EqualFold(p.Name, usual) || usual == "" && !p.Categorical
		})
		if i >= 0 {
			return all[i].Name, true
		}
	}
	return "", false
}

func (u Usability) screened(s *product.Swath, names []string) ([]*product.Field, error) {
	selected, err := product.Select(s.Fields, names)
	if err != nil {
		return nil, err
	}
	if err := s.MissingFlags(); err != nil && !u.Screen.Mask.IsNone() {
		return nil, err
	}
	fields := make([]*product.Field, len(selected))
	for i, f := range selected {
		fields[i], err = s.Screened(f, u.Screen.OrDefault())
		if err != nil {
			return nil, err
		}
	}
	return fields, nil
}

func countImage(
	ctx context.Context, whole product.Window, fields []*product.Field,
	positions product.Positions, within *region.Region,
) (Share, error) {
	if within != nil && positions == nil {
		return Share{}, product.ErrNoPositions
	}
	size := min(max(batchLen, whole.Pixels), whole.Len())
	lat, lon, values := make([]float32, size), make([]float32, size), make([]float32, size)
	var candidates []int // of a strip: the pixels that are inside, and usable so far
	var share Share
	for w := range whole.Strips(batchLen) {
		if err := ctx.Err(); err != nil {
			return Share{}, err
		}
		if within != nil {
			if err := positions(lat[:w.Len()], lon[:w.Len()], w); err != nil {
				return Share{}, err
			}
		}
		candidates = candidates[:0]
		for i := range w.Len() {
			if within == nil || within.Contains(float64(lat[i]), float64(lon[i])) {
				candidates = append(candidates, i)
			}
		}
		share.Inside += int64(len(candidates))
		for _, f := range fields {
			if len(candidates) == 0 {
				break
			}
			if err := f.Read(values[:w.Len()], w); err != nil {
				return Share{}, err
			}
			candidates = slices.DeleteFunc(candidates, func(i int) bool { return math.IsNaN(float64(values[i])) })
		}
		share.Usable += int64(len(candidates))
	}
	return share, nil
}

// countBins compares the filled bins with all those of the grid.
func (u Usability) countBins(ctx context.Context, b *product.Bins, within *region.Region) (Share, error) {
	share := Share{Inside: binsWithin(b.Grid, within)}
	worst, limited := u.Screen.OrDefault().Limit()
	size := min(batchLen, b.Len())
	lat, lon, quality := make([]float64, size), make([]float64, size), make([]float64, size)
	for start := 0; start < b.Len(); start += batchLen {
		n := min(batchLen, b.Len()-start)
		if err := errors.Join(ctx.Err(), b.Centres(lat[:n], lon[:n], start)); err != nil {
			return Share{}, err
		}
		if b.Quality != nil && limited {
			if err := dataset.Read(quality[:n], b.Quality, dataset.Span(start, n)); err != nil {
				return Share{}, err
			}
		}
		for i := range n {
			if quality[i] <= float64(worst) && (within == nil || within.Contains(lat[i], lon[i])) {
				share.Usable++
			}
		}
	}
	return share, nil
}

func binsWithin(grid *binning.Grid, within *region.Region) int64 {
	if within == nil {
		return int64(grid.Bins())
	}
	var count int64
	for row := range grid.Rows() {
		lat, _ := grid.Centre(grid.RowStart(row))
		// Bin i of the row, from 0, is centred at column i.
		column := func(lon float64) float64 { return (lon+180)/360*float64(grid.RowBins(row)) - 0.5 }
		for _, span := range within.Spans(lat) {
			count += int64(math.Floor(column(span[1]))-math.Ceil(column(span[0]))) + 1
		}
	}
	return count
}
