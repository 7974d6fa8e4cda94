package product

import (
	"path"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/text/units"
)

// Parameter says what a quantity is.
type Parameter struct {
	Name         string
	LongName     string
	Units        string // as UDUNITS spells them; empty if not known
	StandardName string // from the CF table; empty if none fits
	Display      Display
	// Categorical says that the values are codes, quality levels or bit fields, which are never averaged.
	Categorical bool
	// Wavelength is the centre of the band in nm, or 0.
	Wavelength float64
}

// Display is the range over which a parameter is usually shown, in its units.
// Min equals Max if there is no such range.
type Display struct {
	Min, Max float64
	Log      bool
}

func (p Parameter) parameter() Parameter { return p }

const (
	radiance    = "mW cm^-2 um^-1 sr^-1"
	chlorophyll = "mass_concentration_of_chlorophyll_a_in_sea_water"
	topRadiance = "toa_outgoing_radiance_per_unit_wavelength"
)

// known holds every parameter that has a meaning here. Name is a list of
// patterns, and a * in LongName stands for the digits in the name.
var known = []struct {
	Name, LongName, Units, StandardName string
	Display                             Display
}{
	{"chlor_a_K_490", "Chlorophyll a concentration divided by K490", "mg m^-2", "", Display{0.1, 100, true}},
	{"chlor_a chl_*", "Chlorophyll a concentration", "mg m^-3", chlorophyll, Display{0.01, 20, true}},
	{
		"CZCS_pigment pigment",
		"Pigment concentration (chlorophyll a and phaeopigments)",
		"mg m^-3",
		"",
		Display{0.01, 20, true},
	},
	{"K_490 Kd_[0-9]*", "Diffuse attenuation coefficient at * nm", "m^-1",
		"volume_attenuation_coefficient_of_downwelling_radiative_flux_in_sea_water", Display{0.01, 1, true}},
	{"SST sst sst4", "Sea surface temperature", "kelvin", "sea_surface_temperature", Display{271.15, 305.15, false}},
	{"SST sst sst4", "Sea surface temperature", "degC", "sea_surface_temperature", Display{-2, 32, false}},
	{"BT_[0-9]*", "Brightness temperature at * nm", "degC", "toa_brightness_temperature", Display{}},
	{"VI vegetation ndvi", "Vegetation index", "1", "normalized_difference_vegetation_index", Display{-0.1, 0.9, false}},
	{"nLw_[0-9]*", "Normalized water-leaving radiance at * nm", radiance, "", Display{}},
	{"La_[0-9]*", "Aerosol radiance at * nm", radiance, "", Display{}},
	{
		"Lss_[0-9]*",
		"Subsurface upwelling radiance at * nm",
		radiance,
		"surface_upwelling_radiance_per_unit_wavelength_in_sea_water",
		Display{},
	},
	{"Rrs_[0-9]*", "Remote sensing reflectance at * nm", "sr^-1",
		"surface_ratio_of_upwelling_radiance_emerging_from_sea_water_to_downwelling_radiative_flux_in_air", Display{}},
	{"L_[0-9]* Lt_[0-9]* radiance_[0-9]*", "Top-of-atmosphere radiance at * nm", radiance, topRadiance, Display{}},
	{"l1b_b*_data band[0-9]*", "Top-of-atmosphere radiance in band *", radiance, topRadiance, Display{}},
	{"tau_[0-9]* aot_[0-9]*", "Aerosol optical thickness at * nm", "1",
		"atmosphere_optical_thickness_due_to_ambient_aerosol_particles", Display{0, 0.5, false}},
	{"eps_[0-9]* epsilon", "Epsilon of aerosol correction", "1", "", Display{0.5, 2, false}},
	{
		"angstrom angstrom_[0-9]*",
		"Aerosol Angstrom exponent",
		"1",
		"angstrom_exponent_of_ambient_aerosol_in_air",
		Display{0, 2, false},
	},
	{
		"par",
		"Photosynthetically available radiation",
		"mol m^-2 day^-1",
		"surface_downwelling_photosynthetic_photon_flux_in_air",
		Display{0, 70, false},
	},
	{
		"pic",
		"Particulate inorganic carbon",
		"mol m^-3",
		"mole_concentration_of_calcite_expressed_as_carbon_in_sea_water",
		Display{5e-5, 0.05, true},
	},
	{"poc", "Particulate organic carbon", "mg m^-3", "", Display{10, 1000, true}},
}

// categorical has the patterns of the names of quality levels and bit fields.
const categorical = "qual_* *_qual quality_level flags_* *_flags"

// Describe returns the parameter of that name. The long name and units that its
// file gives are kept, the units respelled for UDUNITS if need be; where the
// file gives none they are those that the agencies use for that name.
func Describe(name, longName, fileUnits string) Parameter {
	p := Parameter{Name: name, LongName: longName}
	p.Categorical = matches(categorical, name)
	p.Units, _ = units.Respell(fileUnits)
	for _, k := range known {
		if !matches(k.Name, name) {
			continue
		}
		if strings.HasSuffix(k.LongName, "at * nm") {
			p.Wavelength = wavelengthIn(name)
		}
		if fileUnits == "" {
			p.Units = k.Units
		}
		if !units.Convertible(p.Units, k.Units) {
			continue
		}
		p.StandardName = k.StandardName
		if p.LongName == "" {
			p.LongName = strings.Replace(k.LongName, "*", lastDigits(name), 1)
		}
		if units.Same(p.Units, k.Units) {
			p.Display = k.Display
			break
		}
	}
	if p.LongName == "" {
		p.LongName = name
	}
	return p
}

func matches(patterns, name string) bool {
	for pattern := range strings.FieldsSeq(patterns) {
		if ok, _ := path.Match(pattern, name); ok {
			return true
		}
	}
	return false
}

// wavelengthIn returns the number that ends a name such as Rrs_443, or 0.
func wavelengthIn(name string) float64 {
	nm, err := strconv.ParseFloat(name[strings.LastIndexByte(name, '_')+1:], 64)
	if err != nil || !(nm >= 200 && nm <= 20000) {
		return 0
	}
	return nm
}

func lastDigits(name string) string {
	runs := strings.FieldsFunc(name, func(r rune) bool { return r < '0' || r > '9' })
	if len(runs) == 0 {
		return ""
	}
	return runs[len(runs)-1]
}
