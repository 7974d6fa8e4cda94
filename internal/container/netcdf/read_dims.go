package netcdf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// inDim is a dimension on its way from HDF5. An unlimited one is as long as the
// longest variable along it, so its length is known only at the end.
type inDim = dataset.Dim

// dimSize is what an axis without a scale is matched to a dimension by.
type dimSize struct {
	len       int
	unlimited bool
}

func axisSize(data *hdf5.StoredData, axis int) dimSize {
	return dimSize{data.Shape[axis], data.Unlimited(axis)}
}

func isScale(node *hdf5.Node) bool {
	return len(node.Data.Shape) > 0 && hasTextPrefix(node, "CLASS", "DIMENSION_SCALE")
}

// isBareScale reports whether a scale stands only for a dimension.
func isBareScale(node *hdf5.Node) bool {
	return hasTextPrefix(node, "NAME", "This is a netCDF dimension but not a netCDF variable.")
}

func hasTextPrefix(node *hdf5.Node, attr, prefix string) bool {
	a, ok := node.Attr(attr)
	return ok && a.Type.Kind == hdf5.StoredText &&
		strings.HasPrefix(string(a.Value[:min(len(a.Value), len(prefix))]), prefix)
}

// dimIDs returns the numbers of dimensions that an attribute holds.
func dimIDs(node *hdf5.Node, attr string) []int32 {
	a, ok := node.Attr(attr)
	if !ok || !a.Type.Number.IsInteger() || len(a.Value) > limits.Rank*a.Type.Size {
		return nil
	}
	return dataset.Values[int32](numbers(a.Type.Number, a.Value, a.Type.BigEndian))
}

// defineScale returns the dimension that a scale stands for.
func (f *inFile) defineScale(g *inGroup, name string, node *hdf5.Node) *inDim {
	if d, ok := f.dimAt[node.Address]; ok {
		return d
	}
	id := f.nextDimID
	if ids := dimIDs(node, "_Netcdf4Dimid"); len(ids) == 1 {
		id = int(ids[0])
	}
	d := f.define(g, name, id, axisSize(node.Data, 0))
	f.dimAt[node.Address] = d
	return d
}

func (f *inFile) define(g *inGroup, name string, id int, size dimSize) *inDim {
	d := &inDim{Name: name, Unlimited: size.unlimited}
	if !d.Unlimited {
		d.Len = size.len
	}
	g.dims[size] = append(g.dims[size], d)
	f.dimByID[id], f.nextDimID = d, max(f.nextDimID, id+1)
	return d
}

// assignDims finds the dimensions of every variable in and below a group.
// Subgroups come first, so that made-up names agree with the C library's.
func (f *inFile) assignDims(g *inGroup) {
	for _, child := range g.groups {
		f.assignDims(child)
	}
	for _, v := range g.variables {
		if v.node != nil {
			f.assignVariableDims(g, v)
		}
	}
}

func (f *inFile) assignVariableDims(g *inGroup, v *inVariable) {
	data, ids := v.node.Data, dimIDs(v.node, "_Netcdf4Coordinates")
	for axis, n := range data.Shape {
		d, err := f.attachedDim(v, axis)
		if d == nil && len(ids) == len(data.Shape) {
			d = f.dimByID[int(ids[axis])]
		}
		if d == nil {
			d = f.matchingDim(g, axisSize(data, axis), v.dims)
			if err != nil {
				v.err = err
			}
		}
		if d.Unlimited {
			d.Len = max(d.Len, n)
		} else if d.Len != n {
			v.err = damage.Corrupt(
				fmt.Sprintf("the variable has %d elements along dimension %q of length %d", n, d.Name, d.Len),
			)
		}
		v.dims = append(v.dims, d)
	}
}

// attachedDim returns the dimension whose scale is attached to an axis, or nil.
func (f *inFile) attachedDim(v *inVariable, axis int) (*inDim, error) {
	if axis == 0 && v.scale != nil {
		return v.scale, nil
	}
	list, ok := v.node.Attr("DIMENSION_LIST")
	if !ok || list.Type.Kind != hdf5.StoredSequence || list.Type.Base.Kind != hdf5.StoredReference ||
		axis >= len(list.Value)/list.Type.Size {
		return nil, nil
	}
	size := list.Type.Base.Size
	scales, err := f.VarLen(list.Value[axis*list.Type.Size:], size)
	if len(scales) == 0 {
		return nil, err
	}
	// Of several scales the C library takes the last.
	if d, ok := f.dimAt[f.Reference(scales[len(scales)-size:])]; ok {
		return d, nil
	}
	return nil, damage.Corrupt("a dimension of the variable is missing")
}

// matchingDim returns a dimension for an axis of plain HDF5, which names none:
// the group's first of that size that is not taken, or else a new one.
func (f *inFile) matchingDim(g *inGroup, size dimSize, taken []*inDim) *inDim {
	for _, d := range g.dims[size] {
		if !slices.Contains(taken, d) {
			return d
		}
	}
	return f.define(g, fmt.Sprintf("phony_dim_%d", f.nextDimID), f.nextDimID, size)
}
