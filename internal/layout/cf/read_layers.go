package cf

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// layer is one parameter of a file, at all of its times.
type layer struct {
	product.Field // whose Stored still has the file's shape

	at map[dataset.Dim]int // its index along a dimension such as depth
}

// mostLayers bounds the parameters that one variable gives. A hyperspectral sensor has some hundreds.
const mostLayers = 2000

// readLayers returns the parameters in some variables, and warns of any that gives none.
// A variable with one more dimension than space and time gives one for each index.
func (x *index) readLayers(
	info *product.Info, images []*dataset.Variable, known []dataset.Dim,
	read func(*dataset.Variable) (*product.Field, error),
) []layer {
	var layers []layer
	taken := map[string]bool{}
	for _, v := range images {
		f, err := read(v)
		var more []layer
		if err == nil {
			more, err = x.split(f, v, known)
		}
		if err != nil {
			info.Warn(fmt.Sprintf("%q is not offered as a parameter: %v", v.Name, err))
		}
		for _, l := range more {
			l.Name = numbered(l.Name, func(name string) bool { return taken[name] })
			taken[l.Name] = true
			layers = append(layers, l)
		}
	}
	return layers
}

func (x *index) split(f *product.Field, v *dataset.Variable, known []dataset.Dim) ([]layer, error) {
	var extra []dataset.Dim
	for i, d := range v.Dims {
		if d.Len != 1 && (!slices.Contains(known, d) || slices.Index(v.Dims, d) < i) {
			extra = append(extra, d)
		}
	}
	switch {
	case len(extra) == 0:
		return []layer{{Field: *f}}, nil
	case len(extra) > 1 || extra[0].Len > mostLayers || extra[0].Len == 0 || slices.Contains(known, extra[0]):
		return nil, fmt.Errorf("it has the shape %v; cut it to one layer, as with ncks -d %s,0", v.Shape(), extra[0].Name)
	}
	d := extra[0]
	labels, unit, err := x.labels(v, d)
	if err != nil {
		return nil, err
	}
	spectrum, err := scene.FindSpectrum(x.root, &dataset.Variable{Name: v.Name, Dims: extra})
	if err != nil {
		return nil, err
	}
	layers := make([]layer, d.Len)
	for i, label := range labels {
		l := layer{Field: *f, at: map[dataset.Dim]int{d: i}}
		text := strconv.FormatFloat(label, 'f', -1, 32)
		l.Name = f.Name + "_" + d.Name + "_" + strings.NewReplacer(".", "p", "-", "m").Replace(text)
		l.LongName = f.LongName + " at " + words(d.Name, text, unit)
		if spectrum != nil {
			l.Parameter = spectrum.Band(f.Parameter, i)
			l.Units, l.InSpectrum = f.Units, true
		}
		layers[i] = l
	}
	return layers, nil
}

// labels returns the coordinate of a dimension and its units, or else numbers from 0.
func (x *index) labels(v *dataset.Variable, d dataset.Dim) (values []float64, unit string, err error) {
	for _, name := range append([]string{d.Name}, strings.Fields(v.Attrs.Text("coordinates"))...) {
		if c := x.resolve(v, name); c != nil && c.Type != dataset.Char && slices.Equal(c.Dims, []dataset.Dim{d}) {
			values, err = scene.ReadUnpacked(c)
			return values, c.Attrs.Text("units"), err
		}
	}
	for i := range d.Len {
		values = append(values, float64(i))
	}
	return values, "", nil
}

// fieldsAt returns the fields of one step along a dimension of time.
func fieldsAt(layers []layer, order arrangement, steps dataset.Dim, step int) []*product.Field {
	fields := make([]*product.Field, len(layers))
	for i, l := range layers {
		at := map[dataset.Dim]int{steps: step}
		maps.Copy(at, l.at)
		f := l.Field
		f.Stored = order.image(l.Stored, at)
		fields[i] = &f
	}
	return fields
}
