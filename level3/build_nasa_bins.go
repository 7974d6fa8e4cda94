package level3

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// BuildNASABins returns bins of any sensor in NASA's binned layout, to be
// written as netCDF-4. Its tables read from the bins when they are written.
//
// The layout has no flags for a bin, and time_rec is 0 unless the bins have sums
// of times. It warns of counts that it has to cap at 32,767. Logarithmic sums
// are marked as NASA's geometric averaging scheme.
func BuildNASABins(b *product.Bins, opts product.BuildOptions) (*dataset.Group, error) {
	opts, err := scene.BuildDefaults(opts)
	if err != nil {
		return nil, err
	}
	index, err := indexRows(b)
	if err != nil {
		return nil, err
	}
	if b.Start.IsZero() || b.End.Before(b.Start) {
		return nil, errors.New("NASA's layout needs the times at which the observations start and end")
	}
	tables, err := nasaTables(b, index, opts.Warn)
	if err != nil {
		return nil, err
	}
	attrs, err := nasaGlobals(b, opts.Created)
	if err != nil {
		return nil, err
	}
	if b.Sums == binning.Log {
		opts.Warn(`the sums are of logarithms, marked averaging_scheme = "geometric"; ` +
			"a program that does not heed that mark shows logarithms as values")
	}
	data := &dataset.Group{Name: "level-3_binned_data", Tables: tables}
	if b.Quality != nil {
		levels := column(varQuality, dataset.Int8, b.Quality.As(dataset.Uint8))
		levels.Dims = []dataset.Dim{{Name: "qualityDim", Len: b.Len(), Unlimited: true}}
		data.Variables = append(data.Variables, levels)
	}
	extreme, _, _ := strings.Cut(b.Keep.String(), ":")
	parameters := cTexts(
		attrScheme, schemes[b.Sums],
		attrKeepParam, b.Keep.Param,
		attrKeepExtreme, extreme)
	control := &dataset.Group{
		Name: "processing_control",
		Attrs: cTexts(
			"software_name", "octsconv",
			"software_version", release.Version(),
			"l2_flag_names", nasaMask(b)),
		Groups: []*dataset.Group{{Name: "input_parameters", Attrs: parameters}},
	}
	return &dataset.Group{Attrs: attrs, Groups: []*dataset.Group{data, control}}, nil
}

// nasaMask spells the mask with NASA's sign for a flag that must be set.
func nasaMask(b *product.Bins) string { return strings.ReplaceAll(b.Mask, ",!", ",~") }

func nasaTables(b *product.Bins, x rowIndex, warn func(string)) ([]*dataset.Table, error) {
	nobs, nscenes, err := binCounts(b, warn)
	if err != nil {
		return nil, err
	}
	timeRec := scene.Zeros[float32]("time_rec", nobs.Dims)
	if b.TimeRec != nil && b.TimeIsSum {
		timeRec = scene.Convert("time_rec", b.TimeRec, func(sum float32) float32 {
			if sum != sum {
				return 0
			}
			return sum
		})
	}
	along := func(name string) dataset.Dim { return dataset.Dim{Name: name, Unlimited: true} }
	tables := []*dataset.Table{table("BinList", "binListType", along("binListDim"),
		column("bin_num", dataset.Uint32, b.Number),
		nobs,
		nscenes,
		column("weights", dataset.Float32, b.Weights),
		timeRec)}
	for _, f := range b.Fields {
		t := table(f.Name, "binDataType", along("binDataDim"),
			column("sum", dataset.Float32, f.Sum),
			column("sum_squared", dataset.Float32, f.SumSquared))
		t.Attrs = cTexts(attrScheme, schemes[b.Sums])
		tables = append(tables, t)
	}
	index := table("BinIndex", "binIndexType", along("binIndexDim"),
		listed("start_num", dataset.Uint32, x.start...),
		listed("begin", dataset.Uint32, x.begin...),
		listed("extent", dataset.Uint32, x.extent...),
		listed("max", dataset.Uint32, x.size...))
	return append(tables, index), nil
}

func nasaGlobals(b *product.Bins, created time.Time) (dataset.Attrs, error) {
	box, _, err := b.Bounds()
	if err != nil {
		return nil, err
	}
	named := *b // the name is where the period is read from
	if p := b.Period; p.Start.IsZero() || p.End.IsZero() {
		named.Period = scene.Period(b.Start, b.End, 0)
	}
	units := make([]string, len(b.Fields))
	for i, f := range b.Fields {
		units[i] = f.Name + ":" + f.Units
	}
	const instant = "2006-01-02T15:04:05.000Z"
	resolution := fmt.Sprintf("%f km", math.Pi*equatorialRadius/float64(b.Grid.Rows()))
	attrs := cTexts(
		"product_name", product.FileName(&named)+".nc",
		"title", cmp.Or(b.Sensor, "Merged")+" Level-3 Binned Data",
		"instrument", b.Sensor,
		"platform", strings.Replace(b.Platform, "SeaStar", "Orbview-2", 1),
		"temporal_range", temporalRange(named.Period),
		"date_created", created.UTC().Format(instant),
		"processing_version", "unspecified",
		"history", strings.Join(append([]string{"written by " + release.Software()}, b.History...), "\n"),
		"time_coverage_start", b.Start.UTC().Format(instant),
		"time_coverage_end", b.End.UTC().Format(instant),
		"geospatial_lat_units", "degrees_north",
		"geospatial_lon_units", "degrees_east",
		"geospatial_lat_resolution", resolution,
		"geospatial_lon_resolution", resolution,
		"spatialResolution", resolution,
		"units", strings.Join(units, ","),
		"binning_scheme", "Integerized Sinusoidal Grid",
		"processing_level", "L3 Binned",
		"cdm_data_type", "point",
		"l2_flag_names", nasaMask(b),
		"incomplete", b.Incomplete,
		"assumptions", strings.Join(b.Assumptions, "\n"),
	)
	attrs.Set(
		dataset.NumberAttr[int32]("start_orbit_number", 0),
		dataset.NumberAttr[int32]("end_orbit_number", 0),
		dataset.NumberAttr("northernmost_latitude", float32(box.North)),
		dataset.NumberAttr("southernmost_latitude", float32(box.South)),
		dataset.NumberAttr("easternmost_longitude", float32(box.East)),
		dataset.NumberAttr("westernmost_longitude", float32(box.West)),
		dataset.NumberAttr("geospatial_lat_max", box.North),
		dataset.NumberAttr("geospatial_lat_min", box.South),
		dataset.NumberAttr("geospatial_lon_max", box.East),
		dataset.NumberAttr("geospatial_lon_min", box.West),
		dataset.NumberAttr("data_bins", int32(b.Len())),
		dataset.NumberAttr("percent_data_bins", float32(percentFilled(b))),
	)
	if b.Synthetic {
		attrs.Set(cTexts("comment", scene.SyntheticMark)...)
	}
	return attrs, nil
}

func temporalRange(p binning.Period) string {
	switch p.Kind {
	case binning.Day, binning.Month, binning.Year:
		return p.Kind.String()
	case binning.EightDay:
		return "8-day"
	}
	return fmt.Sprintf("%d-day", p.End.Sub(p.Start)/(24*time.Hour))
}

// cTexts returns attributes from names and values in turn, without the empty
// ones. Each ends in a NUL, since NASA's programs take them for C strings.
func cTexts(namesAndValues ...string) dataset.Attrs {
	var attrs dataset.Attrs
	for i := 0; i < len(namesAndValues); i += 2 {
		if value := namesAndValues[i+1]; value != "" {
			attrs.SetText(namesAndValues[i], value+"\x00")
		}
	}
	return attrs
}
