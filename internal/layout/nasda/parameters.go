package nasda

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Parameter is a quantity as NASDA's products name it.
type Parameter struct {
	Name, LongName, Units string
	Aliases               []string // its names in NASDA's other products
}

// Is reports whether the parameter has that name in any product.
func (p Parameter) Is(name string) bool { return name == p.Name || slices.Contains(p.Aliases, name) }

// Admit refuses values in other units than the parameter's.
func (p Parameter) Admit(given product.Parameter) error {
	want := p.Units
	if want == "" {
		want = "1"
	}
	if given.Units != "" && !units.Same(given.Units, want) {
		return fmt.Errorf("NASDA's %s is in %q, and this one in %q; write netCDF instead", p.Name, want, given.Units)
	}
	return nil
}

const radiance = "mW cm^-2 um^-1 sr^-1"

// The geophysical parameters.
var (
	Radiances = slices.Concat(
		atWavelengths("nLw", "Normalized water-leaving radiance", 412, 443, 490, 520, 565),
		atWavelengths("La", "Aerosol radiance", 670, 765, 865))
	Epsilon     = Parameter{"eps_68", "Epsilon of aerosol correction at 670 and 865 nm", "", []string{"epsilon"}}
	Tau         = Parameter{"tau_865", "Aerosol optical thickness at 865 nm", "", nil}
	Pigment     = Parameter{"CZCS_pigment", "CZCS-like pigment concentration", "mg m^-3", nil}
	Chlorophyll = Parameter{"chlor_a", "Chlorophyll a concentration", "mg m^-3", nil}
	Attenuation = Parameter{"K_490", "Diffuse attenuation coefficient at 490 nm", "m^-1", nil}
	Integral    = Parameter{"chlor_a_K_490", "Chlorophyll a concentration divided by K490", "mg m^-2", nil}
	VI          = Parameter{"VI", "Vegetation index", "", []string{"vegetation"}}
	Vegetation  = Parameter{"vegetation", "Vegetation index", "", []string{"VI"}} // as composites call it
	SST         = Parameter{"SST", "Sea surface temperature", "kelvin", nil}
)

func atWavelengths(prefix, longName string, nanometres ...int) []Parameter {
	list := make([]Parameter, len(nanometres))
	for i, nm := range nanometres {
		list[i] = Parameter{
			Name:     fmt.Sprintf("%s_%d", prefix, nm),
			LongName: fmt.Sprintf("%s at %d nm", longName, nm),
			Units:    radiance,
		}
	}
	return list
}

// Bands returns the radiances of the visible (VN) or the thermal (TI) bands,
// each named by a format that takes the band's number.
func Bands(suite, format string) []Parameter {
	first, last, units := 1, 8, radiance
	if suite == "TI" {
		first, last, units = 9, 12, "mW cm^-2 sr^-1"
	}
	var list []Parameter
	for band := first; band <= last; band++ {
		list = append(list, Parameter{
			Name: fmt.Sprintf(format, band), LongName: fmt.Sprintf("Level-1B band%d data", band), Units: units,
			Aliases: []string{fmt.Sprintf("l1b_b%d_data", band), fmt.Sprintf("band%d", band)},
		})
	}
	return list
}

// Contents is what one kind of product holds.
type Contents struct {
	Code       string // in the product's name
	Suite      string
	Parameters []Parameter
}

// Has reports whether the product has a parameter of that name.
func (c Contents) Has(name string) bool {
	return slices.ContainsFunc(c.Parameters, func(p Parameter) bool { return p.Is(name) })
}

// Names lists the parameters.
func (c Contents) Names() string {
	names := make([]string, len(c.Parameters))
	for i, p := range c.Parameters {
		names[i] = p.Name
	}
	return strings.Join(names, ",")
}

// Match returns the kind of product that holds just these fields, and the fields
// in its order. what names the kinds in the refusal.
func Match(kinds []Contents, what string, fields []*product.Field) (Contents, []*product.Field, error) {
	var choices []string
	for _, c := range kinds {
		var ordered []*product.Field
		for _, p := range c.Parameters {
			if i := slices.IndexFunc(fields, func(f *product.Field) bool { return p.Is(f.Name) }); i >= 0 {
				ordered = append(ordered, fields[i])
			}
		}
		choices = append(choices, c.Names())
		if len(ordered) != len(c.Parameters) || len(ordered) != len(fields) {
			continue
		}
		for i, p := range c.Parameters {
			if err := p.Admit(ordered[i].Parameter); err != nil {
				return c, nil, err
			}
		}
		return c, ordered, nil
	}
	return Contents{}, nil, fmt.Errorf("no %s of NASDA's holds just %s; each holds one of these sets: %s",
		what, strings.Join(product.Names(fields), ","), strings.Join(choices, " | "))
}
