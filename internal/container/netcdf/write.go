package netcdf

import (
	"context"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// WriteOptions tune [Write], and never change what it writes.
type WriteOptions = hdf5.WriteOptions

// Write writes a dataset as a netCDF-4 file, which the C library can also
// change and extend. It streams the values, shuffled and deflated in chunks,
// and calls w from several goroutines at once. Equal datasets give equal bytes.
//
// Variables and attributes keep their order. A table follows the variables of
// its group, as a variable of a compound type that its class names; its columns
// cannot have attributes. Classes of groups and all hints are left out.
//
// Equal dimensions are one, defined in the lowest group that holds all their
// users. No other dimension of the same name may lie between it and a user.
// The C library shows every dimension of length 0 as unlimited.
//
// A variable without a _FillValue is in no-fill mode, which tells readers that
// every value counts.
//
// Nothing is written if a name is not valid ([ValidName]), is reserved
// ([ReservedAttr]) or is taken. The variables, tables, classes of tables,
// subgroups and dimensions of a group share one set of names, except that a
// variable or a table may be named as a dimension is.
func Write(ctx context.Context, w io.WriterAt, root *dataset.Group, opts WriteOptions) error {
	top, err := newOutGroup(root, nil)
	if err != nil {
		return err
	}
	if err := defineOutDims(top); err != nil {
		return err
	}
	spec := top.spec()
	spec.Attrs = append(slices.Clip(spec.Attrs), dataset.TextAttr("_NCProperties", "version=2,writer=octsconv"))
	return hdf5.Write(ctx, w, spec, opts)
}

// outGroup is a group on its way to HDF5.
type outGroup struct {
	name, path string
	depth      int
	parent     *outGroup
	attrs      dataset.Attrs
	names      outNames
	types      []hdf5.LinkSpec
	dims       []*outDim
	dimNamed   map[string]*outDim
	variables  []*outVariable // with the tables
	groups     []*outGroup
}

// newOutGroup checks and translates a group and all below it, but for their dimensions.
func newOutGroup(source *dataset.Group, parent *outGroup) (*outGroup, error) {
	g := &outGroup{
		name:     source.Name,
		path:     "/",
		parent:   parent,
		attrs:    source.Attrs,
		names:    outNames{},
		dimNamed: map[string]*outDim{},
	}
	if parent != nil {
		g.path, g.depth = path.Join(parent.path, g.name), parent.depth+1
	}
	if err := g.addContents(source); err != nil {
		return nil, g.wrap(err)
	}
	for _, child := range source.Groups {
		sub, err := newOutGroup(child, g)
		if err != nil {
			return nil, err
		}
		g.groups = append(g.groups, sub)
	}
	return g, nil
}

func (g *outGroup) addContents(source *dataset.Group) error {
	if g.depth > limits.Depth {
		return &limits.Error{What: "its nesting", Limit: limits.Depth, Unit: "groups"}
	}
	if err := checkOutAttrs(source.Attrs); err != nil {
		return err
	}
	for _, v := range source.Variables {
		if err := g.names.take("variable", v.Name); err != nil {
			return err
		}
		if err := g.addVariable(v); err != nil {
			return fmt.Errorf("variable %q: %w", v.Name, err)
		}
	}
	for _, t := range source.Tables {
		if err := g.names.take("table", t.Name); err != nil {
			return err
		}
		if err := g.addTable(t); err != nil {
			return fmt.Errorf("table %q: %w", t.Name, err)
		}
	}
	for _, child := range source.Groups {
		if err := g.names.take("group", child.Name); err != nil {
			return err
		}
	}
	return nil
}

// wrap names the group in an error, unless it is the root.
func (g *outGroup) wrap(err error) error {
	if g.parent == nil {
		return err
	}
	return fmt.Errorf("group %q: %w", g.path, err)
}

// appendAll appends the group and every group below it, parents first.
func (g *outGroup) appendAll(groups []*outGroup) []*outGroup {
	groups = append(groups, g)
	for _, child := range g.groups {
		groups = child.appendAll(groups)
	}
	return groups
}

// spec lists the group's objects so that the C library, which reads them in
// order, meets types before the variables that have them.
func (g *outGroup) spec() *hdf5.GroupSpec {
	links := g.types
	for _, d := range g.dims {
		if d.coordinate == nil {
			links = append(links, hdf5.LinkSpec{Name: d.Name, Object: d.scale})
		}
	}
	for _, v := range g.variables {
		links = append(links, hdf5.LinkSpec{Name: v.linkName, Object: v.spec})
	}
	for _, child := range g.groups {
		links = append(links, hdf5.LinkSpec{Name: child.name, Object: child.spec()})
	}
	return &hdf5.GroupSpec{Links: links, Attrs: g.attrs}
}
