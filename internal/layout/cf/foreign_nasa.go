package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasa"
	"github.com/octsconv/octsconv/product"
)

var requestedProduct = regexp.MustCompile(`(?i)\bPROD *= *(\w+)`)

// describeAsNASA adds what NASA's own attributes say, if a grid is one of NASA's maps
// that a server or NCO has saved again. THREDDS spells "Product Name" as Product_Name.
func describeAsNASA(info *product.Info, layers []layer) error {
	root := &dataset.Group{}
	for _, a := range info.Source.Attrs {
		name := strings.TrimPrefix(a.Name, "original_")
		if name != strings.ToLower(name) {
			name = strings.ReplaceAll(name, "_", " ")
		}
		root.Attrs = append(root.Attrs, dataset.Attr{Name: name, Value: a.Value})
	}
	slices.Reverse(root.Attrs) // so that an original, which comes later, is found first
	if !nasa.Is(root, "3standardmapped") && !nasa.Is(root, "3equidistantcylindricalmapped") {
		return nil
	}
	var names []string
	measured := "l3m_data"
	if found := requestedProduct.FindStringSubmatch(root.Attrs.Text("Input Parameters")); found != nil {
		measured = found[1]
	}
	for i := range layers {
		f := &layers[i].Field
		switch f.Name {
		case "l3m_data":
			if err := describeNASAImage(f, measured, root.Attrs); err != nil {
				return err
			}
		case "l3m_qual": // THREDDS gives it the scaling of the data
			f.Parameter = product.Describe("qual_"+measured, "Quality level", "1")
			f.Encoding = product.Encoding{Fill: math.MaxUint8, HasFill: f.Stored.Type == dataset.Uint8}
			f.Categorical = true
		}
		names = append(names, f.Name)
	}
	stated := nasa.Info(root, product.Level3Mapped, names)
	info.Platform, info.Sensor, info.Suite = stated.Platform, stated.Sensor, stated.Suite
	info.Start, info.End, info.Period = stated.Start, stated.End, stated.Period
	info.Mask, info.TimeOfDay = stated.Mask, stated.TimeOfDay
	return nil
}

// describeNASAImage names the array l3m_data, and gives it the scaling that CF's attributes cannot state or do not.
func describeNASAImage(f *product.Field, name string, globals dataset.Attrs) error {
	attrs := slices.Clone(globals)
	attrs.Set(f.Origin.Attrs...)
	longName := cmp.Or(attrs.Text("Parameter"), f.LongName)
	if measure := attrs.Text("Measure"); measure != "" && measure != "Mean" {
		f.LongName = measure + ": " + longName
	} else {
		f.Parameter = product.Describe(name, longName, cmp.Or(f.Units, attrs.Text("Units")))
	}
	e := &f.Encoding
	slope, hasSlope := attrs.Float("Slope")
	logarithmic := strings.HasPrefix(strings.ToLower(attrs.Text("Scaling")), "log")
	if hasSlope && (logarithmic || !attrs.Has("scale_factor")) {
		e.Slope = slope
		e.Intercept, _ = attrs.Float("Intercept")
	}
	if logarithmic {
		e.Base, _ = attrs.Float("Base")
		if !(e.Base > 1) {
			return errors.New(`the scaling of l3m_data is logarithmic, and it has no "Base"`)
		}
	}
	if f.Origin.Attrs.Has("_FillValue") {
		return nil
	}
	if f.Stored.Type.IsInteger() && f.Stored.Type.Size() == 1 {
		f.Stored = f.Stored.As(dataset.Uint8)
	}
	e.HasFill = true
	if fill, ok := attrs.Get("Fill"); ok && fill.Len() > 0 && fill.Type() != dataset.Char {
		e.Fill = dataset.Values[float64](fill.As(f.Stored.Type))[0]
		return nil
	}
	highest := map[dataset.Type]float64{dataset.Uint8: math.MaxUint8, dataset.Uint16: math.MaxUint16}
	e.Fill = cmp.Or(highest[f.Stored.Type], nasa.Bad)
	f.Attrs.SetText("comment", fmt.Sprintf("The file names no fill value; %.0f is taken to mean no data.", e.Fill))
	return nil
}
