package eos

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// maxLayers bounds the parameters that one array gives. AIRS has 2,378 channels.
const maxLayers = 4096

// defaultFill is what HDF4 puts in the unwritten part of an array of floats that has no fill value.
const defaultFill = 9.9692099683868690e+36

// plane says which axes of a field run along the lines and the pixels, and whether backwards.
type plane struct {
	line, pixel                   int
	reversedLines, reversedPixels bool
}

// asCF returns a field's values with the attributes of CF that say what they mean.
func (r *reader) asCF(s *structure, f field) *dataset.Variable {
	stated := f.values
	if fill, ok := s.attrs.Get("_FV_" + f.name); ok && !stated.Attrs.Has("_FillValue") {
		stated = stated.Clone()
		stated.Attrs.Set(dataset.Attr{Name: "_FillValue", Value: fill})
	}
	view, raw := r.rules.AsCF(stated)
	if view.Type.IsFloat() && !view.Attrs.Has("_FillValue") {
		view.Attrs.Set(dataset.NumberAttr("_FillValue", defaultFill))
	}
	view.Attrs.SetText("long_name", f.values.Attrs.Text("long_name"))
	units := f.values.Attrs.Text("units")
	if raw {
		units = "count"
	}
	view.Attrs.SetText("units", units)
	return view
}

// parameters returns the product's fields for one of the file: one for each layer,
// named NAME_DIMENSION_N with N from 0, if it has further dimensions.
func (r *reader) parameters(s *structure, f field, p plane) ([]*product.Field, error) {
	view := r.asCF(s, f)
	name := f.name
	if f.values == f.array && r.names[f.array] != "" {
		name = r.names[f.array]
	}
	layers := dataset.Slab{Count: view.Shape()}
	layers.Count[p.line], layers.Count[p.pixel] = 1, 1
	n := layers.Len()
	if n > maxLayers || r.fields+n > limits.Objects {
		return nil, fmt.Errorf("it has %d layers", n)
	}
	r.fields += n
	fields := make([]*product.Field, n)
	for i := range fields {
		image, suffix := view, ""
		for axis, rest := len(f.dims)-1, i; axis >= 0; axis-- {
			count := layers.Count[axis]
			if axis != p.line && axis != p.pixel {
				image = image.Index(axis, rest%count)
			}
			if count > 1 {
				suffix = "_" + f.dims[axis] + "_" + strconv.Itoa(rest%count) + suffix
			}
			rest /= count
		}
		made, err := scene.CFField(name+suffix, p.orient(image))
		if err != nil {
			return nil, err
		}
		made.Origin = nil
		if view.Attrs.Text("units") == "" { // a name implies units only in the agencies' ocean-colour products
			made.Parameter = product.Parameter{Name: made.Name, LongName: made.LongName}
		}
		made.Categorical = made.Categorical || holdsCodes(f, made)
		fields[i] = made
	}
	return fields, nil
}

// holdsCodes reports whether a field is of classes or bits, as its units or its name say.
func holdsCodes(f field, made *product.Field) bool {
	if !f.values.Type.IsInteger() || made.Encoding.Scaled() {
		return false
	}
	separates := func(r rune) bool { return r == ' ' || r == '_' || r == '-' }
	words := strings.FieldsFunc(strings.ToLower(f.name+" "+f.values.Attrs.Text("units")), separates)
	marks := []string{"bit", "class", "rank", "flag", "flags", "qa", "qc", "quality", "mask"}
	isMark := func(word string) bool { return slices.Contains(marks, word) }
	return scene.HoldsCodes(f.values) || slices.ContainsFunc(words, isMark)
}

// orient returns an image of two dimensions as lines by pixels, in the product's order.
func (p plane) orient(image *dataset.Variable) *dataset.Variable {
	transposed := p.line > p.pixel
	if !transposed && !p.reversedLines && !p.reversedPixels {
		return image
	}
	view := image.Clone()
	if transposed {
		slices.Reverse(view.Dims)
	}
	lengths, size := view.Shape(), image.Type.Size()
	view.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		stored := dataset.Slab{Start: slices.Clone(s.Start), Count: slices.Clone(s.Count)}
		// The wanted element (i, j) is at first + i*steps[0] + j*steps[1] in what is read.
		first, steps := 0, []int{s.Count[1], 1}
		if transposed {
			steps = []int{1, s.Count[0]}
		}
		for axis, reversed := range []bool{p.reversedLines, p.reversedPixels} {
			if reversed {
				stored.Start[axis] = lengths[axis] - s.Start[axis] - s.Count[axis]
				first += (s.Count[axis] - 1) * steps[axis]
				steps[axis] = -steps[axis]
			}
		}
		if transposed {
			slices.Reverse(stored.Start)
			slices.Reverse(stored.Count)
		}
		buffer := scratch.Get[byte](s.Len() * size)
		defer buffer.Release()
		if err := image.ReadSlab(dataset.ArrayOver(image.Type, buffer.Values), stored); err != nil {
			return err
		}
		out := dst.Bytes()
		for i := range s.Count[0] {
			for j := range s.Count[1] {
				from := (first + i*steps[0] + j*steps[1]) * size
				out = out[copy(out, buffer.Values[from:from+size]):]
			}
		}
		return nil
	})
	return view
}

// place adds a field's array to a part, and returns its parameters. If it cannot
// be offered it returns none, and the file gets a warning.
func (r *reader) place(part *product.Part, s *structure, f field, p plane) []*product.Field {
	extra := len(f.array.Dims) - len(f.dims)
	placed := product.PlacedArray{Variable: f.array, LineAxis: p.line + extra, PixelAxis: p.pixel + extra}
	part.Arrays = append(part.Arrays, placed)
	fields, err := r.parameters(s, f, p)
	if err != nil {
		r.file.Warn(fmt.Sprintf("the field %.80q is converted, but not offered as a parameter: %v", f.name, err))
	}
	return fields
}

// noteUnplaced warns of the images of a structure that do not lie on it.
func (r *reader) noteUnplaced(s *structure, fields []field) {
	const shown = 4
	var names []string
	for _, f := range fields {
		if len(f.dims) >= 2 {
			names = append(names, fmt.Sprintf("%.80q", f.name))
		}
	}
	if len(names) > shown {
		names = append(names[:shown], fmt.Sprintf("and %d more", len(names)-shown))
	}
	if len(names) > 0 {
		r.file.Warn(fmt.Sprintf("these fields are converted, but get no positions, as the %v does not place their "+
			"dimensions: %s", s, strings.Join(names, ", ")))
	}
}
