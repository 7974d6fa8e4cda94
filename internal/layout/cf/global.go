package cf

import (
	"cmp"
	"fmt"
	"math"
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
var ourGlobals = slices.Concat(acddGlobals, strings.Fields(`Conventions history date_created date_modified
	featureType coordinates suite coverage orbit_number period period_start period_end synthetic mask assumptions
	incomplete source_sha256 sums seagrid_rows absent_parameters grid_misfit`),
	[]string{attrVersion, attrKind, attrTimeOfDay, attrClimatology})

// acddGlobals are those of ourGlobals that still hold for a copy of a whole netCDF file.
var acddGlobals = strings.Fields(`title summary source product_version comment id naming_authority
	platform instrument processing_level cdm_data_type standard_name_vocabulary
	time_coverage_start time_coverage_end time_coverage_duration time_coverage_resolution
	geospatial_lat_min geospatial_lat_max geospatial_lon_min geospatial_lon_max geospatial_lat_units geospatial_lon_units
	geospatial_lat_resolution geospatial_lon_resolution geospatial_bounds geospatial_bounds_crs`)

func isOurGlobal(name string) bool { return slices.Contains(ourGlobals, name) }

func (b *builder) addGlobals(kind string, bounds product.Bounds, bounded bool) {
	info := &b.info
	attrs := texts(
		"Conventions", "CF-1.11, ACDD-1.3",
		"title", title(info),
		"summary", summary(info, kind),
		"source", source(info),
		"history", b.history(),
		"date_created", formatTime(b.opts.Created, time.RFC3339),
		"product_version", b.opts.Software,
		"platform", info.Platform,
		"instrument", info.Sensor,
		"processing_level", string(info.Level),
		"suite", info.Suite,
		"coverage", info.Coverage,
		"cdm_data_type", map[string]string{kindSwath: "Swath", kindBins: "Point", kindMap: "Grid"}[kind],
		"time_coverage_start", formatTime(info.Start, timeLayout),
		"time_coverage_end", formatTime(info.End, timeLayout),
		attrTimeOfDay, string(info.TimeOfDay),
		"mask", info.Mask,
		"source_sha256", b.opts.SourceSHA256,
		attrKind, kind,
	)
	attrs.Set(dataset.NumberAttr[int32](attrVersion, FormatVersion))
	if p := info.Period; !p.Start.IsZero() {
		attrs.SetText("period", p.Kind.String())
		attrs.SetText("period_start", formatTime(p.Start, time.DateOnly))
		attrs.SetText("period_end", formatTime(p.Last(), time.DateOnly))
	}
	if info.Period.Climatology {
		attrs.SetText(attrClimatology, "true")
	}
	if info.Orbit != 0 {
		attrs.Set(dataset.NumberAttr("orbit_number", int32(info.Orbit)))
	}
	if bounded {
		attrs.Set(boundsAttrs(bounds)...)
	}
	attrs.Set(b.keptGlobals(kind)...)
	if info.Synthetic {
		attrs.Set(texts("synthetic", "true", "comment", cmp.Or(attrs.Text("comment"), scene.SyntheticMark))...)
	}
	for _, a := range info.Attrs {
		if !attrs.Has(a.Name) {
			attrs = append(attrs, a)
		}
	}
	b.root.Attrs = attrs
}

func boundsAttrs(b product.Bounds) dataset.Attrs {
	for _, edge := range []*float64{&b.South, &b.North, &b.West, &b.East} {
		*edge = math.Round(*edge*1e9) / 1e9 // so that a pole is 90, not 89.99999999999999
	}
	return append(
		dataset.Attrs{
			dataset.NumberAttr("geospatial_lat_min", b.South),
			dataset.NumberAttr("geospatial_lat_max", b.North),
			dataset.NumberAttr("geospatial_lon_min", b.West),
			dataset.NumberAttr("geospatial_lon_max", b.East),
		},
		texts(
			"geospatial_lat_units", "degrees_north",
			"geospatial_lon_units", "degrees_east",
			"geospatial_bounds", boundsWKT(b),
			"geospatial_bounds_crs", "EPSG:4326",
		)...,
	)
}

// keptGlobals returns what a netCDF source says of itself that the output can say too: all
// its description if it is copied as a container, and of one of our products what a user may have set.
func (b *builder) keptGlobals(kind string) (kept dataset.Attrs) {
	info := &b.info
	if info.Source == nil || info.Format != product.FormatNetCDF {
		return nil
	}
	names := acddGlobals
	if kind != kindContainer {
		if info.Layout != product.LayoutCF {
			return nil
		}
		names = []string{"summary", "comment", "naming_authority"}
		start, end := info.Source.Attrs.Text("time_coverage_start"), info.Source.Attrs.Text("time_coverage_end")
		if start == formatTime(info.Start, timeLayout) && end == formatTime(info.End, timeLayout) && info.Incomplete == "" {
			names = append(names, "id")
		}
	}
	for _, name := range names {
		if value, ok := info.Source.Attrs.Get(name); ok && value.Type() != dataset.Char {
			kept.Set(dataset.Attr{Name: name, Value: value})
		} else {
			kept.Set(texts(name, value.Text())...)
		}
	}
	return kept
}

// addRemarks comes last, because carrying the source can add to them.
func (b *builder) addRemarks() {
	b.root.Attrs.Set(texts("assumptions", strings.Join(b.info.Assumptions, "\n"), "incomplete", b.info.Incomplete)...)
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
