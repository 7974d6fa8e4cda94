package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/octsconv/octsconv/atmosphere"
	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/job/report"
)

// AtmosphereOptions describe a path through the air, and what to compute of it.
type AtmosphereOptions struct {
	// Model is one of [atmosphere.StandardNames], by default us_standard. With a
	// Sounding it gives what that lacks.
	Model    string
	Sounding string           // the file of a radiosonde
	Cell     *atmosphere.Cell // a laboratory cell, in place of the air
	Layers   int              // 0 stands for 10
	Zenith   float64

	Lines           string // a HITRAN file; without one, only the continuum absorbs
	Rules           atmosphere.Rules
	Continuum       atmosphere.Continuum
	IntegrationStep float64

	// Wavenumbers, unless nil, asks for a spectrum. Otherwise the result is for the Bands, by default 9 to 12.
	Wavenumbers *atmosphere.Wavenumbers
	Bands       []int

	Surface    float64 // in K; 0 for the temperature of the lowest air
	Emissivity float64 // 0 stands for 1
	// Brightness asks for the surface behind these brightness temperatures: one for each band, or one for all.
	Brightness []float64

	Out       string    // a table (.csv, .parquet) or a plot (.png, .svg, .pdf)
	Plot      string    // a plot beside the table
	Table     io.Writer // gets the table as CSV if there is no Out; may be nil
	Overwrite bool
	// Attributes are what only the user knows, such as a licence. They become the metadata of a Parquet file.
	Attributes map[string]string
}

func (o *AtmosphereOptions) validate() error {
	switch {
	case o.Cell != nil && (o.Model != "" || o.Sounding != "" || o.Layers != 0 || o.Zenith != 0):
		return errors.New("option Cell cannot go with option Model, option Sounding, option Layers or option Zenith")
	case o.Wavenumbers != nil && (o.Bands != nil || o.Brightness != nil):
		return errors.New("option Wavenumbers cannot go with option Bands or option Brightness")
	case o.Surface != 0 && o.Brightness != nil:
		return errors.New("option Surface and option Brightness each follow from the other: give one")
	case len(o.Brightness) > 1 && len(o.Brightness) != len(o.bands()):
		return fmt.Errorf("option Brightness takes one value, or one for each of the %d bands", len(o.bands()))
	}
	_, err := o.ranges()
	return errors.Join(err, o.checkOutputs())
}

func (o *AtmosphereOptions) bands() []int {
	if o.Bands == nil {
		return []int{9, 10, 11, 12}
	}
	return o.Bands
}

// ranges returns the wavenumbers of the spectrum, or of each band.
func (o *AtmosphereOptions) ranges() ([]atmosphere.Wavenumbers, error) {
	if o.Wavenumbers != nil {
		return []atmosphere.Wavenumbers{*o.Wavenumbers}, o.Wavenumbers.Validate()
	}
	var ranges []atmosphere.Wavenumbers
	for _, number := range o.bands() {
		w, err := atmosphere.OCTSBand(number)
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, w)
	}
	return ranges, nil
}

// Atmosphere computes what the air does to the infrared radiance of the sea: a
// spectrum, or the thermal bands of OCTS. What the model lacks is a [report.Warning].
func (r Runner) Atmosphere(ctx context.Context, opts AtmosphereOptions) (report.Atmosphere, error) {
	if err := opts.validate(); err != nil {
		return report.Atmosphere{}, report.UsageError{Err: err}
	}
	c := newCollector[report.Record](r)
	a := &infrared{AtmosphereOptions: opts, emit: c.emit}
	err := checkTableAttributes(opts.Out, opts.Attributes, c.emit)
	if err == nil {
		err = a.run(ctx, r.DryRun)
	}
	a.result.Run, err = c.finish(err)
	return a.result, err
}

// infrared is one run of the model.
type infrared struct {
	AtmosphereOptions
	emit   func(report.Event)
	model  atmosphere.Model
	result report.Atmosphere
}

func (a *infrared) run(ctx context.Context, dryRun bool) error {
	// The outputs are checked first, so that one in the way does not waste the work.
	for _, plan := range a.plans() {
		if err := plan.Check(); err != nil {
			return err
		}
	}
	if err := a.buildModel(); err != nil {
		return err
	}
	ranges, err := a.ranges()
	if err != nil {
		return err
	}
	a.warnOfOmissions(ranges)
	if dryRun {
		for _, plan := range a.plans() {
			a.emit(report.Output{Paths: []string{plan.Path}, Status: report.Planned})
		}
		return nil
	}
	if a.Wavenumbers != nil {
		a.result.Spectrum, err = a.model.Spectrum(ctx, *a.Wavenumbers)
	} else {
		err = a.computeBands(ctx, ranges)
	}
	if err != nil {
		return err
	}
	return a.writeOutputs()
}

func (a *infrared) warn(subject string, texts ...string) {
	for _, text := range texts {
		a.emit(report.Warning{Subject: subject, Text: text})
	}
}

func (a *infrared) warnOfOmissions(ranges []atmosphere.Wavenumbers) {
	var notes report.Record
	for _, w := range ranges {
		notes.Warn(a.model.Omissions(w)...)
		// Below 4 um, by day, the sun's reflection rivals the sea's own radiance.
		const sunlitFrom = 2500
		if w.To > sunlitFrom && a.Cell == nil {
			notes.Warn("reflected sunlight is left out, so results above 2500 cm-1 (band 9) hold at night only")
		}
	}
	a.warn("", notes.Warnings...)
}

func (a *infrared) buildModel() error {
	a.model = atmosphere.Model{
		Rules:           a.Rules,
		Continuum:       a.Continuum,
		Zenith:          a.Zenith,
		Emissivity:      a.Emissivity,
		IntegrationStep: a.IntegrationStep,
	}
	lowest, err := a.buildLayers()
	if err != nil {
		return err
	}
	a.model.Surface = cmp.Or(a.Surface, lowest)
	if err := a.model.Validate(); err != nil {
		return report.UsageError{Err: err}
	}
	if a.Lines == "" {
		return nil
	}
	a.model.Lines, err = parseFile(a.Lines, atmosphere.ParseLines)
	if err == nil {
		a.warn(a.Lines, a.model.Lines.Warnings...)
	}
	return err
}

// buildLayers returns the temperature of the lowest air.
func (a *infrared) buildLayers() (float64, error) {
	if a.Cell != nil {
		layer, err := a.Cell.Layer()
		if err != nil {
			return 0, report.UsageError{Err: err}
		}
		a.model.Layers = []atmosphere.Layer{layer}
		a.result.Path = fmt.Sprintf("a cell at %g hPa and %g K", layer.Pressure, layer.Temperature)
		return layer.Temperature, nil
	}
	name := cmp.Or(a.Model, "us_standard")
	profile, err := atmosphere.Standard(name)
	if err != nil {
		return 0, report.UsageError{Err: err}
	}
	if a.Sounding != "" {
		sounding, err := parseFile(a.Sounding, atmosphere.ParseSounding)
		if err != nil {
			return 0, err
		}
		var completed string
		profile, completed = sounding.Over(profile)
		a.warn(a.Sounding, sounding.Warnings...)
		if a.Model == "" {
			a.warn(a.Sounding, completed+" are those of us_standard; option Model chooses another")
		}
		name = "a sounding under " + name
	}
	a.model.Layers, err = profile.Layers(cmp.Or(a.Layers, 10))
	if err != nil {
		return 0, report.UsageError{Err: err}
	}
	a.result.Path = fmt.Sprintf("%s in %d layers, %.2f g/cm2 of water, zenith angle %g°",
		name, len(a.model.Layers), atmosphere.WaterColumn(a.model.Layers), a.Zenith)
	return profile[0].Temperature, nil
}

func parseFile[T any](path string, parse func([]byte) (*T, error)) (*T, error) {
	data, err := textfile.Load(path)
	if err != nil {
		return nil, err
	}
	parsed, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parsed, nil
}

func (a *infrared) computeBands(ctx context.Context, ranges []atmosphere.Wavenumbers) error {
	for i, number := range a.bands() {
		means, err := a.model.Band(ctx, ranges[i])
		if err != nil {
			return err
		}
		band := report.Band{Number: number, Band: means, SurfaceK: a.model.Surface}
		if len(a.Brightness) > 0 {
			band.BrightnessK = a.Brightness[min(i, len(a.Brightness)-1)]
			band.SurfaceK, err = means.Surface(band.BrightnessK)
		} else {
			band.BrightnessK, err = means.Brightness(band.SurfaceK)
		}
		if err != nil {
			return fmt.Errorf("band %d: %w", number, err)
		}
		a.result.Bands = append(a.result.Bands, band)
	}
	return nil
}
