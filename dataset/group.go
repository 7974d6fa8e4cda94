package dataset

import "iter"

// Group is a node of a dataset; the root has no name. Its variables, tables and
// groups each have a name that no other of their kind in the group has.
type Group struct {
	Name      string
	Class     string // what kind of group it is, where the container says
	Attrs     Attrs
	Hints     Hints
	Variables []*Variable
	Tables    []*Table
	Groups    []*Group
}

// Table is a list of records: a Vdata, or a variable of a compound type. Each
// column is a variable whose first dimension counts the records; a field of
// several values has more dimensions.
type Table struct {
	Name     string
	Class    string // the Vdata's class, or the name of the compound type
	Attrs    Attrs
	Hints    Hints
	Columns  []*Variable
	External *External // nil unless the records are in another file
}

// External says where the records of a table lie in a file beside the main one.
type External struct {
	Name   string // as the main file spells it, perhaps with its producer's folder
	Offset int64  // of the first record
	Header []byte // the start of the file, up to 512 bytes, if no table's records lie there

	// A reader sets the rest.
	Path string // of the file that was found
	Size int64  // of that file
	Err  error  // why the records cannot be read; wraps fs.ErrNotExist if there is no file
}

// Len returns the number of records.
func (t *Table) Len() int {
	if len(t.Columns) == 0 || len(t.Columns[0].Dims) == 0 {
		return 0
	}
	return t.Columns[0].Dims[0].Len
}

// Column returns the named column, or nil.
func (t *Table) Column(name string) *Variable { return named(t.Columns, name) }

// Variable returns the group's own variable of that name, or nil.
func (g *Group) Variable(name string) *Variable { return named(g.Variables, name) }

// Group returns the group's own subgroup of that name, or nil.
func (g *Group) Group(name string) *Group {
	for _, child := range g.Groups {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// All yields the group and every group below it, parents first.
func (g *Group) All() iter.Seq[*Group] {
	return func(yield func(*Group) bool) { g.walk(yield) }
}

func (g *Group) walk(yield func(*Group) bool) bool {
	if !yield(g) {
		return false
	}
	for _, child := range g.Groups {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Find returns the first variable of that name in or below the group, or nil.
func (g *Group) Find(name string) *Variable {
	for group := range g.All() {
		if v := group.Variable(name); v != nil {
			return v
		}
	}
	return nil
}

// FindTable returns the first table of that name in or below the group, or nil.
func (g *Group) FindTable(name string) *Table {
	for group := range g.All() {
		for _, t := range group.Tables {
			if t.Name == name {
				return t
			}
		}
	}
	return nil
}

func named(variables []*Variable, name string) *Variable {
	for _, v := range variables {
		if v.Name == name {
			return v
		}
	}
	return nil
}
