package level3

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// readNASDABinnedMap reads a global map, which starts at 20 W.
func readNASDABinnedMap(root *dataset.Group, opts product.Options) (*product.Map, error) {
	if !nasda.Is(root, "3binnedmap") {
		return nil, product.ErrOtherLayout
	}
	m, err := readNASDAImages(root, "l3bm_", opts)
	if err != nil {
		return nil, err
	}
	return m, placeByLimits(m)
}

// readNASDAImages returns a map with the images whose names have the prefix,
// and a grid that has only its size.
func readNASDAImages(root *dataset.Group, prefix string, opts product.Options) (*product.Map, error) {
	m := &product.Map{Info: nasda.Info(root, product.Level3Mapped), Palettes: map[string][]color.RGBA{}}
	images := scene.Arrays(
		root,
		func(v *dataset.Variable) bool { return strings.HasPrefix(v.Name, prefix) && len(v.Dims) == 2 },
	)
	if len(images) == 0 {
		return nil, fmt.Errorf("the map has no array %s*", prefix)
	}
	for i, v := range images {
		e, err := imageScaling(root.Attrs, i, len(images))
		if err != nil {
			return nil, err
		}
		e.HasFill = !opts.ZeroIsData
		name := strings.TrimPrefix(strings.TrimPrefix(v.Name, prefix), "band_")
		longName := ""
		if len(images) == 1 {
			longName = root.Attrs.Text("Parameter")
		}
		p := product.Describe(name, longName, root.Attrs.Text("Units"))
		m.Fields = append(m.Fields, &product.Field{Parameter: p, Stored: nasda.Unsigned(v), Encoding: e, Origin: v})
		if err := readPalette(m, name, "palette_"+strings.TrimPrefix(v.Name, prefix)); err != nil {
			return nil, err
		}
	}
	if !opts.ZeroIsData {
		m.Assume("Count 0 is taken to mean no data (--zero-is-data overrides).")
	}
	m.Grid.Rows = images[0].Dims[0].Len
	m.Grid.Cols = images[0].Dims[1].Len
	return m, nil
}

// imageScaling returns the scaling of one of n images: the attributes have one
// value for all, or one for each.
func imageScaling(attrs dataset.Attrs, image, n int) (product.Encoding, error) {
	value := func(name string) (float64, bool) {
		switch values := attrs.Floats(name); len(values) {
		case 1:
			return values[0], true
		case n:
			return values[image], true
		}
		return 0, false
	}
	slope, _ := value("Slope")
	intercept, ok := value("Intercept")
	e := product.Encoding{Slope: slope, Intercept: intercept}
	if !ok || !nasda.Scales(slope, intercept) {
		return e, errors.New(`the attributes "Slope" and "Intercept" give no usable scaling`)
	}
	switch scaling := attrs.Text("Scaling"); strings.ToLower(scaling) {
	case "linear":
	case "logarithmic":
		e.Base, _ = value("Base")
		if !(e.Base > 1) {
			return e, errors.New(`the scaling is logarithmic, but "Base" is missing or not above 1`)
		}
	default:
		return e, fmt.Errorf(`"Scaling" is %q, not linear or logarithmic`, scaling)
	}
	return e, nil
}

func readPalette(m *product.Map, field, array string) error {
	const colours = 256
	v := m.Source.Find(array)
	if v == nil || !slices.Equal(v.Shape(), []int{3, colours}) {
		return nil
	}
	planes, err := dataset.ReadAll[uint8](v)
	if err != nil {
		return err
	}
	palette := make([]color.RGBA, colours)
	for i := range palette {
		palette[i] = color.RGBA{planes[i], planes[colours+i], planes[2*colours+i], 255}
	}
	m.Palettes[field] = palette
	return nil
}
