package station

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/product"
)

func isSeaBASS(path string) bool { return strings.EqualFold(filepath.Ext(path), ".sb") }

// seaBASSColumns puts the time and the position first, as SeaBASS spells them, in
// place of the user's columns of those names.
func (e *extraction) seaBASSColumns(columns []column) []column {
	ofPoint := func(name string, t table.Type, units string, cell func(extract.Point) table.Cell) column {
		c := table.Column{Name: name, Type: t, Units: units}
		return column{c, func(r row) table.Cell { return cell(e.Points.Point(r.point)) }}
	}
	var standard []column
	if e.Points.HasTimes() {
		standard = append(standard,
			ofPoint("date", table.String, "yyyymmdd", func(p extract.Point) table.Cell {
				if p.Time.IsZero() {
					return table.Cell{}
				}
				return table.Text(p.Time.Add(p.Span / 2).Format("20060102"))
			}),
			ofPoint("time", table.String, "hh:mm:ss", func(p extract.Point) table.Cell {
				if p.Time.IsZero() || p.Span >= 24*time.Hour {
					return table.Cell{}
				}
				return table.Text(p.Time.Add(p.Span / 2).Format(time.TimeOnly))
			}),
		)
	}
	standard = append(standard,
		ofPoint("lat", table.Float64, "degrees", func(p extract.Point) table.Cell { return table.Float(p.Lat) }),
		ofPoint("lon", table.Float64, "degrees", func(p extract.Point) table.Cell {
			return table.Float(math.Round(math.Remainder(p.Lon, 360)*1e9) / 1e9)
		}),
	)
	return append(standard, slices.DeleteFunc(columns, func(c column) bool { return hasName(standard, c.Name) })...)
}

// seaBASSHeader describes the points. What only their owner knows is copied from their own header, or is NA.
func (e *extraction) seaBASSHeader() []string {
	lines := []string{"data_file_name=" + filepath.Base(e.out.Path)}
	for name := range strings.FieldsSeq("investigators affiliations contact experiment cruise station " +
		"documents calibration_files data_status water_depth") {
		lines = append(lines, name+"="+cmp.Or(e.Points.Header[name], "NA"))
	}
	lines = append(lines, "data_type=matchup")
	if depth := e.Points.Header["measurement_depth"]; depth != "" {
		lines = append(lines, "measurement_depth="+depth)
	}
	var extent product.Extent
	var start, end time.Time
	for i := range e.Points.Len() {
		p := e.Points.Point(i)
		extent.Add(p.Lat, math.Remainder(p.Lon, 360))
		if p.Time.IsZero() {
			continue
		}
		if start.IsZero() || p.Time.Before(start) {
			start = p.Time
		}
		if last := p.Time.Add(max(0, p.Span-time.Second)); last.After(end) {
			end = last
		}
	}
	if !start.IsZero() {
		lines = append(lines,
			"start_date="+start.Format("20060102"),
			"end_date="+end.Format("20060102"),
			"start_time="+start.Format(time.TimeOnly)+"[GMT]",
			"end_time="+end.Format(time.TimeOnly)+"[GMT]",
		)
	}
	bounds, _ := extent.Bounds()
	return append(lines,
		fmt.Sprintf("north_latitude=%.5f[DEG]", bounds.North),
		fmt.Sprintf("south_latitude=%.5f[DEG]", bounds.South),
		fmt.Sprintf("east_longitude=%.5f[DEG]", bounds.East),
		fmt.Sprintf("west_longitude=%.5f[DEG]", bounds.West),
	)
}
