package drift

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/octsconv/octsconv/currents"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
)

// result is what one output holds.
type result struct {
	flows     []*currents.Flow
	vectors   []currents.Vector // of all the flows
	inputs    []string          // a name for each pass
	synthetic bool
	options   write.Options
}

func (r *result) add(flow *currents.Flow, passes ...*product.Info) {
	r.flows = append(r.flows, flow)
	r.vectors = append(r.vectors, flow.Vectors...)
	for _, info := range passes {
		r.synthetic = r.synthetic || info.Synthetic
		if name := strings.TrimSpace(info.Platform + " " + info.Sensor); name != "" && !slices.Contains(r.inputs, name) {
			r.inputs = append(r.inputs, name)
		}
	}
}

type format struct {
	name, extension string
	write           func(context.Context, *output.File, *result) error
	isFigure        bool
}

var formats = []format{
	{"netcdf", ".nc", writeNetCDF, false},
	{"csv", ".csv", tableWriter(table.CSV), false},
	{"parquet", ".parquet", tableWriter(table.Parquet), false},
	{"geojson", ".geojson", writeGeoJSON, false},
	{"png", ".png", figureWriter(render.PNG), true},
	{"svg", ".svg", figureWriter(render.SVG), true},
	{"pdf", ".pdf", figureWriter(render.PDF), true},
}

// Formats lists the names of the formats.
func Formats() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// FormatOf returns the name of the format that a path's extension stands for, or "".
func FormatOf(path string) string {
	for _, f := range formats {
		if strings.EqualFold(filepath.Ext(path), f.extension) {
			return f.name
		}
	}
	return ""
}

// formatNamed takes one of [Formats].
func formatNamed(name string) format { return formats[slices.Index(Formats(), name)] }

func (f format) writeTo(ctx context.Context, plan *output.Plan, r *result) error {
	return plan.Write(func(file *output.File) error { return f.write(ctx, file, r) })
}

// quantity is a number that every vector has.
type quantity struct {
	name, longName, units, standardName string
	of                                  func(currents.Vector) float64
}

// quantities begins with the position.
var quantities = []quantity{
	{"lat", "Latitude", "degrees_north", "latitude", func(v currents.Vector) float64 { return v.Lat }},
	{"lon", "Longitude", "degrees_east", "longitude", func(v currents.Vector) float64 { return v.Lon }},
	{
		"u", "Eastward surface velocity", "m s-1", "surface_eastward_sea_water_velocity",
		func(v currents.Vector) float64 { return v.U },
	},
	{
		"v", "Northward surface velocity", "m s-1", "surface_northward_sea_water_velocity",
		func(v currents.Vector) float64 { return v.V },
	},
	{"correlation", "Correlation at the peak", "1", "", func(v currents.Vector) float64 { return v.Correlation }},
	{"speed", "Surface speed", "m s-1", "sea_water_speed", currents.Vector.Speed},
	{
		"direction", "Direction in which the water goes, clockwise from north", "degree",
		"sea_water_velocity_to_direction", currents.Vector.Direction,
	},
}

func tableWriter(kind table.Format) func(context.Context, *output.File, *result) error {
	return func(_ context.Context, file *output.File, r *result) error {
		var columns []table.Column
		for _, q := range quantities {
			columns = append(columns, table.Column{Name: q.name, Type: table.Float32, Units: q.units, Description: q.longName})
		}
		columns = append(columns,
			table.Column{Name: "start", Type: table.Timestamp, Description: "Time of the first pass"},
			table.Column{Name: "end", Type: table.Timestamp, Description: "Time of the second pass"})
		w, err := table.New(file, kind, columns, r.options.Attributes)
		if err != nil {
			return err
		}
		var row []table.Cell
		for _, v := range r.vectors {
			row = row[:0]
			for _, q := range quantities {
				row = append(row, table.Float(q.of(v)))
			}
			if err := w.Write(append(row, table.Time(v.Start), table.Time(v.End))); err != nil {
				return err
			}
		}
		return w.Close()
	}
}

// writeGeoJSON writes a point for each vector, which QGIS can draw as an arrow from its speed and direction.
func writeGeoJSON(_ context.Context, file *output.File, r *result) error {
	rounded := func(x float64) float64 { return math.Round(x*1e6) / 1e6 }
	collection := geojson.NewFeatureCollection()
	if r.synthetic {
		collection.ExtraMembers = geojson.Properties{"synthetic": true}
	}
	for _, v := range r.vectors {
		feature := geojson.NewFeature(orb.Point{rounded(v.Lon), rounded(v.Lat)})
		for _, q := range quantities {
			feature.Properties[q.name] = rounded(q.of(v))
		}
		feature.Properties["start"] = v.Start.UTC()
		feature.Properties["end"] = v.End.UTC()
		collection.Append(feature)
	}
	return json.NewEncoder(file).Encode(collection)
}

// mostArrows is about the number that a figure can show apart.
const mostArrows = 1600

func figureWriter(kind render.Format) func(context.Context, *output.File, *result) error {
	return func(ctx context.Context, file *output.File, r *result) error {
		flow := r.flows[0]
		tracer := *flow.Tracer
		tracer.End = flow.End
		figure := render.NewFigure(&tracer, r.options.Figure)
		figure.Warn = r.options.Warn
		figure.Arrows.Units = "m s-1"
		shown := thinned(flow)
		for _, v := range shown {
			figure.Arrows.Vectors = append(figure.Arrows.Vectors, render.Arrow{Lat: v.Lat, Lon: v.Lon, East: v.U, North: v.V})
		}
		if len(shown) < len(flow.Vectors) {
			figure.Warn(fmt.Sprintf("the figure shows %d of the %d vectors, evenly spaced", len(shown), len(flow.Vectors)))
		}
		return figure.Write(ctx, file, kind)
	}
}

// thinned returns the first vector in each of about mostArrows squares of the grid.
func thinned(flow *currents.Flow) []currents.Vector {
	grid := flow.Tracer.Grid
	side := math.Sqrt(float64(grid.Rows*grid.Cols) / mostArrows)
	locator, err := grid.Locator()
	if err != nil || side <= float64(flow.Options.Step) {
		return flow.Vectors
	}
	side = math.Ceil(side/float64(flow.Options.Step)) * float64(flow.Options.Step)
	taken := map[[2]int]bool{}
	return slices.DeleteFunc(slices.Clone(flow.Vectors), func(v currents.Vector) bool {
		row, col := locator.Cell(v.Lat, v.Lon)
		square := [2]int{int((row + 0.25) / side), int((col + 0.25) / side)}
		wasTaken := taken[square]
		taken[square] = true
		return wasTaken
	})
}
