package cf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Interpret returns the maps or swaths that the CF conventions find in a netCDF
// file of no known layout, one for each time, and makes them its Parts. If there
// are none it returns the container, with a warning if its geolocation is in doubt.
func Interpret(c *product.Container) []product.Product {
	products, err := readForeign(c)
	if err != nil {
		c.Warn(fmt.Sprintf("its coordinates are not used, so it can be converted but not mapped: %v", err))
	}
	if err != nil || len(products) == 0 {
		return []product.Product{c}
	}
	for i, p := range products {
		p.About().Within = c
		c.Parts = append(c.Parts, product.Part{Name: "step " + strconv.Itoa(i+1), Product: p})
	}
	return products
}

func readForeign(c *product.Container) ([]product.Product, error) {
	x := newIndex(slices.Collect(c.Source.All())...)
	f, images, err := x.mainFrame()
	if f.y == nil {
		return nil, err
	}
	info := foreignInfo(c)
	x.warnOfOtherFrames(&info, f)
	if !f.hasAxes() {
		return x.readSwaths(info, f, images)
	}
	grid, order, err := x.readGrid(&info, f, x.mappingOf(images, f), false)
	if x.roles[f.y] == roleY {
		positions, _ := x.pair(images[0], roleLatitude, roleLongitude, 2)
		switch {
		case positions.y == nil || !hasDims(positions.y, f.rows, f.cols):
		case err != nil:
			info.Assume(fmt.Sprintf("The grid is read as a swath, by the position of each cell: %v.", err))
			return x.readSwaths(info, positions, images)
		default:
			// Positions of the cells' corners, which some files give, are 0.71 cells off.
			err = checkPositions(grid, order, positions, 0.75)
		}
	}
	if err != nil {
		return nil, err
	}
	noteBareCoordinates(&info, x, f)
	times, err := x.timeAxisOf(images, f)
	if err != nil {
		return nil, err
	}
	times.stated = statedPeriod(x.root.Attrs, times.steps())
	layers := x.readLayers(&info, images, []dataset.Dim{f.rows, f.cols, times.dim}, readForeignField)
	info.Level = product.Level3Mapped
	if times.clock == nil {
		info.Period = times.periodOf(interval{info.Start, info.End})
	}
	if err := describeAsNASA(&info, layers); err != nil {
		return nil, err
	}
	maps, err := mapsOf(info, grid, order, times, layers)
	if err != nil {
		return nil, err
	}
	products := make([]product.Product, len(maps))
	for i, m := range maps {
		linkQuality(m.Fields)
		products[i] = m
	}
	return products, nil
}

// foreignInfo returns what ACDD's global attributes say of a file.
func foreignInfo(c *product.Container) product.Info {
	attrs := c.Source.Attrs
	info := product.Info{
		Title:       globalText(attrs, "title", "Title"),
		Layout:      product.LayoutForeignCF,
		Format:      c.Format,
		Platform:    globalText(attrs, "platform", "platform_name", "satellite"),
		Sensor:      globalText(attrs, "instrument", "sensor", "sensor_name"),
		Start:       parseTime(globalText(attrs, "time_coverage_start", "start_time")),
		End:         parseTime(globalText(attrs, "time_coverage_end", "stop_time")),
		Synthetic:   c.Synthetic || scene.Synthetic(attrs) || attrs.Text("synthetic") == "true",
		History:     historyOf(attrs),
		Inherited:   historyOf(attrs),
		Assumptions: slices.Clip(c.Assumptions),
		Warnings:    slices.Clip(c.Warnings),
		Source:      c.Source,
	}
	// A merged product lists so many that no name or title could hold them.
	if strings.Count(info.Platform, ",") > 1 {
		info.Attrs.Set(texts("source_platforms", info.Platform)...)
		info.Platform = ""
	}
	if info.End.Before(info.Start) {
		info.End = info.Start
	}
	// These still hold for whatever is made of the data.
	for _, name := range []string{"institution", "references", "license", "acknowledgment", "acknowledgement"} {
		info.Attrs.Set(texts(name, attrs.Text(name))...)
	}
	return info
}

// warnOfOtherFrames names the arrays that have coordinates, and are not on the main grid.
func (x *index) warnOfOtherFrames(info *product.Info, main frame) {
	var others []string
	for _, v := range x.images {
		if f, err := x.frameOf(v); err != nil || f.y != nil && f != main {
			others = append(others, v.Name)
		}
	}
	if others != nil {
		info.Warn(fmt.Sprintf(
			"%s are not offered as parameters, as they do not lie on %q and %q", strings.Join(others, ", "),
			main.y.Name, main.x.Name,
		))
	}
}

func noteBareCoordinates(info *product.Info, x *index, f frame) {
	if x.roles[f.y] == roleLatitude && (f.y.Attrs.Text("units") == "" || f.x.Attrs.Text("units") == "") {
		info.Assume(fmt.Sprintf("%q and %q lack units; they are taken to be degrees north and east.", f.y.Name, f.x.Name))
	}
}

// defaultFills are what netCDF leaves where nothing was written, if a variable names no fill value. Bytes have none.
var defaultFills = map[dataset.Type]float64{
	dataset.Int16: -32767, dataset.Uint16: math.MaxUint16, dataset.Int32: -2147483647, dataset.Uint32: math.MaxUint32,
	dataset.Float32: 9.9692099683868690e+36, dataset.Float64: 9.9692099683868690e+36,
}

// readForeignField reads a variable by its attributes alone: its name says nothing of its units.
func readForeignField(v *dataset.Variable) (*product.Field, error) {
	f, err := scene.CFField(v.Name, v)
	if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), fmt.Sprintf("variable %q: ", v.Name)))
	}
	e := &f.Encoding
	if fill, ok := defaultFills[v.Type]; ok && !e.HasFill && f.Stored == v {
		e.Fill, e.HasFill = fill, true
	}
	stated := v.Attrs.Text("units")
	if _, known := units.Respell(stated); !known {
		f.Units, f.StandardName, f.Display = stated, "", product.Display{}
	}
	if stated == "" && !v.Attrs.Has("long_name") {
		f.LongName = v.Name // as xarray leaves an anomaly, which is no longer what its name says
	}
	if standard := v.Attrs.Text("standard_name"); standard != "" {
		f.StandardName = standard
	}
	if usual := product.Describe("chlor_a", "", f.Units); f.Units != "" && usual.StandardName == f.StandardName {
		f.Display = usual.Display
	}
	readCategories(f, v)
	f.Attrs.Set(texts("comment", v.Attrs.Text("comment"))...)
	f.Origin = v
	return f, nil
}

// readCategories marks a field whose values are codes or bits, and keeps their meanings.
func readCategories(f *product.Field, v *dataset.Variable) {
	for _, name := range []string{"flag_values", "flag_masks", "flag_meanings"} {
		if value, ok := v.Attrs.Get(name); ok {
			f.Attrs.Set(dataset.Attr{Name: name, Value: value})
			f.Categorical = true
		}
	}
	f.Categorical = f.Categorical || strings.HasSuffix(f.StandardName, "_flag")
}

// linkQuality grades fields by GHRSST's quality_level, which runs from 5 for the best
// down to 0, or by NASA's levels. quality_level_4um grades only fields that end alike.
func linkQuality(fields []*product.Field) {
	scene.LinkQuality(fields)
	for _, levels := range fields {
		suffix, ok := strings.CutPrefix(levels.Name, "quality_level")
		if !ok || !runsUpToBest(levels) {
			continue
		}
		levels.Categorical = true
		grades := gradesOf(levels, suffix)
		for _, f := range fields {
			if !f.Categorical && strings.HasSuffix(f.Name, suffix) && (f.Quality == nil || suffix != "") {
				f.Quality = grades
			}
		}
	}
}

// runsUpToBest reports whether levels are on GHRSST's scale, as far as their attributes say.
func runsUpToBest(levels *product.Field) bool {
	values := levels.Attrs.Floats("flag_values")
	meanings := strings.Fields(strings.ToLower(levels.Attrs.Text("flag_meanings")))
	bestFirst := len(meanings) > 0 && len(values) > 0 && values[0] == 0 &&
		(strings.Contains(meanings[0], "best") || strings.Contains(meanings[0], "excellent"))
	return !bestFirst && (values == nil || slices.Max(values) == bestGHRSST)
}

const bestGHRSST = 5

func gradesOf(levels *product.Field, suffix string) *product.Field {
	p := product.Parameter{
		Name:        "quality_grade" + suffix,
		LongName:    "Quality level from 0 for the best: 5 - " + levels.Name,
		Units:       "1",
		Categorical: true,
	}
	return product.NewField(p, scene.Convert(p.Name, levels.Values(), func(level float32) float32 {
		if level < 0 || level > bestGHRSST {
			return float32(math.NaN())
		}
		return bestGHRSST - level
	}))
}
