package netcdf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// outVariable is a variable or a table on its way to HDF5.
type outVariable struct {
	name, linkName string
	spec           *hdf5.DatasetSpec
}

func (g *outGroup) addVariable(v *dataset.Variable) error {
	if err := checkOutShape(v); err != nil {
		return err
	}
	fill, hasFill := v.Attrs.Get("_FillValue")
	if hasFill && (fill.Type() != v.Type || fill.Len() != 1) {
		return fmt.Errorf("its _FillValue must be one %v, not %d of %v", v.Type, fill.Len(), fill.Type())
	}
	return g.add(
		v.Name,
		&hdf5.DatasetSpec{Type: v.Type, Dims: v.Dims, Attrs: v.Attrs, Values: []*dataset.Variable{v}, Fill: fill.Bytes()},
	)
}

func (g *outGroup) addTable(t *dataset.Table) error {
	if t.Attrs.Has("_FillValue") {
		return errors.New("its _FillValue cannot have the type of its records")
	}
	compound, err := outCompoundOf(t.Columns)
	if err != nil {
		return err
	}
	compound, err = g.commit(t.Class, compound)
	if err != nil {
		return err
	}
	return g.add(
		t.Name, &hdf5.DatasetSpec{Compound: compound, Dims: t.Columns[0].Dims[:1], Attrs: t.Attrs, Values: t.Columns},
	)
}

func (g *outGroup) add(name string, spec *hdf5.DatasetSpec) error {
	if err := checkOutAttrs(spec.Attrs); err != nil {
		return err
	}
	spec.Attrs = slices.Clip(spec.Attrs) // netCDF's own are appended, but not to the caller's
	g.variables = append(g.variables, &outVariable{name, name, spec})
	return nil
}

// commit returns the group's type of that name, which it adds if it is new.
func (g *outGroup) commit(name string, c *hdf5.CompoundSpec) (*hdf5.CompoundSpec, error) {
	for _, link := range g.types {
		if known, ok := link.Object.(*hdf5.CompoundSpec); ok && link.Name == name {
			if !slices.EqualFunc(known.Members, c.Members, sameOutMember) {
				return nil, fmt.Errorf("another table of class %q has different columns", name)
			}
			return known, nil
		}
	}
	if err := g.names.take("class", name); err != nil {
		return nil, err
	}
	g.types = append(g.types, hdf5.LinkSpec{Name: name, Object: c})
	return c, nil
}

func sameOutMember(a, b hdf5.MemberSpec) bool {
	return a.Name == b.Name && a.Type == b.Type && slices.Equal(a.Shape, b.Shape)
}

// outCompoundOf lays columns out as a C compiler lays out a struct.
func outCompoundOf(columns []*dataset.Variable) (*hdf5.CompoundSpec, error) {
	if len(columns) == 0 {
		return nil, errors.New("a netCDF compound type needs at least one column")
	}
	alignUp := func(n, alignment int) int { return (n + alignment - 1) / alignment * alignment }
	c, names, widest := new(hdf5.CompoundSpec), outNames{}, 1
	for _, column := range columns {
		if err := names.take("column", column.Name); err != nil {
			return nil, err
		}
		if err := checkOutColumn(column, columns[0]); err != nil {
			return nil, fmt.Errorf("column %q: %w", column.Name, err)
		}
		member := hdf5.MemberSpec{
			Name:   column.Name,
			Offset: alignUp(c.Size, column.Type.Size()),
			Type:   column.Type,
			Shape:  column.Shape()[1:],
		}
		c.Members = append(c.Members, member)
		c.Size, widest = member.Offset+member.Size(), max(widest, column.Type.Size())
	}
	c.Size = alignUp(c.Size, widest)
	if c.Size > limits.LoadedBytes {
		return nil, &limits.Error{What: "a record", Limit: limits.LoadedBytes, Unit: "bytes"}
	}
	return c, nil
}

func checkOutColumn(column, first *dataset.Variable) error {
	if err := checkOutShape(column); err != nil {
		return err
	}
	switch {
	case len(column.Dims) == 0:
		return errors.New("it has no dimension to count the records")
	case column.Dims[0] != first.Dims[0]:
		return fmt.Errorf("its records run along %+v, but those of %q along %+v", column.Dims[0], first.Name, first.Dims[0])
	case len(column.Attrs) > 0:
		return errors.New("a member of a netCDF compound type cannot have attributes; give them to the table")
	}
	size, err := limits.Product(limits.LoadedBytes, column.Type.Size(), column.Shape()[1:])
	if err == nil && size == 0 {
		return errors.New("a member of a netCDF compound type cannot be empty")
	}
	return err
}

func checkOutShape(v *dataset.Variable) error {
	if !v.Type.Valid() {
		return errors.New("it has no type")
	}
	if len(v.Dims) > limits.Rank {
		return &limits.Error{What: "its rank", Limit: limits.Rank, Unit: "dimensions"}
	}
	for _, d := range v.Dims {
		if d.Len < 0 {
			return fmt.Errorf("dimension %q has the length %d", d.Name, d.Len)
		}
	}
	return nil
}
