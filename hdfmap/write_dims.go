package hdfmap

import (
	"fmt"
	"math"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// outDim is a dimension as the file has it.
type outDim struct {
	dataset.Dim
	id id
}

// dimTable gives each dimension a name of its own, since the reference library
// finds a dimension by its name alone, throughout the file.
type dimTable struct {
	all     []*outDim
	of      map[*node][]*outDim
	defined map[dataset.Dim]*outDim // with no length if unlimited
	given   map[string]bool         // every name in the tree, and whether it is defined yet
}

func newDimTable(datasets []*node) *dimTable {
	t := &dimTable{of: map[*node][]*outDim{}, defined: map[dataset.Dim]*outDim{}, given: map[string]bool{}}
	for _, n := range datasets {
		for _, d := range n.variable.Dims {
			t.given[d.Name] = false
		}
	}
	return t
}

func (t *dimTable) define(n *node) error {
	if len(n.variable.Dims) > limits.Rank {
		return cannot("it has %d dimensions, past HDF4's limit of %d", len(n.variable.Dims), limits.Rank)
	}
	for axis, d := range n.variable.Dims {
		if d.Len < 0 || d.Len > math.MaxInt32 || d.Len == 0 && axis > 0 {
			return cannot("HDF4 cannot give dimension %q the length %d there", d.Name, d.Len)
		}
		// Only the first can grow, and to HDF4 a length of 0 says that it does.
		d.Unlimited = axis == 0 && (d.Unlimited || d.Len == 0)
		key := d
		if d.Unlimited {
			key.Len = 0
		}
		out := t.defined[key]
		if out == nil || d.Name == "" {
			out = &outDim{Dim: d}
			out.Name = t.freeName(d.Name)
			if err := checkName("name", out.Name, maxArrayName); err != nil {
				return fmt.Errorf("dimension %q: %w", d.Name, err)
			}
			t.defined[key], t.all = out, append(t.all, out)
		}
		out.Len = max(out.Len, d.Len)
		t.of[n] = append(t.of[n], out)
	}
	return nil
}

func (t *dimTable) freeName(name string) string {
	stem, n := name+"_", 2
	if name == "" {
		stem, n = unnamedDim, len(t.all)
	}
	for clash := name == "" || t.given[name]; clash; n++ {
		name = stem + strconv.Itoa(n)
		_, clash = t.given[name]
	}
	t.given[name] = true
	return name
}

// addDims adds a Vgroup for each dimension, and returns them.
func (p *plan) addDims(t *dimTable) []id {
	var ids []id
	for _, d := range t.all {
		length := &vdata{
			name: d.Name[:min(len(d.Name), maxVdataName)], class: classDimLength,
			records: 1, recordSize: 4, fields: []field{{name: "Values", nt: ntInt32, order: 1}},
		}
		g := &vgroup{
			name:    d.Name,
			class:   classDim,
			members: []id{p.putVdata(length, encoder{}.int32(d.Len))},
			ref:     p.newRef(),
		}
		if d.Unlimited {
			g.class = classUnlimited
		}
		d.id = p.putVgroup(g)
		ids = append(ids, d.id)
	}
	return ids
}
