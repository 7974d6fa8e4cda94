package cf

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// Read returns the products in one of our own files: one, or the maps of a
// series. For any other dataset it returns [product.ErrOtherLayout].
func Read(root *dataset.Group) ([]product.Product, error) {
	version, ours := root.Attrs.Int(attrVersion)
	if !ours {
		return nil, product.ErrOtherLayout
	}
	if version > FormatVersion {
		return nil, damage.Unsupportedf(
			"the file has format version %d, and this octsconv reads up to %d; install a newer one",
			version, FormatVersion,
		)
	}
	products, err := readProducts(readInfo(root))
	if err != nil && !hasKind(err) {
		return nil, damage.Corruptf("%v", err) // it breaks the rules of our own layout
	}
	return products, err
}

// hasKind reports whether an error is one of the kinds that package dataset names, or the system's.
func hasKind(err error) bool {
	_, ofSystem := errors.AsType[*fs.PathError](err)
	kinds := []error{dataset.ErrDamaged, dataset.ErrTruncated, dataset.ErrUnsupported, dataset.ErrLimit}
	return ofSystem || slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
}

func readProducts(info product.Info) ([]product.Product, error) {
	switch kind := info.Source.Attrs.Text(attrKind); kind {
	case kindSwath:
		s, err := readSwath(info)
		if err == nil {
			takeTimeOffset(s)
		}
		return []product.Product{s}, err
	case kindBins:
		b, err := readBins(info)
		return []product.Product{b}, err
	case kindMap:
		maps, err := readMaps(info)
		if err == nil {
			return maps, nil
		}
		// xarray drops the grid mapping with the variables that are not selected, and keeps each cell's position.
		if products := Interpret(containerOf(info)); products[0].About().Within != nil {
			return products, nil
		}
		return nil, err
	case kindContainer:
		return Interpret(containerOf(info)), nil
	default:
		return nil, fmt.Errorf("attribute %s is %q, which is no kind of product", attrKind, kind)
	}
}

func containerOf(info product.Info) *product.Container {
	info.Level, info.Format = "", product.FormatNetCDF
	return &product.Container{Info: info}
}

func readInfo(root *dataset.Group) product.Info {
	text := root.Attrs.Text
	lines := func(name string) []string {
		return strings.FieldsFunc(text(name), func(r rune) bool { return r == '\n' })
	}
	info := product.Info{
		Title:       text("title"),
		Layout:      product.LayoutCF,
		Platform:    text("platform"),
		Sensor:      text("instrument"),
		Level:       product.Level(text("processing_level")),
		Suite:       text("suite"),
		Coverage:    text("coverage"),
		Start:       scene.ParseTime(text("time_coverage_start")),
		End:         scene.ParseTime(text("time_coverage_end")),
		TimeOfDay:   product.TimeOfDay(text(attrTimeOfDay)),
		Synthetic:   text("synthetic") == "true",
		Mask:        text("mask"),
		Incomplete:  text("incomplete"),
		History:     lines("history"),
		Inherited:   lines("history"),
		Assumptions: lines("assumptions"),
		Source:      root,
		Attrs: slices.DeleteFunc(
			slices.Clone(root.Attrs),
			func(a dataset.Attr) bool { return isOurGlobal(a.Name) && a.Name != "source_sha256" },
		),
	}
	info.Orbit, _ = root.Attrs.Int("orbit_number")
	info.Period = readPeriod(root.Attrs)
	return info
}

// readPeriod returns the days that the whole file stands for. A series states the
// kind of its steps, which is not that of a mean over them.
func readPeriod(attrs dataset.Attrs) binning.Period {
	first, firstErr := time.Parse(time.DateOnly, attrs.Text("period_start"))
	last, lastErr := time.Parse(time.DateOnly, attrs.Text("period_end"))
	if firstErr != nil || lastErr != nil {
		return binning.Period{}
	}
	kind, _ := binning.ParsePeriodKind(attrs.Text("period"))
	p := binning.Period{Kind: kind, Start: first, End: last.AddDate(0, 0, 1)}
	p.Climatology = attrs.Text(attrClimatology) == "true"
	if !p.Climatology && !binning.PeriodOf(kind, first, first.Weekday()).Contains(last) {
		return scene.Period(first, last, 0)
	}
	return p
}

// readOwnField returns the field that a variable of one of our own files holds, in the variable's shape.
func readOwnField(v *dataset.Variable) (*product.Field, error) {
	f, err := scene.CFField(v.Name, v)
	if err != nil {
		return nil, err
	}
	categorical := f.Categorical || v.Attrs.Text(attrContent) == quality
	f.Parameter = readParameter(v.Name, v)
	f.Categorical = categorical
	f.Attrs = texts("comment", v.Attrs.Text("comment"), "cell_methods", v.Attrs.Text("cell_methods"))
	f.Origin = v
	readCategories(f, v)
	return f, nil
}

func readParameter(name string, v *dataset.Variable) product.Parameter {
	p := product.Describe(name, v.Attrs.Text("long_name"), v.Attrs.Text("units"))
	p.Units, p.StandardName = v.Attrs.Text("units"), v.Attrs.Text("standard_name")
	if nm, ok := v.Attrs.Float("wavelength"); ok && v.Attrs.Text("wavelength_units") == "nm" {
		p.Wavelength = nm
	}
	return p
}

// isImage reports whether v is numbers whose last dimensions have those names.
func isImage(v *dataset.Variable, rows, cols string) bool {
	n := len(v.Dims)
	return n >= 2 && v.Type != dataset.Char && v.Dims[n-2].Name == rows && v.Dims[n-1].Name == cols
}
