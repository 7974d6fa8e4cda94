package level3

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// BuildNASDAMap returns a map of OCTS data as one of NASDA's products, to be
// written as HDF4: a Binned Map if it is equirectangular, which takes the global
// grid of 4096 x 2048 cells with an edge at 20 W, and otherwise a Level-3 Map,
// which takes square cells. Its images read from the map when they are written.
//
// Values become bytes, 0 for no data. A field that is stored so keeps its bytes.
// Any other gets the usual scaling of its parameter, widened if need be to reach
// every value. It refuses another sensor, and a set of parameters or a unit that
// no such product has.
func BuildNASDAMap(m *product.Map, opts product.BuildOptions) (*dataset.Group, error) {
	b, err := nasda.NewBuilder(&m.Info, opts)
	if err != nil {
		return nil, err
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	if m.Grid.Kind == mapproj.Equirectangular {
		return buildBinnedMap(b, m)
	}
	return buildSceneMap(b, m)
}

// The grid of a Binned Map.
const (
	binnedMapRows, binnedMapCols = 2048, 4096
	binnedMapWest                = -20
	binnedMapStep                = 360.0 / binnedMapCols
)

func buildBinnedMap(b *nasda.Builder, m *product.Map) (*dataset.Group, error) {
	first, err := columnAt20West(m.Grid)
	if err != nil {
		return nil, err
	}
	images, err := newImages(m, nasda.BinnedMaps, "Binned Map", b.Warn)
	if err != nil {
		return nil, err
	}
	bins, err := binsUnder(m, images.fields[0])
	if err != nil {
		return nil, err
	}
	b.Mission(
		nasda.Identity{
			Name:  "L3BM" + images.Code + b.PeriodLetter(),
			Title: "OCTS Level-3 Binned Map Image",
			Suite: images.Suite,
		},
	)
	b.CompositeTimes(images.Suite)
	b.Text("Map Projection", "Equidistant Cylindrical")
	b.PositionUnits()
	b.Real("Northernmost Latitude", 90)
	b.Real("Southernmost Latitude", -90)
	b.Real("Westernmost Longitude", binnedMapWest)
	b.Real("Easternmost Longitude", binnedMapWest)
	b.Real("Latitude Step", binnedMapStep)
	b.Real("Longitude Step", binnedMapStep)
	b.Long("Data Bins", bins)
	b.Long("Number of Lines", binnedMapRows)
	b.Long("Number of Columns", binnedMapCols)
	b.Text("Parameter", images.Parameter, "Measure", "Mean", "Units", images.Parameters[0].Units)
	images.describeScaling(b)
	images.describeExtremes(b)
	b.Group("OCTS Level 3Binned Map Data", "Raster_Image_Data", images.arrays("l3bm_", first)...)
	return b.Finish(), nil
}

// columnAt20West returns the column that a Binned Map begins with.
func columnAt20West(g mapproj.Grid) (int, error) {
	const tolerance = 1e-3 // cells
	near := func(x, want float64) bool { return math.Abs(x-want) < tolerance*binnedMapStep }
	first := math.Round((binnedMapWest - g.X0 + g.DX/2) / binnedMapStep)
	isGlobal := near(g.DX*binnedMapCols, 360) && near(g.DY*binnedMapRows, 180) && near(g.Y0+g.DY/2, 90)
	isAligned := g.Rotation == 0 && near(g.X0+(first-0.5)*g.DX, binnedMapWest)
	if g.Rows != binnedMapRows || g.Cols != binnedMapCols || !isGlobal || !isAligned {
		return 0, fmt.Errorf(
			"NASDA's only equirectangular map is the globe in %d x %d cells from 20 W, "+
				"and this one of %d x %d cells is not on that grid; "+
				"mapping to HDF4 chooses it if no grid is asked for, and option Projected mercator, lcc or ps maps a region",
			binnedMapCols,
			binnedMapRows,
			g.Cols,
			g.Rows,
		)
	}
	return int(first), nil
}

// binsUnder counts the bins that lie under the centres of the filled cells. A
// map does not know how many its source had.
func binsUnder(m *product.Map, f *product.Field) (int, error) {
	grid, err := binning.NewGrid(binning.DefaultRows)
	if err != nil {
		return 0, err
	}
	g := m.Grid
	cell := 0
	bins := 0
	previous := uint32(0)
	err = scene.Visit(f.Values(), func(run []float32) error {
		for _, x := range run {
			if x == x {
				lat := g.Y0 - float64(cell/g.Cols)*g.DY
				lon := math.Remainder(g.X0+float64(cell%g.Cols)*g.DX, 360)
				if bin, _ := grid.Bin(lat, lon); bin != previous {
					bins, previous = bins+1, bin
				}
			}
			cell++
		}
		return nil
	})
	return bins, err
}

var projectionNames = map[mapproj.Kind]string{
	mapproj.Mercator:           "Mercator",
	mapproj.LambertConic:       "LCC",
	mapproj.PolarStereographic: "PS",
}

func buildSceneMap(b *nasda.Builder, m *product.Map) (*dataset.Group, error) {
	g := m.Grid
	if cells := float64(max(g.Rows, g.Cols)); cells > math.MaxInt16 {
		return nil, fmt.Errorf("NASDA's Level-3 Map has at most %d cells a side, not %.0f", math.MaxInt16, cells)
	} else if math.Abs(g.DX/g.DY-1)*cells > 0.01 {
		return nil, fmt.Errorf(
			"NASDA's Level-3 Map has square cells, and these are %.6g by %.6g m; "+
				"give option Resolution in place of option Size",
			g.DX, g.DY,
		)
	}
	cells, err := g.Locator()
	if err != nil {
		return nil, err
	}
	images, err := newImages(m, nasda.SceneMaps, "Level-3 Map", b.Warn)
	if err != nil {
		return nil, err
	}
	describeParent(b, images.MapContents)
	b.Corners(g.Rows, g.Cols, func(row, col int) mapproj.Position {
		lat, lon := cells.Centre(row, col)
		return mapproj.Position{Lat: lat, Lon: lon}
	})
	b.Text("Parameter", images.Parameter, "Units", images.Parameters[0].Units)
	b.Long("Number of Columns", g.Cols)
	b.Long("Number of Lines", g.Rows)
	b.Real("Pixel Spacing", g.DX)
	b.Text("Map Projection", projectionNames[g.Kind])
	b.Real("Reference Latitude", g.Lat1)
	if g.Kind == mapproj.LambertConic {
		b.Real("Reference Latitude 2", g.Lat2)
	}
	b.Real("Reference Longitude", math.Remainder(g.Lon0, 360))
	images.describeScaling(b)
	b.Group("OCTS Level 3Map Data", "Raster_Image_Data", images.arrays("map_", 0)...)
	b.Tilt()
	b.Group("Tick Mark", "Parameter", tickMarks(cells, g.Rows, g.Cols)...)
	root := b.Finish()
	return root, checkPlacement(root, g)
}

// describeParent adds what a Level-3 Map says of the one scene that it shows.
func describeParent(b *nasda.Builder, contents nasda.MapContents) {
	dataType := b.Info.Coverage
	if dataType != "LAC" && dataType != "RTC" {
		dataType = "LAC"
	}
	if dataType != b.Info.Coverage || !b.Info.Period.Start.IsZero() {
		b.Warn(
			fmt.Sprintf(
				`NASDA's Level-3 Map is of one LAC or RTC scene, so the title says %s; `+
					`the attributes named "octsconv ..." say what this one is of`,
				dataType,
			),
		)
	}
	b.Mission(nasda.Identity{
		Name:     "L3M" + contents.Code + dataType[:1],
		Title:    "OCTS Level-3 Map " + dataType + " Image",
		Suite:    contents.Suite,
		DataType: dataType,
	})
	b.SceneTimes()
	for name := range strings.SplitSeq("Parent Pixels per Scan Line,Parent Number of Scan Lines,Parent Lines per "+
		"Scan,Missing Frames", ",") {
		b.Inherit(dataset.NumberAttr[int32](name, 0))
	}
	if n := len(nasda.FlagSet(contents.Suite).Flags); n > 0 {
		b.Inherit(dataset.NumberAttr("Flag Percentages", make([]float32, n)...))
	}
}

// checkPlacement refuses a map that would be read back in another place: the
// layout has only corners to give a grid by, and no ellipsoid.
func checkPlacement(root *dataset.Group, g mapproj.Grid) error {
	const tolerance = 0.1 // cells
	read, err := readNASDAMap(root, product.Options{})
	if err != nil {
		return fmt.Errorf("the corners of NASDA's Level-3 Map cannot give this grid: %w", err)
	}
	for _, row := range slices.Compact([]int{0, g.Rows / 2, g.Rows - 1}) {
		for _, col := range slices.Compact([]int{0, g.Cols / 2, g.Cols - 1}) {
			y, x := read.Grid.Cell(g.Centre(row, col))
			if off := math.Hypot(y-float64(row), x-float64(col)); !(off <= tolerance) {
				return fmt.Errorf(
					"the corners of NASDA's Level-3 Map cannot give this grid: it would be read %.3g cells off; "+
						"map a smaller region, or write netCDF",
					off,
				)
			}
		}
	}
	return nil
}
