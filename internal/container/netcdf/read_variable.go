package netcdf

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// inVariable is a variable or a table on its way from HDF5.
type inVariable struct {
	name  string
	node  *hdf5.Node // nil if its link cannot be followed
	scale *inDim     // that it is the scale of, or nil
	dims  []*inDim
	err   error // why it cannot be read
}

// inField is the whole of a dataset's elements, or one member of each.
type inField struct {
	name   string
	offset int
	typ    *hdf5.StoredType
}

func (f *inFile) addVariable(g *dataset.Group, v *inVariable) error {
	if v.node == nil {
		g.Variables = append(g.Variables, &dataset.Variable{Name: v.name, Type: dataset.Uint8, Source: failing(v.err)})
		return nil
	}
	attrs, hints, err := f.attrs(v.node)
	if err != nil {
		return err
	}
	if v.node.Type.Kind == hdf5.StoredCompound {
		t := &dataset.Table{Name: v.name, Class: f.typeName(v.node.Type), Attrs: attrs, Hints: hints}
		g.Tables = append(g.Tables, t)
		return f.addColumns(t, v)
	}
	out, err := f.field(v, inField{v.name, 0, v.node.Type})
	if err != nil {
		return err
	}
	if v.node.Type.Kind == hdf5.StoredString {
		attrs = attrs.Without("_FillValue") // a whole string, where the model expects one character
	}
	out.Attrs, out.Hints = attrs, hints
	g.Variables = append(g.Variables, out)
	return nil
}

// typeName returns the name of the type that a dataset refers to or, if it has
// its own copy, of the first like it.
func (f *inFile) typeName(t *hdf5.StoredType) string {
	i := slices.IndexFunc(f.types, func(named inType) bool { return named.StoredType == t })
	if i < 0 {
		i = slices.IndexFunc(f.types, func(named inType) bool { return named.Equal(t) })
	}
	if i < 0 {
		return ""
	}
	return f.types[i].name
}

func (f *inFile) addColumns(t *dataset.Table, v *inVariable) error {
	names := map[string]bool{}
	var add func(outer inField) error
	add = func(outer inField) error {
		for _, m := range outer.typ.Members {
			member := inField{outer.name + m.Name, outer.offset + m.Offset, m.Type}
			if err := f.spend(1, len(member.name)); err != nil {
				return err
			}
			if m.Type.Kind == hdf5.StoredCompound {
				member.name += "."
				if err := add(member); err != nil {
					return err
				}
				continue
			}
			if names[member.name] {
				return damage.Corrupt(fmt.Sprintf("two members are named %q", member.name))
			}
			column, err := f.field(v, member)
			if err != nil {
				return err
			}
			if len(v.dims) == 0 {
				column = dataset.Stack(v.name+"_record", column)
			}
			t.Columns, names[member.name] = append(t.Columns, column), true
		}
		return nil
	}
	return add(inField{typ: v.node.Type})
}

// field returns a variable with the dataset's dimensions, then the field's own.
func (f *inFile) field(v *inVariable, field inField) (*dataset.Variable, error) {
	out := &dataset.Variable{Name: field.name, Type: dataset.Uint8}
	for _, d := range v.dims {
		out.Dims = append(out.Dims, *d)
	}
	source := &storedField{
		data:     v.node.Data,
		part:     hdf5.Part{Offset: field.offset, Size: field.typ.Size},
		isMember: field.typ != v.node.Type,
	}
	t := field.typ
	for ; t.Kind == hdf5.StoredArray; t = t.Base {
		for _, n := range t.Shape {
			source.shape = append(source.shape, n)
			out.Dims = append(out.Dims, dataset.Dim{Name: fmt.Sprintf("%s_%d", field.name, len(source.shape)), Len: n})
		}
	}
	out.Source = source
	switch {
	case t.Kind == hdf5.StoredNumber:
		out.Type, source.bigEndian = t.Number, t.BigEndian
	case t.Kind == hdf5.StoredText:
		out.Type = dataset.Char
		if t.Size > 1 {
			source.shape, out.Dims = append(source.shape, t.Size), append(out.Dims, stringDim(t.Size))
		}
	case field.typ.Kind == hdf5.StoredString:
		if err := f.makeStrings(out, source); err != nil {
			return nil, err
		}
	case t != field.typ:
		out.Source = failing(damage.Unsupported("an array of " + t.Description))
	default:
		out.Source = failing(damage.Unsupported(t.Description))
	}
	if v.err != nil {
		out.Source = failing(v.err)
	}
	return out, checkShape(out)
}

// stringDim returns the dimension along which strings of n bytes lie.
func stringDim(n int) dataset.Dim { return dataset.Dim{Name: fmt.Sprintf("string%d", n), Len: n} }

// checkShape refuses a variable that is past the limits.
func checkShape(v *dataset.Variable) error {
	if len(v.Dims) > limits.Rank {
		return &limits.Error{What: "its rank", Limit: limits.Rank, Unit: "dimensions"}
	}
	_, err := limits.Product(limits.ArrayBytes, v.Type.Size(), v.Shape())
	return err
}

func failing(err error) dataset.Source {
	return dataset.SourceFunc(func(dataset.Array, dataset.Slab) error { return err })
}
