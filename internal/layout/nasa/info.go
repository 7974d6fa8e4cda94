// Package nasa holds what NASA's ocean-colour products have in common, at every
// level and in both their HDF4 and their netCDF form.
package nasa

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Text returns a global attribute by its HDF4 name, such as "Product Name",
// which netCDF files spell product_name.
func Text(root *dataset.Group, name string) string {
	return cmp.Or(root.Attrs.Text(name), root.Attrs.Text(netCDFName(name)))
}

// Float is [Text] for a number.
func Float(root *dataset.Group, name string) (float64, bool) {
	if x, ok := root.Attrs.Float(name); ok {
		return x, true
	}
	return root.Attrs.Float(netCDFName(name))
}

func netCDFName(name string) string { return strings.ReplaceAll(strings.ToLower(name), " ", "_") }

// IsHDF4 reports whether the product is in the form that NASA wrote as HDF4.
func IsHDF4(root *dataset.Group) bool { return root.Attrs.Has("Title") }

// Is reports whether the title has "Level-" and then those letters and digits.
func Is(root *dataset.Group, kind string) bool {
	return strings.Contains(scene.Letters(Text(root, "Title")), "level"+kind)
}

// Info returns what the global attributes say of a product, whose suite is
// told from the parameters if need be.
func Info(root *dataset.Group, level product.Level, parameters []string) product.Info {
	name := Text(root, "Product Name")
	info := product.Info{
		Title:     Text(root, "Title"),
		Layout:    product.LayoutNASA,
		Level:     level,
		Start:     cmp.Or(scene.AttrTime(root.Attrs, "Start"), scene.ParseTime(root.Attrs.Text("time_coverage_start"))),
		End:       cmp.Or(scene.AttrTime(root.Attrs, "End"), scene.ParseTime(root.Attrs.Text("time_coverage_end"))),
		Coverage:  cmp.Or(root.Attrs.Text("Data Type"), submatch(coverageInName, name)),
		Synthetic: scene.Synthetic(root.Attrs),
		Source:    root,
	}
	info.Platform, info.Sensor = mission(root)
	if level != product.Level1A && level != product.Level1B {
		info.Suite = cmp.Or(submatch(suiteInName, name), suiteOf(parameters))
	}
	if level == product.Level3Binned || level == product.Level3Mapped {
		info.Period = cmp.Or(scene.AttrPeriod(root.Attrs), period(root, name, info.Start, info.End))
		info.Mask = Text(root, "L2 Flag Names")
		info.TimeOfDay = compositeTimeOfDay(info.Suite, info.Mask)
	} else if orbit, ok := Float(root, "Orbit Number"); ok {
		info.Orbit = int(orbit)
	}
	return info
}

var (
	coverageInName = regexp.MustCompile(`_(GAC|M?LAC)\b|_(GAC|M?LAC)_`)
	suiteInName    = regexp.MustCompile(
		`\.L(?:2|3[bm])_[A-Z0-9]+_([A-Z][A-Z0-9]*)` +
			`|\.L2\.([A-Z][A-Z0-9]*(?:_[A-Z]+)*)|\.L3[bm]\.[A-Z0-9]+\.([A-Z][A-Z0-9]*)`,
	)
	daysInName = regexp.MustCompile(`^[A-Z](\d{7})(\d{7})?\.L3|\.(\d{8})(?:_(\d{8}))?\.L3`)
)

func submatch(pattern *regexp.Regexp, text string) string {
	if groups := pattern.FindStringSubmatch(text); groups != nil {
		return cmp.Or(groups[1:]...)
	}
	return ""
}

func mission(root *dataset.Group) (platform, sensor string) {
	first, _, _ := strings.Cut(Text(root, "Title"), " ")
	sensor = cmp.Or(root.Attrs.Text("instrument"), root.Attrs.Text("Sensor Name"), first)
	switch strings.ToUpper(sensor) {
	case "SEAWIFS":
		return "SeaStar", "SeaWiFS"
	case "CZCS":
		return "Nimbus-7", "CZCS"
	case "OCTS":
		return "ADEOS", "OCTS"
	case "MODISA", "HMODISA":
		return "Aqua", "MODIS"
	case "MODIST", "HMODIST":
		return "Terra", "MODIS"
	}
	return root.Attrs.Text("platform"), sensor
}

func suiteOf(parameters []string) string {
	suite := ""
	for _, name := range parameters {
		switch quantity, _, _ := strings.Cut(strings.ToLower(name), "_"); quantity {
		case "chlor", "chl", "rrs", "nlw", "kd", "k":
			return "OC"
		case "sst", "sst4", "par":
			suite = cmp.Or(suite, strings.ToUpper(quantity))
		}
	}
	return suite
}

// compositeTimeOfDay tells night SST from day SST. The mask of a night product
// requires HISOLZEN, which NASA writes with a tilde.
func compositeTimeOfDay(suite, mask string) product.TimeOfDay {
	switch {
	case !(flags.Use{Suite: suite}).ByDayAndNight():
		return ""
	case suite != "SST" || strings.Contains(mask, "~HISOLZ") || strings.Contains(mask, "!HISOLZ"):
		return product.Nighttime // NSST, and the short-wave SST3 and SST4
	}
	return product.Daytime
}

// period works out the days of a netCDF composite, which has no attribute for
// them. Its observations reach up to a day beyond them, as data days do.
func period(root *dataset.Group, name string, start, end time.Time) binning.Period {
	const margin = 24 * time.Hour
	stated := scene.PeriodKind(root.Attrs.Text("temporal_range"))
	var candidates []binning.Period
	if days := daysInName.FindStringSubmatch(name); days != nil {
		layout := "2006002"
		if days[1] == "" {
			layout = "20060102"
		}
		first, _ := time.Parse(layout, days[1]+days[3])
		last, _ := time.Parse(layout, cmp.Or(days[2]+days[4], days[1]+days[3]))
		candidates = append(candidates, scene.Period(first, last, stated))
	}
	if stated != 0 && !start.IsZero() {
		candidates = append(candidates, binning.PeriodOf(stated, start.Add(end.Sub(start)/2), 0))
	}
	for _, p := range candidates {
		if start.IsZero() || !start.Before(p.Start.Add(-margin)) && !end.After(p.End.Add(margin)) {
			return p
		}
	}
	return scene.Period(start, end, 0)
}
