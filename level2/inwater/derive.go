package inwater

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// Options steer [Derive]. The zero Options give every parameter of [R2022].
type Options struct {
	Coefficients Coefficients
	// Params names the parameters to derive; none for all.
	Params []string
}

// ErrUnsuited is matched by the error for a product of another sensor, or without the bands that the algorithms need.
var ErrUnsuited = errors.New("no in-water algorithm suits the product")

type unsuitedError string

func (e unsuitedError) Error() string { return string(e) }

func (unsuitedError) Is(target error) bool { return target == ErrUnsuited }

func unsuitedf(format string, args ...any) error { return unsuitedError(fmt.Sprintf(format, args...)) }

// Check returns the error that [Derive] would give for a product's description. It reads no pixel.
func Check(p product.Product, o Options) error {
	_, err := newDerivation(p, o)
	return err
}

// Derive returns a product of the same kind and geometry, with the parameters of
// the algorithms in place of its own. It needs remote-sensing reflectances, named
// like Rrs_443, or normalised water-leaving radiances, named like nLw_443. A
// parameter whose bands are missing is left out, with a warning.
//
// A swath keeps its flags, and gains CHLFAIL if it has that flag. Bins get the
// value of their mean reflectances, with no variance; a bin for which a formula
// fails is left out. Values are computed as they are read, so the product's
// file must stay open.
func Derive(p product.Product, o Options) (product.Product, error) {
	d, err := newDerivation(p, o)
	if err != nil {
		return nil, err
	}
	switch p := p.(type) {
	case *product.Swath:
		return d.swath(p)
	case *product.Bins:
		return d.bins(p)
	case *product.Map:
		return d.mapped(p)
	}
	return nil, ErrUnsuited // a container has no parameters, so it does not get here
}

// derivation is the formulas that a product has the bands for.
type derivation struct {
	*spectra
	coefficients Coefficients
	chosen       []Formula
	leftOut      []string // each with its reason
}

func newDerivation(p product.Product, o Options) (*derivation, error) {
	s, err := findSpectra(p)
	if err != nil {
		return nil, err
	}
	all, err := s.formulas(o.Coefficients)
	if err != nil {
		return nil, err
	}
	d := &derivation{spectra: s, coefficients: o.Coefficients}
	wanted, err := product.Select(all, o.Params)
	if err != nil {
		return nil, err
	}
	for _, f := range wanted {
		if names := s.lacking(f); names != nil {
			d.leftOut = append(d.leftOut, fmt.Sprintf("%s needs %s", f.Name, strings.Join(names, " and ")))
		} else {
			d.chosen = append(d.chosen, f)
		}
	}
	if d.chosen == nil || o.Params != nil && d.leftOut != nil {
		return nil, unsuitedf("it lacks bands: %s", strings.Join(d.leftOut, "; "))
	}
	if s.kd2 == (quartic{}) && o.Params == nil {
		d.leftOut = append(d.leftOut, "Kd_490 has no coefficients for "+s.name)
	}
	return d, nil
}

// describe returns the description of the result. For a composite, means names what the formulas are applied to.
func (d *derivation) describe(from *product.Info, means string) product.Info {
	names := strings.Join(product.Names(d.chosen), ", ")
	step := fmt.Sprintf("derived %s with the %s coefficients for %s", names, d.coefficients, d.name)
	if means != "" {
		step += ", from " + means
	}
	info := from.Derive(from.Level, step)
	info.Suite = "OC"
	info.Attrs.SetText("coefficients", d.coefficients.String())
	for _, f := range d.chosen {
		info.Attrs.SetText(f.Name+"_algorithm", f.Algorithm+"; from "+strings.Join(d.inputs(f), ", "))
	}
	if status := from.Attrs.Text("processing_status"); status != "" {
		info.Attrs.SetText("processing_status", status)
	}
	guess := func(text string) {
		info.Warn(text)
		info.Assume(strings.ToUpper(text[:1]) + text[1:] + ".")
	}
	if means != "" {
		guess("the formulas are applied to " + means + ", which does not give the mean of their values in each pixel")
	}
	if d.blackRed && slices.ContainsFunc(d.chosen, func(f Formula) bool { return slices.Contains(f.bands, red) }) {
		guess("the product has no red band, so chlor_a takes that reflectance as 0, which raises it by a few percent " +
			"in clear water")
	}
	if d.leftOut != nil {
		info.Warn("left out: " + strings.Join(d.leftOut, "; "))
	}
	d.describeFluxes(&info)
	return info
}

func (d *derivation) describeFluxes(info *product.Info) {
	var fluxes []string
	for b, source := range d.sources {
		// NASDA's formulas take radiances, and NASA's reflectances.
		if source.name != "" && source.isRadiance != (d.coefficients == NASDA) {
			fluxes = append(fluxes, fmt.Sprintf("%.2f for %s", d.bands[b].flux, source.name))
		}
	}
	if fluxes != nil && !d.ownFlux {
		info.Assume("nLw is Rrs times a solar flux, in mW cm^-2 um^-1, of " + strings.Join(fluxes, ", ") + ".")
	}
}

func (d *derivation) fields(from []*product.Field) []*product.Field {
	parameters := make([]*dataset.Variable, len(from))
	for i, f := range from {
		parameters[i] = f.Values()
	}
	fields := make([]*product.Field, len(d.chosen))
	for i, f := range d.chosen {
		fields[i] = product.NewField(f.Parameter, d.variable(f, parameters))
	}
	return fields
}

func (d *derivation) mapped(from *product.Map) (*product.Map, error) {
	if err := from.Check(); err != nil {
		return nil, err
	}
	return &product.Map{
		Info:   d.describe(&from.Info, "the reflectances of map cells"),
		Grid:   from.Grid,
		Fields: d.fields(from.Fields),
		Misfit: from.Misfit,
	}, nil
}
