package calc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Conversion asks for a parameter in other units.
type Conversion struct {
	Param string // as [product.Select] takes it
	Units string // as UDUNITS spells them
}

// shortUnits are what people write for temperatures, and UDUNITS reads as coulombs and farads.
var shortUnits = map[string]string{"C": "degC", "F": "degF"}

// ParseConversion reads PARAM=UNITS.
func ParseConversion(text string) (Conversion, error) {
	param, given, _ := strings.Cut(text, "=")
	param, given = strings.TrimSpace(param), strings.TrimSpace(given)
	if param == "" || given == "" {
		return Conversion{}, fmt.Errorf("%q is not a parameter and its units, as SST=degC is", text)
	}
	spelled, ok := units.Respell(cmp.Or(shortUnits[given], given))
	if !ok {
		return Conversion{}, fmt.Errorf("the units %q are not known; write them as in degC, ug/L or W m^-2", given)
	}
	return Conversion{param, spelled}, nil
}

// Apply returns the product with the parameter in those units. A standard
// deviation or a difference of temperatures is only scaled, not moved to the
// other zero. The sums of bins become those of the converted pixels.
func (c Conversion) Apply(p product.Product) (product.Product, error) {
	selected, err := product.Select(p.Parameters(), []string{c.Param})
	if err != nil {
		return nil, fmt.Errorf("cannot convert to %s: %w", c.Units, err)
	}
	for _, param := range selected {
		if param.Units == c.Units {
			continue
		}
		p, err = c.convert(p, param)
		if err != nil {
			return nil, fmt.Errorf("cannot convert %s to %s: %w", param.Name, c.Units, err)
		}
	}
	return p, nil
}

func (c Conversion) convert(p product.Product, from product.Parameter) (product.Product, error) {
	scale, offset, ok := units.Conversion(from.Units, c.Units)
	switch {
	case from.Units == "":
		return nil, errors.New("its own units are not known; use a formula")
	case !ok:
		return nil, fmt.Errorf("it is in %s, which measure another kind of quantity", from.Units)
	}
	f, err := product.Operand(p, from.Name)
	if err != nil {
		return nil, err
	}
	if isDifference(f) {
		offset = 0
	}
	to := from
	to.Units = c.Units
	to.Display = convertDisplay(from.Display, scale, offset)
	step := fmt.Sprintf("converted %s from %s to %s", from.Name, from.Units, c.Units)
	switch p := p.(type) {
	case *product.Swath:
		return p.WithField(convertField(p, f, to, scale, offset), step), nil
	case *product.Map:
		return p.WithField(convertField(p, f, to, scale, offset), step), nil
	case *product.Bins:
		sums, err := convertSums(p, p.Fields[slices.Index(product.Names(p.Fields), from.Name)], scale, offset)
		if err != nil {
			return nil, err
		}
		sums.Parameter = to
		return p.WithField(sums, step), nil
	}
	return p, nil
}

// differenceWords mark, in a name, a quantity whose zero is that of every scale.
var differenceWords = []string{
	"stdev", "stdv", "std", "sd", "deviation", "bias", "difference", "diff", "anomaly", "anom",
	"error", "unc", "uncertainty", "rmsd", "dt",
}

func isDifference(f *product.Field) bool {
	stated := f.Attrs.Text("units_metadata") + f.Attrs.Text("cell_methods")
	if f.Origin != nil {
		stated += f.Origin.Attrs.Text("units_metadata")
	}
	words := strings.Split(strings.ToLower(f.Name+"_"+f.StandardName), "_")
	return strings.Contains(stated, "difference") || strings.Contains(stated, "standard_deviation") ||
		slices.ContainsFunc(words, func(word string) bool { return slices.Contains(differenceWords, word) })
}

func convertDisplay(d product.Display, scale, offset float64) product.Display {
	if d.Min == d.Max {
		return d
	}
	// Rounding keeps 271.15 K from becoming -2.0000000000000227.
	convert := func(x float64) float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(scale*x+offset, 'e', 8, 64), 64)
		return rounded
	}
	return product.Display{Min: convert(d.Min), Max: convert(d.Max), Log: d.Log && offset == 0}
}

// convertField changes the packing of counts, so that they stay as they are, and computes any other values.
func convertField(of product.Product, f *product.Field, to product.Parameter, scale, offset float64) *product.Field {
	c := *f
	c.Parameter, c.Origin = to, nil
	if e := f.Encoding; f.Stored.Type.IsInteger() && e.Base == 0 {
		c.Encoding.Slope = scale * e.Scale()
		c.Encoding.Intercept = float64(scale*e.Intercept) + offset
		return &c
	}
	c.Encoding = product.Encoding{}
	c.Stored = product.ComputeField(of, to, func(dst []float32, w product.Window) error {
		err := f.Read(dst, w)
		for i, x := range dst {
			dst[i] = float32(float64(scale*float64(x)) + offset)
		}
		return err
	}).Stored
	return &c
}
