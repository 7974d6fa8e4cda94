// Package series summarises products over regions, for time series.
//
// A [Summariser] gives the area-weighted statistics of a swath, bins or a map in each
// of its regions. A pixel, bin or cell counts whole if its centre is in the region, and
// weighs its area on a sphere, as in CDO's fldmean after sellonlatbox. The job
// package makes a table and a plot of them for an archive.
package series

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/cells"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Stats describe the values x of one parameter in one region, each weighted by its area w.
// All but Count and Coverage are NaN if there is none.
type Stats struct {
	Count int     // of the pixels, bins or cells that have a value
	Mean  float64 // Σwx / Σw
	// Median has half of the area below it. If two values have, it is midway between them.
	Median float64
	// StdDev is the spread over the region, sqrt(Σw(x - Mean)² / Σw), and not the error of the mean.
	StdDev float64
	// GeometricMean is exp(Σw ln x / Σw) over the values above zero, if [IsLogNormal]; otherwise NaN.
	GeometricMean float64
	// Coverage is Σw over the area of the region, land included: from 0 to 1.
	Coverage float64
}

// IsLogNormal reports whether a parameter varies by factors, as pigments and
// attenuation do, so that its geometric mean is of use.
func IsLogNormal(p product.Parameter) bool { return p.Display.Log || matchup.LogNormal(p) }

// Options say what to summarise. The zero Options take every parameter that is
// not categorical, under the default mask and quality limit, as binning does.
type Options struct {
	// Parameters are picked as [product.Select] picks them.
	Parameters []string
	product.Screen
}

// Summary is what one product holds in the regions.
type Summary struct {
	Parameters []product.Parameter
	Stats      [][]Stats // for each region, of each of the Parameters
	Cells      []int     // for each region, how many pixels, filled bins or cells the product has there
	Warnings   []string  // of what the mask leaves out unasked
}

// Summariser summarises products over some regions. It is safe for concurrent use, and
// remembers which cells of a map's grid lie in the regions. Its memory does not grow with use.
type Summariser struct {
	regions []*region.Region

	mu    sync.Mutex
	grid  mapproj.Grid
	cover *cells.Cover // of grid; nil before the first map
}

// New returns a summariser of those regions. Without any, it has one: all of each
// swath or map, and for bins the globe.
func New(regions ...*region.Region) *Summariser {
	if len(regions) == 0 {
		return &Summariser{regions: []*region.Region{nil}}
	}
	return &Summariser{regions: slices.Clone(regions)}
}

// Summarise reads the parts of a product that lie in the regions. The values of bins are their means.
func (s *Summariser) Summarise(ctx context.Context, p product.Product, o Options) (*Summary, error) {
	cover, fields, warnings, err := s.prepare(ctx, p, o)
	if err != nil {
		return nil, err
	}
	summary := &Summary{Stats: make([][]Stats, len(s.regions)), Cells: slices.Clone(cover.Cells), Warnings: warnings}
	for _, f := range fields {
		if f.Categorical && slices.Contains(o.Parameters, f.Name) {
			return nil, fmt.Errorf("%s holds codes, which have no mean; "+
				"count a code with option Calc, as in 'n=%[1]s==0'", f.Name)
		} else if f.Categorical {
			continue
		}
		stats, err := summarise(ctx, f, cover)
		if err != nil {
			return nil, err
		}
		summary.Parameters = append(summary.Parameters, f.Parameter)
		for i := range stats {
			summary.Stats[i] = append(summary.Stats[i], stats[i])
		}
	}
	return summary, nil
}

func (s *Summariser) prepare(
	ctx context.Context, whole product.Product, o Options,
) (cover *cells.Cover, fields []*product.Field, warnings []string, err error) {
	if cells.Positions(whole) == nil {
		return nil, nil, nil, product.ErrNoPositions
	}
	p, err := cells.Screened(whole, o.Parameters, o.Screen)
	if err != nil {
		return nil, nil, nil, err
	}
	cover, err = s.coverOf(ctx, p)
	return cover, cells.Fields(p), p.About().Warnings[len(whole.About().Warnings):], err
}

func (s *Summariser) coverOf(ctx context.Context, p product.Product) (*cells.Cover, error) {
	m, ok := p.(*product.Map)
	if !ok {
		return cells.Find(ctx, p, s.regions)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cover == nil || s.grid != m.Grid {
		cover, err := cells.Find(ctx, m, s.regions)
		if err != nil {
			return nil, err
		}
		s.grid = m.Grid
		s.cover = cover
	}
	return s.cover, nil
}

// summarise returns the statistics of a field in each region.
func summarise(ctx context.Context, f *product.Field, cover *cells.Cover) ([]Stats, error) {
	samples := make([]sample, len(cover.Cells))
	defer func() {
		for i := range samples {
			samples[i].release()
		}
	}()
	buffer := scratch.Get[float32](cover.LongestStrip())
	defer buffer.Release()
	for _, strip := range cover.Strips {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := f.Read(buffer.Values[:strip.Len()], strip.Window); err != nil {
			return nil, err
		}
		for i, runs := range strip.Runs {
			for _, run := range runs {
				samples[i].add(buffer.Values[run.Start:run.End], run.Area)
			}
		}
	}
	stats := make([]Stats, len(samples))
	for i := range samples {
		stats[i] = samples[i].stats(cover.Area[i], IsLogNormal(f.Parameter))
	}
	return stats, nil
}
