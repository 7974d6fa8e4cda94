package mapplan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
	"github.com/octsconv/octsconv/resample"
)

// sharedGrid is the grid that some products share. It is chosen when the first of
// them is drawn, by which time all have been planned.
type sharedGrid struct {
	*planner
	sources  []*source
	optional bool // missing the region is no failure

	choose  func() error
	grid    mapproj.Grid
	omitted string

	emptySteps  []string // of a series, as they are reviewed
	firstReason string
}

func (p *planner) newSharedGrid() *sharedGrid {
	g := &sharedGrid{planner: p}
	g.choose = sync.OnceValue(g.chooseGrid)
	return g
}

func (g *sharedGrid) draw(own *source) (*product.Map, error) {
	if err := g.choose(); err != nil {
		return nil, err
	}
	m, err := g.onto(own, g.grid)
	if r := g.run.Where.Region; err == nil && r != nil && (!r.IsBox() || *g.Grid.Bounds != r.Bounds()) {
		m, err = resample.Clip(m, r)
	}
	if err == nil && g.omitted != "" {
		m.Warn("the map leaves out " + g.omitted + "; option Bounds sets its region")
	}
	return m, err
}

func (g *sharedGrid) mosaic(ctx context.Context) (*product.Map, error) {
	maps := make([]*product.Map, len(g.sources))
	for i, own := range g.sources {
		var err error
		maps[i], err = g.draw(own)
		if err != nil {
			return nil, err
		}
	}
	if g.run.Format().IsPicture() && !g.inColour() {
		maps = onlyShown(maps)
	}
	return resample.Mosaic(ctx, maps...)
}

// onlyShown returns the maps that have the parameter which a picture of them all shows.
// They keep just that and the overlays.
func onlyShown(maps []*product.Map) (shown []*product.Map) {
	var all product.Map
	for _, m := range maps {
		for _, f := range m.Fields {
			if all.Field(f.Name) == nil && !isOverlay(f) {
				all.Fields = append(all.Fields, f)
			}
		}
	}
	name := render.NewFigure(&all, render.Options{}).Param
	for _, m := range maps {
		if m.Field(name) == nil {
			continue
		}
		part := *m
		part.Fields = slices.DeleteFunc(slices.Clone(m.Fields), func(f *product.Field) bool {
			return f.Name != name && !isOverlay(f)
		})
		if len(all.Fields) > 1 {
			part.Warn(fmt.Sprintf("the picture shows %s; option Params chooses among %s",
				name, product.Summarise(product.Names(all.Fields))))
		}
		shown = append(shown, &part)
	}
	return shown
}

// checkSeries refuses steps that overlap in time, before any is surveyed.
func (g *sharedGrid) checkSeries() error {
	steps := make([]*product.Info, len(g.sources))
	for i, own := range g.sources {
		steps[i] = own.About()
	}
	err := product.CheckSteps(steps...)
	overlap, ok := errors.AsType[*product.OverlapError](err)
	if !ok {
		return err
	}
	first, second := g.sources[overlap.First], g.sources[overlap.Second]
	a, b := first.About(), second.About()
	remedy := "option Mosaic joins them on one map"
	switch {
	case a.Period.Kind != b.Period.Kind:
		remedy = "option Period picks one kind"
	case a.Sensor != b.Sensor || a.Platform != b.Platform:
		remedy = "option Sensor picks one sensor"
	case a.TimeOfDay != b.TimeOfDay:
		remedy = "option TimeOfDay picks one"
	case a.Suite != b.Suite:
		remedy = "option Params picks the parameters of one"
	}
	return fmt.Errorf("%s and %s: %w; %s", first.path, second.path, err, remedy)
}

// mostPictureCells bounds the sides of a picture's grid if the data choose its resolution.
const mostPictureCells = 8640

func (g *sharedGrid) chooseGrid() (err error) {
	if !g.Mosaic {
		if err := g.checkSeries(); err != nil {
			return err
		}
	}
	spec := g.Grid
	sized := spec.Cols != 0
	plain := !g.Projected && !sized && spec.Bounds == nil && spec.Lon0 == nil && spec.Resolution == resample.Resolution{}
	own, areMaps := commonGrid(g.sources)
	rows, areBins := finestRows(g.sources)
	format := g.run.Format()
	nasda := format == write.HDF4
	isFigure := format.IsPicture() && !g.run.Write.Figure.Bare
	if areMaps && !own.Even() && (isFigure || format == write.GeoTIFF) {
		plain = false // these need equal cells
	}
	switch {
	case plain && nasda && (areBins || areMaps && isGlobal(own)):
		g.grid = binnedMapGrid()
		return nil
	case plain && areMaps && (!nasda || suitsNASDA(own.Kind)):
		g.grid = own
		return nil
	case g.Projected:
	case areMaps && own.Kind != mapproj.Equirectangular && (!nasda || suitsNASDA(own.Kind)):
		spec = inProjection(spec, own.Projection)
	case nasda: // whose regional maps are all projected
		spec.Kind = mapproj.Mercator
	}
	data := resample.Globe(rows)
	wholeGlobe := areBins && spec.Bounds == nil && spec.Kind == mapproj.Equirectangular && (!g.Projected || sized)
	if wholeGlobe && plain {
		wholeGlobe, err = g.globeSuits(data, isFigure)
		if err != nil {
			return err
		}
	}
	if !wholeGlobe {
		data, err = survey(g.sources)
		if err != nil {
			return err
		}
	}
	if isFigure {
		g.grid, g.omitted, err = spec.FitWithin(data, mostPictureCells)
	} else {
		g.grid, g.omitted, err = spec.Fit(data)
	}
	if err != nil || data.Meets(g.grid) {
		return err
	}
	err = emptyRegion(data)
	if g.optional {
		return report.Skip(err)
	}
	return err
}

// globeSuits reports whether bins are best put on a map of the globe. They are
// not if that is past the limit, or if they would be a dot in a figure.
func (g *sharedGrid) globeSuits(globe *resample.Coverage, isFigure bool) (bool, error) {
	_, _, err := g.Grid.Fit(globe)
	fits := err == nil
	const dot = 0.01 // of the map's area
	isWide := func(s *source) bool {
		b, _ := s.Product.(*product.Bins)
		return float64(b.Len()) > 2*dot*float64(b.Grid.Bins())
	}
	if !isFigure || slices.ContainsFunc(g.sources, isWide) {
		return fits || isFigure, nil
	}
	data, err := survey(g.sources)
	if err != nil {
		return false, err
	}
	b, ok := data.Bounds()
	width := b.East - b.West
	if width < 0 {
		width += 360
	}
	return !ok || width*(b.North-b.South) > dot*360*180, nil
}

// suitsNASDA reports whether NASDA's Level-3 Map can be in a projection.
func suitsNASDA(k mapproj.Kind) bool {
	return k == mapproj.Mercator || k == mapproj.LambertConic || k == mapproj.PolarStereographic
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

func survey(sources []*source) (*resample.Coverage, error) {
	all := new(resample.Coverage)
	for _, p := range sources {
		one, err := resample.Survey(p.Product)
		if err != nil && len(sources) > 1 {
			err = fmt.Errorf("%s: %w", p.path, err)
		}
		if err != nil {
			return nil, err
		}
		all.Add(one)
	}
	return all, nil
}

// commonGrid returns the grid of the sources, if they are all maps on the same one.
func commonGrid(sources []*source) (mapproj.Grid, bool) {
	first, ok := sources[0].Product.(*product.Map)
	if !ok {
		return mapproj.Grid{}, false
	}
	return first.Grid, !slices.ContainsFunc(sources, func(p *source) bool {
		m, ok := p.Product.(*product.Map)
		return !ok || m.Grid != first.Grid
	})
}

// finestRows returns the most rows of bins among the sources, and whether they are all bins.
func finestRows(sources []*source) (int, bool) {
	rows := 1
	for _, p := range sources {
		b, ok := p.Product.(*product.Bins)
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
	spec.Kind = p.Kind
	switch {
	case p.Kind == mapproj.LambertConic:
		spec.Parallels = []float64{p.Lat1, p.Lat2}
	case p.Kind == mapproj.LambertAzimuthal:
		spec.Parallels = []float64{p.Lat0}
	case spec.TakesParallels():
		spec.Parallels = []float64{p.Lat1}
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
