package job

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/octsconv/octsconv/atmosphere"
	"github.com/octsconv/octsconv/internal/container/table"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/render"
)

const spectralRadiance = "W cm-2 sr-1 (cm-1)-1"

func isPlot(path string) bool {
	_, err := render.FormatOf(path)
	return err == nil
}

func (o *AtmosphereOptions) checkOutputs() error {
	switch {
	case o.Out != "" && table.FormatOf(o.Out) == "" && !isPlot(o.Out):
		return fmt.Errorf("atmosphere writes .csv, .parquet, .png, .svg or .pdf, not %s", o.Out)
	case o.Plot != "" && !isPlot(o.Plot):
		return fmt.Errorf("a plot is .png, .svg or .pdf, not %s", o.Plot)
	case o.Wavenumbers == nil && (isPlot(o.Out) || o.Plot != ""):
		return errors.New("a plot shows a spectrum, and needs option Wavenumbers")
	}
	return nil
}

func (o *AtmosphereOptions) plans() []*output.Plan {
	var plans []*output.Plan
	for _, path := range []string{o.Out, o.Plot} {
		if path != "" {
			plans = append(plans, &output.Plan{Path: path, Inputs: []string{o.Lines, o.Sounding}, Overwrite: o.Overwrite})
		}
	}
	return plans
}

func (a *infrared) writeOutputs() error {
	if a.Out == "" && a.Table != nil {
		if err := a.writeTable(a.Table, table.CSV); err != nil {
			return err
		}
	}
	for _, plan := range a.plans() {
		err := plan.Write(func(file *output.File) error {
			if format, err := render.FormatOf(plan.Path); err == nil {
				return render.WritePlots(file, format, a.plots()...)
			}
			return a.writeTable(file, table.FormatOf(plan.Path))
		})
		if err != nil {
			return err
		}
		a.emit(report.Output{Paths: []string{plan.Path}, Status: report.Written})
	}
	return nil
}

func (a *infrared) writeTable(w io.Writer, format table.Format) error {
	columns := a.columns()
	t, err := table.New(w, format, columns, a.Attributes)
	if err != nil {
		return err
	}
	write := func(first table.Cell, groups ...[]float64) error {
		row := []table.Cell{first}
		for _, numbers := range groups {
			for _, x := range numbers {
				row = append(row, table.Float(x))
			}
		}
		return t.Write(row)
	}
	for _, b := range a.result.Bands {
		err := write(table.Int(b.Number), []float64{b.Transmittance, b.BrightnessK, b.SurfaceK, b.UpEmission, b.DownEmission})
		if err != nil {
			return err
		}
	}
	for _, s := range a.result.Spectrum {
		wavenumber := table.Float(math.Round(s.Wavenumber*1e8) / 1e8)
		terms := []float64{s.Transmittance, s.SurfaceTerm, s.UpEmission, s.DownEmission}
		if err := write(wavenumber, terms, s.UpWeights, s.DownWeights); err != nil {
			return err
		}
	}
	return t.Close()
}

func (a *infrared) columns() []table.Column {
	number := func(name, units string) table.Column {
		return table.Column{Name: name, Type: table.Float32, Units: units}
	}
	up, down := number("up_emission", spectralRadiance), number("down_emission", spectralRadiance)
	if a.Wavenumbers == nil {
		return []table.Column{
			{Name: "band", Type: table.Int64},
			number("transmittance", "1"), number("brightness_K", "K"), number("surface_K", "K"), up, down,
		}
	}
	columns := []table.Column{
		{Name: "wavenumber", Type: table.Float64, Units: "cm-1"},
		number("transmittance", "1"), number("surface_term", spectralRadiance), up, down,
	}
	for _, way := range []string{"up", "down"} {
		for i := range a.model.Layers {
			columns = append(columns, number(fmt.Sprintf("%s_weight_%d", way, i+1), "1"))
		}
	}
	return columns
}

// plots returns the transmittance, the radiances, and for layered air the weighting functions.
func (a *infrared) plots() []render.Plot {
	curve := func(label string, of func(atmosphere.Sample) float64) render.Series {
		series := render.Series{Label: label}
		for _, s := range a.result.Spectrum {
			series.X = append(series.X, s.Wavenumber)
			series.Y = append(series.Y, of(s))
		}
		return series
	}
	const milliwattsPerSquareMetre = 1e7 // in a W/cm2
	radiance := func(label string, of func(atmosphere.Sample) float64) render.Series {
		return curve(label, func(s atmosphere.Sample) float64 { return milliwattsPerSquareMetre * of(s) })
	}
	wavenumber := render.Axis{Label: "Wavenumber (cm⁻¹)"}
	title := a.result.Path
	if a.model.Lines == nil {
		title += "; no lines"
	}
	plots := []render.Plot{{
		Title:  title,
		X:      wavenumber,
		Y:      render.Axis{Label: "Transmittance", Max: 1},
		Series: []render.Series{curve("", func(s atmosphere.Sample) float64 { return s.Transmittance })},
	}, {
		X: wavenumber,
		Y: render.Axis{Label: "Radiance (mW m⁻² sr⁻¹ cm)"},
		Series: []render.Series{
			radiance("Surface term", func(s atmosphere.Sample) float64 { return s.SurfaceTerm }),
			radiance("Upward emission", func(s atmosphere.Sample) float64 { return s.UpEmission }),
			radiance("Downward emission", func(s atmosphere.Sample) float64 { return s.DownEmission }),
		},
	}}
	if len(a.model.Layers) > 1 {
		plots = append(plots, a.weightsPlot())
	}
	return plots
}

// weightsPlot shows the upward weighting functions at a few evenly spaced wavenumbers.
func (a *infrared) weightsPlot() render.Plot {
	plot := render.Plot{X: render.Axis{Label: "Upward weight of the layer"}, Y: render.Axis{Label: "Height (km)"}}
	spectrum := a.result.Spectrum
	curves := min(4, len(spectrum))
	for i := range curves {
		s := spectrum[i*(len(spectrum)-1)/max(curves-1, 1)]
		series := render.Series{Label: fmt.Sprintf("%.6g cm⁻¹", s.Wavenumber), X: s.UpWeights, Style: render.LineAndDots}
		for _, layer := range a.model.Layers {
			series.Y = append(series.Y, layer.Height)
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}
