package cf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// standardNames is the version of the table that has every standard name that we give.
const standardNames = "CF Standard Name Table v72"

// addDiscovery adds those of ACDD's attributes that follow from the products.
func (b *builder) addDiscovery(products []product.Product) {
	first := products[0]
	if b.info.Level == "" {
		return
	}
	whole := first
	if len(products) > 1 {
		all := &product.Map{Info: b.info}
		all.Period.Kind = binning.All // so that its name has the last day too
		whole = all
	}
	attrs := texts("id", product.FileName(whole), "standard_name_vocabulary", standardNames)
	if start, end := b.info.Span(); !start.IsZero() {
		total, step := durationOf(&b.info), durationOf(first.About())
		if len(products) > 1 {
			total = isoDuration(end.Sub(start))
		}
		if s, ok := first.(*product.Swath); ok {
			step = isoDuration(end.Sub(start) / time.Duration(max(s.Lines-1, 1)))
		}
		if slices.ContainsFunc(products, func(p product.Product) bool { return durationOf(p.About()) != step }) &&
			len(products) > 1 {
			step = ""
		}
		attrs.Set(texts("time_coverage_duration", total, "time_coverage_resolution", step)...)
	}
	attrs.Set(resolutionOf(first)...)
	if !b.root.Attrs.Has("keywords") {
		attrs.Set(texts("keywords", keywords(first.Parameters()), "keywords_vocabulary", "GCMD:GCMD Keywords")...)
	}
	for _, a := range attrs {
		if !b.root.Attrs.Has(a.Name) {
			b.root.Attrs = append(b.root.Attrs, a)
		}
	}
}

// durationOf returns the length of a product's span in ISO 8601's form.
func durationOf(info *product.Info) string {
	named := map[binning.PeriodKind]string{
		binning.EightDay: "P8D", binning.Month: "P1M", binning.Season: "P3M", binning.Year: "P1Y",
	}
	start, end := info.Span()
	return cmp.Or(named[info.Period.Kind], isoDuration(end.Sub(start)))
}

func isoDuration(d time.Duration) string {
	if d > 0 && d%day == 0 {
		return fmt.Sprintf("P%dD", d/day)
	}
	return "PT" + strconv.FormatFloat(max(d, 0).Round(time.Millisecond).Seconds(), 'f', -1, 64) + "S"
}

func resolutionOf(p product.Product) dataset.Attrs {
	var lat, lon string
	switch p := p.(type) {
	case *product.Bins:
		lat = fmt.Sprintf("%.9g degree", 180/float64(p.Grid.Rows()))
		lon = fmt.Sprintf("%.4g km", math.Pi*6378.137/float64(p.Grid.Rows()))
	case *product.Map:
		unit := "m"
		if p.Grid.Kind == mapproj.Equirectangular {
			unit = "degree"
		}
		if p.Grid.Even() {
			lat, lon = fmt.Sprintf("%.9g %s", p.Grid.DY, unit), fmt.Sprintf("%.9g %s", p.Grid.DX, unit)
		}
	}
	return texts("geospatial_lat_resolution", lat, "geospatial_lon_resolution", lon)
}

// boundsWKT returns a box as ACDD asks: latitude first, and in two parts across the date line.
func boundsWKT(b product.Bounds) string {
	ring := func(west, east float64) string {
		return fmt.Sprintf("((%.7g %.7g, %.7[3]g %.7[2]g, %.7[3]g %.7[4]g, %.7[1]g %.7[4]g, %.7[1]g %.7[2]g))",
			b.South, west, b.North, east)
	}
	if b.West > b.East {
		return "MULTIPOLYGON (" + ring(b.West, 180) + ", " + ring(-180, b.East) + ")"
	}
	return "POLYGON " + ring(b.West, b.East)
}

// subjects gives NASA's Global Change Master Directory keyword for the parameters whose
// name or standard name, in lower case, begins with one of some words. The first that fits counts.
var subjects = []struct{ beginnings, keyword string }{
	{"chl czcs_pigment pigment mass_concentration_of_chlorophyll", "OCEANS > OCEAN CHEMISTRY > PIGMENTS > CHLOROPHYLL"},
	{"sst sea_surface_temperature sea_surface_skin_temp", "OCEANS > OCEAN TEMPERATURE > SEA SURFACE TEMPERATURE"},
	{"k_490 kd_", "OCEANS > OCEAN OPTICS > ATTENUATION/TRANSMISSION"},
	{"nlw_ lw_ lss_", "OCEANS > OCEAN OPTICS > WATER-LEAVING RADIANCE"},
	{"rrs_", "OCEANS > OCEAN OPTICS > REFLECTANCE"},
	{"surface_downwelling_photosynthetic", "OCEANS > OCEAN OPTICS > PHOTOSYNTHETICALLY ACTIVE RADIATION"},
	{"tau_ aot_ atmosphere_optical_thickness", "ATMOSPHERE > AEROSOLS > AEROSOL OPTICAL DEPTH/THICKNESS"},
	{"la_ eps_ epsilon angstrom", "ATMOSPHERE > AEROSOLS"},
	{"normalized_difference_vegetation", "BIOSPHERE > VEGETATION > VEGETATION INDEX"},
	{"toa_brightness", "SPECTRAL/ENGINEERING > INFRARED WAVELENGTHS > BRIGHTNESS TEMPERATURE"},
	{"toa_outgoing_radiance l1a_ l1b_", "SPECTRAL/ENGINEERING"},
}

// keywords returns a keyword for each subject of the parameters. One of no known subject gives its own name.
func keywords(parameters []product.Parameter) string {
	var list []string
	for _, p := range parameters {
		keyword := strings.ReplaceAll(cmp.Or(p.StandardName, p.Name), ",", " ")
		for _, s := range slices.Backward(subjects) {
			for word := range strings.FieldsSeq(s.beginnings) {
				if strings.HasPrefix(strings.ToLower(p.Name), word) || strings.HasPrefix(p.StandardName, word) {
					keyword = "GCMD:EARTH SCIENCE > " + s.keyword
				}
			}
		}
		if !slices.Contains(list, keyword) && (!p.Categorical || len(parameters) == 1) {
			list = append(list, keyword)
		}
	}
	return strings.Join(list, ", ")
}
