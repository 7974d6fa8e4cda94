package seriesplan

import (
	"cmp"
	"io"
	"strings"

	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/series"
)

// column is a column of the table, and how a step fills it for a region.
type column struct {
	table.Column
	cell func(s *series.Step, region int) table.Cell
}

func columnsOf(t *series.Table) []column {
	ofStep := func(name string, kind table.Type, cell func(*series.Step) table.Cell) column {
		return column{table.Column{Name: name, Type: kind}, func(s *series.Step, _ int) table.Cell { return cell(s) }}
	}
	label := func(_ *series.Step, region int) table.Cell { return table.Text(t.Regions[region]) }
	columns := []column{
		{table.Column{Name: "region"}, label},
		ofStep("start", table.Timestamp, func(s *series.Step) table.Cell { return table.Time(s.Start) }),
		ofStep("end", table.Timestamp, func(s *series.Step) table.Cell { return table.Time(s.End) }),
	}
	for parameter := range t.Parameters {
		columns = append(columns, parameterColumns(t, parameter)...)
	}
	return append(columns,
		ofStep("sensor", table.String, func(s *series.Step) table.Cell { return table.Text(s.Sensor) }),
		ofStep("time_of_day", table.String, func(s *series.Step) table.Cell { return table.Text(string(s.TimeOfDay)) }),
		ofStep("source", table.String, func(s *series.Step) table.Cell {
			return table.Text(strings.Join(s.Sources, " "))
		}),
	)
}

func parameterColumns(t *series.Table, parameter int) []column {
	p := t.Parameters[parameter]
	of := func(suffix string, kind table.Type, units, what string, cell func(series.Stats) table.Cell) column {
		c := table.Column{Name: p.Name + suffix, Type: kind, Units: units, Description: p.LongName + ": " + what}
		return column{c, func(s *series.Step, region int) table.Cell {
			if stats, ok := s.Stats(region, parameter); ok {
				return cell(stats)
			}
			return table.Cell{}
		}}
	}
	float := func(suffix, units, what string, pick func(series.Stats) float64) column {
		return of(suffix, table.Float32, units, what, func(s series.Stats) table.Cell { return table.Float(pick(s)) })
	}
	columns := []column{
		float("_mean", p.Units, "area-weighted mean", func(s series.Stats) float64 { return s.Mean }),
		float("_median", p.Units, "area-weighted median", func(s series.Stats) float64 { return s.Median }),
		float("_stdev", p.Units, "area-weighted standard deviation", func(s series.Stats) float64 { return s.StdDev }),
	}
	if series.IsLogNormal(p) {
		columns = append(columns, float("_geomean", p.Units, "area-weighted geometric mean",
			func(s series.Stats) float64 { return s.GeometricMean }))
	}
	return append(columns,
		float("_coverage", "1", "fraction of the region with a value",
			func(s series.Stats) float64 { return s.Coverage }),
		of("_count", table.Int64, "", "pixels, bins or cells with a value",
			func(s series.Stats) table.Cell { return table.Int(s.Count) }),
	)
}

// write writes a row for each region and step, in that order.
func (o Output) write(w io.Writer, t *series.Table) error {
	columns := columnsOf(t)
	described := make([]table.Column, len(columns))
	for i, c := range columns {
		described[i] = c.Column
	}
	out, err := table.New(w, cmp.Or(table.FormatOf(o.Path), table.CSV), described, o.Attributes)
	if err != nil {
		return err
	}
	row := make([]table.Cell, len(columns))
	for region := range t.Regions {
		for _, step := range t.Steps {
			for i, c := range columns {
				row[i] = c.cell(step, region)
			}
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	return out.Close()
}
