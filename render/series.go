package render

import (
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/series"
)

// SeriesPlots returns a plot of each parameter of a table against time: its mean, with a
// line for each region and sensor, through the middle of each step.
func SeriesPlots(t *series.Table) []Plot {
	var sensors []string
	sensorOf := func(s *series.Step) string {
		if s.TimeOfDay == product.Nighttime {
			return strings.TrimSpace(s.Sensor + " night")
		}
		return s.Sensor
	}
	for _, s := range t.Steps {
		if !slices.Contains(sensors, sensorOf(s)) {
			sensors = append(sensors, sensorOf(s))
		}
	}
	plots := make([]Plot, len(t.Parameters))
	for parameter, p := range t.Parameters {
		plot := &plots[parameter]
		plot.Title = p.LongName + ": area-weighted mean"
		plot.Y.Label = AxisLabel(product.Parameter{Name: p.Name, Units: p.Units})
		for region, label := range t.Regions {
			for _, sensor := range sensors {
				line := Series{Label: label, Style: LineAndDots}
				if len(sensors) > 1 {
					line.Label += ", " + sensor
				}
				for _, s := range t.Steps {
					if stats, ok := s.Stats(region, parameter); ok && sensorOf(s) == sensor && !s.Start.IsZero() {
						line.Times = append(line.Times, s.Middle())
						line.Y = append(line.Y, stats.Mean)
						plot.Synthetic = plot.Synthetic || s.Synthetic
					}
				}
				if slices.ContainsFunc(line.Y, func(y float64) bool { return !math.IsNaN(y) }) {
					plot.Series = append(plot.Series, line)
				}
			}
		}
	}
	return plots
}
