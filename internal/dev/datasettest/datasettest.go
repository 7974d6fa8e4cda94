// Package datasettest generates synthetic datasets for property tests of the
// containers.
package datasettest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/octsconv/octsconv/dataset"
)

// Container says what a container holds beyond what all do.
type Container struct {
	Int64        bool // and Uint64
	GroupClasses bool
	ColumnAttrs  bool
	// ValuesDim names the second dimension of a column, which no container stores.
	ValuesDim func(table, column string) string
}

// The containers that are both written and read.
var (
	HDF4 = Container{
		GroupClasses: true, ColumnAttrs: true,
		ValuesDim: func(table, column string) string { return table + "_" + column + "_values" },
	}
	NetCDF = Container{Int64: true, ValuesDim: func(_, column string) string { return column + "_1" }}
)

// Dataset returns a generator of the trees that a container must give back
// unchanged: nested groups, attributes, arrays of up to four shared dimensions,
// scales and tables. Values are random bits, so NaNs of every kind occur.
func Dataset(c Container) *rapid.Generator[*dataset.Group] {
	return rapid.Custom(func(t *rapid.T) *dataset.Group {
		g := &generator{Container: c, t: t}
		for range g.between(1, 5, "dimensions") {
			g.dims = append(g.dims, dataset.Dim{Name: g.name(), Len: g.between(1, 9, "length")})
		}
		g.growing = dataset.Dim{Name: g.name(), Len: g.between(0, 5, "records"), Unlimited: true}
		root := g.group(0)
		for _, d := range g.dims {
			if g.chance("scale") {
				root.Variables = append(root.Variables, g.variable(d.Name, d))
			}
		}
		return root
	})
}

type generator struct {
	Container
	t       *rapid.T
	dims    []dataset.Dim
	growing dataset.Dim
	names   int
}

var stems = rapid.StringMatching(`[A-Za-z][A-Za-z0-9_ .\-µ海]{0,8}`)

func (g *generator) between(low, high int, label string) int {
	return rapid.IntRange(low, high).Draw(g.t, label)
}

func (g *generator) chance(label string) bool { return rapid.Bool().Draw(g.t, label) }

// name returns a name that nothing else in the tree has.
func (g *generator) name() string {
	g.names++
	return fmt.Sprintf("%s_%d", stems.Draw(g.t, "name"), g.names)
}

func (g *generator) group(depth int) *dataset.Group {
	group := &dataset.Group{Attrs: g.attrs()}
	if depth > 0 {
		group.Name = g.name()
		if g.GroupClasses && g.chance("class") {
			group.Class = g.name()
		}
	}
	for range g.between(0, 4, "variables") {
		dims := rapid.SliceOfN(rapid.SampledFrom(g.dims), 0, 3).Draw(g.t, "shape")
		if g.chance("unlimited") {
			dims = slices.Insert(dims, 0, g.growing)
		}
		group.Variables = append(group.Variables, g.variable(g.name(), dims...))
	}
	for range g.between(0, 2, "tables") {
		group.Tables = append(group.Tables, g.table())
	}
	for range g.between(0, 2-depth, "groups") {
		group.Groups = append(group.Groups, g.group(depth+1))
	}
	return group
}

func (g *generator) table() *dataset.Table {
	t := &dataset.Table{Name: g.name(), Class: g.name(), Attrs: g.attrs()}
	records := dataset.Dim{Name: t.Name + "_records", Len: g.between(1, 40, "records")}
	for range g.between(1, 4, "columns") {
		name, dims := g.name(), []dataset.Dim{records}
		if n := g.between(1, 5, "values"); n > 1 {
			dims = append(dims, dataset.Dim{Name: g.ValuesDim(t.Name, name), Len: n})
		}
		column := g.variable(name, dims...)
		if !g.ColumnAttrs {
			column.Attrs = nil
		}
		t.Columns = append(t.Columns, column)
	}
	return t
}

func (g *generator) variable(name string, dims ...dataset.Dim) *dataset.Variable {
	v := dataset.FromArray(name, dims, g.array((&dataset.Variable{Dims: dims}).Len()))
	v.Attrs = g.attrs()
	return v
}

func (g *generator) attrs() (attrs dataset.Attrs) {
	for range g.between(0, 3, "attributes") {
		attrs = append(attrs, dataset.Attr{Name: g.name(), Value: g.array(g.between(1, 12, "length"))})
	}
	return attrs
}

func (g *generator) array(n int) dataset.Array {
	types := []dataset.Type{
		dataset.Int8, dataset.Uint8, dataset.Int16, dataset.Uint16, dataset.Int32, dataset.Uint32,
		dataset.Float32, dataset.Float64, dataset.Char,
	}
	if g.Int64 {
		types = append(types, dataset.Int64, dataset.Uint64)
	}
	a := dataset.MakeArray(rapid.SampledFrom(types).Draw(g.t, "type"), n)
	// One draw for all the values keeps shrinking quick.
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(g.t, "values"), 0))
	for i := range a.Bytes() {
		a.Bytes()[i] = byte(random.Uint32())
	}
	return a
}
