package mapplan

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/resample"
)

// sharedGrid is the grid that some products share. It is chosen when the first of
// them is drawn, by which time all have been planned.
type sharedGrid struct {
	*planner
	sources  []product.Product
	optional bool // missing the region is no failure

	choose  func() error
	grid    mapproj.Grid
	omitted string
}

func (p *planner) newSharedGrid() *sharedGrid {
	s := &sharedGrid{planner: p}
	s.choose = sync.OnceValue(s.chooseGrid)
	return s
}

func (s *sharedGrid) draw(source product.Product) (*product.Map, error) {
	if err := s.choose(); err != nil {
		return nil, err
	}
	m, err := resample.Onto(source, s.grid, s.Options.Options)
	if err == nil && s.omitted != "" {
		m.Warn("the map leaves out " + s.omitted + "; option Bounds sets its region")
	}
	return m, err
}

func (s *sharedGrid) chooseGrid() (err error) {
	spec := s.Grid
	sized := spec.Cols != 0
	plain := !s.Projected && !sized && spec.Bounds == nil && spec.Lon0 == nil && spec.Resolution == resample.Resolution{}
	own, areMaps := commonGrid(s.sources)
	rows, areBins := finestRows(s.sources)
	nasda := s.format == write.HDF4
	switch {
	case plain && nasda && (areBins || areMaps && isGlobal(own)):
		s.grid = binnedMapGrid()
		return nil
	case plain && areMaps && (!nasda || own.Kind != mapproj.Equirectangular):
		s.grid = own
		return nil
	case s.Projected:
	case areMaps && own.Kind != mapproj.Equirectangular:
		spec = inProjection(spec, own.Projection)
	case nasda: // whose regional maps are all projected
		spec.Kind = mapproj.Mercator
	}
	data := resample.Globe(rows)
	if wholeGlobe := areBins && spec.Bounds == nil && spec.Kind == mapproj.Equirectangular &&
		(!s.Projected || sized); !wholeGlobe {
		data, err = survey(s.sources)
		if err != nil {
			return err
		}
	}
	s.grid, s.omitted, err = spec.Fit(data)
	if err != nil || data.Meets(s.grid) {
		return err
	}
	err = emptyRegion(data)
	if s.optional {
		return report.Skip(err)
	}
	return err
}

func emptyRegion(data *resample.Coverage) error {
	b, ok := data.Bounds()
	if !ok {
		return errors.New("the region is empty: there are no data at all")
	}
	return fmt.Errorf(
		"the region is empty: the data lie elsewhere, within option Bounds %.2f,%.2f,%.2f,%.2f",
		b.West, b.South, b.East, b.North,
	)
}

func survey(sources []product.Product) (*resample.Coverage, error) {
	all := new(resample.Coverage)
	for _, p := range sources {
		one, err := resample.Survey(p)
		if err != nil && len(sources) > 1 {
			err = fmt.Errorf("%s: %w", product.FileName(p), err)
		}
		if err != nil {
			return nil, err
		}
		all.Add(one)
	}
	return all, nil
}

// commonGrid returns the grid of the sources, if they are all maps on the same one.
func commonGrid(sources []product.Product) (mapproj.Grid, bool) {
	first, ok := sources[0].(*product.Map)
	if !ok {
		return mapproj.Grid{}, false
	}
	return first.Grid, !slices.ContainsFunc(sources, func(p product.Product) bool {
		m, ok := p.(*product.Map)
		return !ok || m.Grid != first.Grid
	})
}

// finestRows returns the most rows of bins among the sources, and whether they are all bins.
func finestRows(sources []product.Product) (int, bool) {
	rows := 1
	for _, p := range sources {
		b, ok := p.(*product.Bins)
		if !ok {
			return rows, false
		}
		rows = max(rows, b.Grid.Rows())
	}
	return rows, true
}

func isGlobal(g mapproj.Grid) bool {
	south, north, west, east := g.Bounds()
	return g.Kind == mapproj.Equirectangular && east-west == 360 && north-south > 179
}

// inProjection returns the request for a grid in a map's own projection.
func inProjection(spec resample.GridSpec, p mapproj.Projection) resample.GridSpec {
	spec.Kind, spec.Parallels = p.Kind, []float64{p.Lat1}
	if p.Kind == mapproj.LambertConic {
		spec.Parallels = append(spec.Parallels, p.Lat2)
	}
	if spec.Lon0 == nil {
		spec.Lon0 = &p.Lon0
	}
	return spec
}

// binnedMapGrid returns the cells of NASDA's Binned Map, one of which begins at
// 20 W. They run from the first that is centred east of the date line.
func binnedMapGrid() mapproj.Grid {
	const cell, westOf20W = 360.0 / 4096, 1820
	return mapproj.Grid{
		Projection: mapproj.Projection{Ellipsoid: mapproj.WGS84},
		Cols:       4096, Rows: 2048, DX: cell, DY: cell, X0: -20 - (westOf20W-0.5)*cell, Y0: 90 - cell/2,
	}
}
