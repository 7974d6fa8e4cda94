package cf

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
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
		return nil, fmt.Errorf(
			"the file has format version %d, and this octsconv reads up to %d; install a newer one",
			version, FormatVersion,
		)
	}
	info := readInfo(root)
	switch kind := root.Attrs.Text(attrKind); kind {
	case kindSwath:
		s, err := readSwath(info)
		return []product.Product{s}, err
	case kindBins:
		b, err := readBins(info)
		return []product.Product{b}, err
	case kindMap:
		return readMaps(info)
	case kindContainer:
		info.Level = ""
		return []product.Product{&product.Container{Info: info}}, nil
	default:
		return nil, fmt.Errorf("attribute %s is %q, which is no kind of product", attrKind, kind)
	}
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
		Assumptions: lines("assumptions"),
		Source:      root,
		Attrs: slices.DeleteFunc(
			slices.Clone(root.Attrs),
			func(a dataset.Attr) bool { return isOurGlobal(a.Name) && a.Name != "source_sha256" },
		),
	}
	info.Orbit, _ = root.Attrs.Int("orbit_number")
	first, firstErr := time.Parse(time.DateOnly, text("period_start"))
	last, lastErr := time.Parse(time.DateOnly, text("period_end"))
	if firstErr == nil && lastErr == nil {
		kind, _ := binning.ParsePeriodKind(text("period"))
		info.Period = binning.Period{Kind: kind, Start: first, End: last.AddDate(0, 0, 1)}
	}
	return info
}

// readField returns the field that v holds, of which image is the part on one swath or map.
func readField(name string, v, image *dataset.Variable) *product.Field {
	f := &product.Field{Parameter: readParameter(name, v), Stored: image, Encoding: scene.CFEncoding(v), Origin: v}
	f.Attrs = texts("comment", v.Attrs.Text("comment"), "cell_methods", v.Attrs.Text("cell_methods"))
	return f
}

func readParameter(name string, v *dataset.Variable) product.Parameter {
	p := product.Describe(name, v.Attrs.Text("long_name"), v.Attrs.Text("units"))
	p.Units, p.StandardName = v.Attrs.Text("units"), v.Attrs.Text("standard_name")
	return p
}

// isImage reports whether v is numbers whose last dimensions have those names.
func isImage(v *dataset.Variable, rows, cols string) bool {
	n := len(v.Dims)
	return n >= 2 && v.Type != dataset.Char && v.Dims[n-2].Name == rows && v.Dims[n-1].Name == cols
}
