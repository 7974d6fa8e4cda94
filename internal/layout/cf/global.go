package cf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// FormatVersion numbers the layout of our netCDF files. It rises only when an
// older reader would misread a newer file.
const FormatVersion = 1

// What a file holds, as its attribute octsconv_product says.
const (
	kindSwath     = "swath"
	kindBins      = "bins"
	kindMap       = "map"
	kindContainer = "container"
)

const (
	attrVersion = "octsconv_format_version"
	attrKind    = "octsconv_product"
	// attrTimeOfDay is not NASA's day_night_flag, which ocean colour has too and is carried over as it is.
	attrTimeOfDay = "time_of_day"
	// attrClimatology is "true" if the period is one time of every year.
	attrClimatology = "period_climatology"
	timeLayout      = "2006-01-02T15:04:05.000Z"
)

// ourGlobals are the global attributes that say something of this file, and so
// are never taken over from another.
var ourGlobals = strings.Fields(
	`Conventions title summary source history date_created date_modified product_version comment
	platform instrument processing_level cdm_data_type featureType coordinates standard_name_vocabulary id naming_authority
	time_coverage_start time_coverage_end geospatial_lat_min geospatial_lat_max geospatial_lon_min geospatial_lon_max
	geospatial_lat_units geospatial_lon_units suite coverage orbit_number period period_start period_end synthetic mask
	assumptions incomplete source_sha256 sums seagrid_rows absent_parameters grid_misfit time_of_day
	period_climatology
	` + attrVersion + " " + attrKind,
)

func isOurGlobal(name string) bool { return slices.Contains(ourGlobals, name) }

func (b *builder) addGlobals(kind string, bounds product.Bounds, bounded bool) {
	info := &b.info
	attrs := texts(
		"Conventions", "CF-1.11, ACDD-1.3", "title", title(info), "summary", summary(info, kind), "source", source(info),
		"history", strings.Join(append(slices.Clip(info.History), b.step()...), "\n"),
		"date_created", formatTime(b.opts.Created, time.RFC3339), "product_version", b.opts.Software,
		"platform", info.Platform, "instrument", info.Sensor, "processing_level", string(info.Level), "suite", info.Suite,
		"coverage", info.Coverage,
		"cdm_data_type", map[string]string{kindSwath: "Swath", kindBins: "Point", kindMap: "Grid"}[kind],
		"time_coverage_start", formatTime(info.Start, timeLayout), "time_coverage_end", formatTime(info.End, timeLayout),
		"mask", info.Mask, "source_sha256", b.opts.SourceSHA256, attrKind, kind,
	)
	attrs.Set(dataset.NumberAttr[int32](attrVersion, FormatVersion))
	attrs.SetText(attrTimeOfDay, string(info.TimeOfDay))
	if p := info.Period; !p.Start.IsZero() {
		attrs.Set(
			texts(
				"period", p.Kind.String(), "period_start", formatTime(p.Start, time.DateOnly), "period_end",
				formatTime(p.Last(), time.DateOnly),
			)...)
	}
	if info.Period.Climatology {
		attrs.SetText(attrClimatology, "true")
	}
	if info.Orbit != 0 {
		attrs.Set(dataset.NumberAttr("orbit_number", int32(info.Orbit)))
	}
	if bounded {
		attrs.Set(
			dataset.NumberAttr("geospatial_lat_min", bounds.South), dataset.NumberAttr("geospatial_lat_max", bounds.North),
			dataset.NumberAttr("geospatial_lon_min", bounds.West), dataset.NumberAttr("geospatial_lon_max", bounds.East),
		)
		attrs.Set(texts("geospatial_lat_units", "degrees_north", "geospatial_lon_units", "degrees_east")...)
	}
	if info.Synthetic {
		attrs.Set(texts("synthetic", "true", "comment", scene.SyntheticMark)...)
	}
	for _, a := range info.Attrs {
		if !attrs.Has(a.Name) {
			attrs = append(attrs, a)
		}
	}
	b.root.Attrs = attrs
}

// addRemarks comes last, because carrying the source can add to them.
func (b *builder) addRemarks() {
	b.root.Attrs.Set(texts("assumptions", strings.Join(b.info.Assumptions, "\n"), "incomplete", b.info.Incomplete)...)
}

// step returns the line of history for a conversion. A computed product has its own.
func (b *builder) step() []string {
	if b.info.Format == "" || b.info.Layout == product.LayoutCF && len(b.info.History) > 0 {
		return nil
	}
	return []string{fmt.Sprintf("octsconv convert: from %s to CF-netCDF", b.info.Format)}
}

func formatTime(t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(layout)
}

func title(info *product.Info) string {
	level := map[product.Level]string{
		product.Level1A: "Level-1A Data", product.Level1B: "Level-1B Data", product.Level2: "Level-2 Data",
		product.Level3Binned: "Level-3 Binned Data", product.Level3Mapped: "Level-3 Mapped Data",
	}[info.Level]
	return cmp.Or(info.Title, words(info.Sensor, level), words("Contents of a file in", string(info.Format)))
}

func summary(info *product.Info, kind string) string {
	if kind == kindContainer {
		return "The arrays, tables and attributes of a file whose layout is not known, unchanged in value."
	}
	form := map[string]string{kindSwath: "as scanned", kindBins: "in the bins of the SEAGrid", kindMap: "on a map"}[kind]
	return words(info.Platform, info.Sensor, string(info.Level), info.Suite, "data", form) + "."
}

func source(info *product.Info) string {
	switch {
	case info.Layout == product.LayoutCF && info.Source != nil:
		return info.Source.Attrs.Text("source")
	case info.Level == "":
		return words(string(info.Format), "file")
	}
	origin := words(info.Platform, info.Sensor, "observations")
	if info.Synthetic {
		origin = words("synthetic data in the manner of", info.Platform, info.Sensor)
	}
	if info.Layout != "" {
		origin += fmt.Sprintf(", read from %s in the %s layout", info.Format, info.Layout)
	}
	return origin
}

// words joins the parts that are not empty.
func words(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}
