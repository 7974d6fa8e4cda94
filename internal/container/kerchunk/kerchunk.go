// Package kerchunk writes a dataset as kerchunk references: a Zarr store of version
// 2 in one JSON file, whose chunks are ranges of bytes in HDF4 files, or are inlined.
package kerchunk

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
)

// The bounds on what is inlined, in bytes before compression.
const (
	smallArray = 64 << 10
	smallAxis  = 2 << 20 // of a coordinate of one dimension
	mostInline = 8 << 20 // of all together
)

// Options tie a dataset to the files that hold its values.
type Options struct {
	// Origins has, for each variable that is the bits of an array of an open HDF4 file, that array.
	Origins map[*dataset.Variable]*dataset.Variable
	// URL returns the address of a file, or why it cannot be referred to.
	URL func(path string, size int64) (string, error)
	// LeftOut is told the paths of the variables that are too large to inline, if there are any.
	LeftOut func(paths []string)
}

// store is the references so far. A value is a text, or an address with an offset and a length.
type store struct {
	Options
	refs    map[string]json.RawMessage
	inlined int64
}

// errTooLarge is the failure of a variable that can be neither referred to nor inlined.
var errTooLarge = errors.New("too large to inline")

// Write writes the references. It takes the variables that it must leave out off the
// tree, and lists them in the root's attribute left_out.
func Write(ctx context.Context, w io.Writer, root *dataset.Group, opts Options) error {
	s := &store{Options: opts, refs: map[string]json.RawMessage{}}
	leftOut, err := s.addValues(ctx, root, "")
	if err != nil {
		return err
	}
	if len(leftOut) > 0 {
		root.Attrs.SetText("left_out", strings.Join(leftOut, "\n"))
		opts.LeftOut(leftOut)
	}
	if err := s.addAttrs(root, "", leftOut); err != nil {
		return err
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(struct {
		Version int                        `json:"version"`
		Refs    map[string]json.RawMessage `json:"refs"`
	}{1, s.refs})
	if err != nil {
		return err
	}
	_, err = text.WriteTo(w)
	return err
}

// addValues adds the arrays in and below a group, and returns the paths of those that it cannot.
func (s *store) addValues(ctx context.Context, g *dataset.Group, at string) (leftOut []string, err error) {
	for _, v := range slices.Clone(g.Variables) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		key := path.Join(at, v.Name)
		a, err := s.arrayOf(v, at == "")
		if errors.Is(err, errTooLarge) {
			leftOut = append(leftOut, key)
			g.Variables = slices.DeleteFunc(g.Variables, func(other *dataset.Variable) bool { return other == v })
			continue
		}
		if err == nil {
			err = putJSON(s.refs, key+"/.zarray", a.zarray)
		}
		if err != nil {
			return nil, err
		}
		for index, ref := range a.chunks {
			s.refs[key+"/"+index] = ref
		}
		s.inlined += a.inlined
	}
	for _, child := range g.Groups {
		more, err := s.addValues(ctx, child, path.Join(at, child.Name))
		if err != nil {
			return nil, err
		}
		leftOut = append(leftOut, more...)
	}
	return leftOut, nil
}

// arrayOf refers to a variable's bytes if it can, and else inlines them if they are few.
func (s *store) arrayOf(v *dataset.Variable, inRoot bool) (*array, error) {
	if origin := s.Origins[v]; origin != nil && v.Len() > 0 {
		storage, err := hdfmap.Locate(origin)
		if err == nil {
			var a *array
			a, err = s.refer(v, storage)
			if err == nil {
				return a, nil
			}
		}
		if !errors.Is(err, hdfmap.ErrNotLocated) && !errors.Is(err, errTooLarge) {
			return nil, err
		}
	}
	size, most := int64(v.Len())*int64(v.Type.Size()), int64(smallArray)
	if inRoot && len(v.Dims) == 1 && (v.Name == v.Dims[0].Name || v.Attrs.Text("standard_name") == "time") {
		most = smallAxis
	} else if s.inlined+size > mostInline {
		return nil, errTooLarge
	}
	if size > most {
		return nil, errTooLarge
	}
	return inline(v)
}

// addAttrs adds the attributes in and below a group.
func (s *store) addAttrs(g *dataset.Group, at string, leftOut []string) error {
	errs := []error{
		putJSON(s.refs, path.Join(at, ".zgroup"), map[string]int{"zarr_format": 2}),
		putJSON(s.refs, path.Join(at, ".zattrs"), attrsOf(g.Attrs)),
	}
	for _, v := range g.Variables {
		attrs := v.Attrs.Without("_FillValue") // xarray takes it from the array's fill_value
		for _, name := range []string{"coordinates", "ancillary_variables"} {
			names := strings.Fields(attrs.Text(name))
			names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(leftOut, name) })
			attrs = attrs.Without(name)
			attrs.SetText(name, strings.Join(names, " "))
		}
		described := attrsOf(attrs)
		dims := []string{}
		for _, d := range v.Dims {
			dims = append(dims, d.Name)
		}
		described["_ARRAY_DIMENSIONS"], _ = json.Marshal(dims) // texts cannot fail
		errs = append(errs, putJSON(s.refs, path.Join(at, v.Name, ".zattrs"), described))
	}
	for _, child := range g.Groups {
		errs = append(errs, s.addAttrs(child, path.Join(at, child.Name), leftOut))
	}
	return errors.Join(errs...)
}
