package eos

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/text/odl"
)

// structure is a grid or a swath as StructMetadata states it.
type structure struct {
	*odl.Node
	kind, name string
	group      *dataset.Group // its Vgroup; nil if the file has lost that
	attrs      dataset.Attrs  // of the Vgroup and of those within it
	// arrays has the arrays and the tables' columns within the Vgroup, by name.
	arrays map[string]*dataset.Variable
	// merged has the fields that share an array with others, by name.
	merged map[string]mergedField
}

// mergedField is the place of a field in the array that HDF-EOS merged it into.
type mergedField struct {
	array string
	index int // in the array's attributes "Field Offsets" and "Field Dims"
}

func (s *structure) String() string { return fmt.Sprintf("%s %.80q", strings.ToLower(s.kind), s.name) }

// field is a field of a structure, and its values.
type field struct {
	name   string
	dims   []string          // as StructMetadata names them
	values *dataset.Variable // with one dimension for each of dims
	// array is the variable of the file that values is, or is the last dimensions of.
	array *dataset.Variable
}

// nameArrays numbers arrays of one name from _2 on, in the order of the file's groups.
func (r *reader) nameArrays() {
	r.names = map[*dataset.Variable]string{}
	r.byName = map[string][]*dataset.Variable{}
	taken := map[string]bool{}
	for g := range r.file.Source.All() {
		for _, v := range g.Variables {
			name := v.Name
			for n := max(2, len(r.byName[v.Name])+1); taken[name]; n++ {
				name = v.Name + "_" + strconv.Itoa(n)
			}
			taken[name] = true
			r.names[v] = name
			r.byName[v.Name] = append(r.byName[v.Name], v)
		}
	}
}

func (r *reader) structureOf(node *odl.Node, kind string) *structure {
	s := &structure{Node: node, kind: kind, name: node.Text(kind + "Name")}
	s.arrays = map[string]*dataset.Variable{}
	s.merged = map[string]mergedField{}
	for _, m := range node.Members("MergedFields") {
		for i, name := range m.List("FieldList") {
			s.merged[name] = mergedField{m.Text("MergedFieldName"), i}
		}
	}
	for _, g := range r.file.Source.Groups {
		// A swath and a grid may have one name, and then the tree numbers the second.
		if strings.EqualFold(g.Class, kind) && (g.Name == s.name || s.group == nil && g.Name == s.name+"_2") {
			s.group = g
		}
	}
	if s.group == nil {
		return s
	}
	for g := range s.group.All() {
		s.attrs = append(s.attrs, g.Attrs...)
		for _, t := range g.Tables {
			for _, column := range t.Columns {
				s.arrays[column.Name] = column
			}
		}
		for _, v := range g.Variables {
			s.arrays[v.Name] = v
		}
	}
	return s
}

// find returns the array of a structure that has that name, or nil.
func (r *reader) find(s *structure, name string) *dataset.Variable {
	if v := s.arrays[name]; v != nil {
		return v
	}
	// Programs that copy only the arrays keep the names of their dimensions, which end in the structure's.
	namesakes := r.byName[name]
	for _, v := range slices.Concat(namesakes, r.byName[name+"_2"], r.byName[name+"_3"], r.byName[name+"_4"]) {
		if slices.ContainsFunc(v.Dims, func(d dataset.Dim) bool { return strings.HasSuffix(d.Name, ":"+s.name) }) {
			return v
		}
	}
	if len(namesakes) == 1 && s.group == nil &&
		!slices.ContainsFunc(namesakes[0].Dims, func(d dataset.Dim) bool { return strings.Contains(d.Name, ":") }) {
		return namesakes[0]
	}
	return nil
}

// fieldsOf returns the fields of a kind, GeoField or DataField, that the file has numbers for.
func (r *reader) fieldsOf(s *structure, kind string) []field {
	var fields []field
	for _, node := range s.Members(kind) {
		f := field{name: node.Text(kind + "Name"), dims: node.List("DimList")}
		if m, ok := s.merged[f.name]; ok {
			f.array = r.find(s, m.array)
			f.values = unmerge(f.array, m.index, len(f.dims))
		} else {
			f.array = r.find(s, f.name)
			f.values = f.array
		}
		if f.values != nil && f.values.Type != dataset.Char && len(f.values.Dims) == len(f.dims) && f.values.Len() > 0 {
			fields = append(fields, f)
		}
	}
	return fields
}

// unmerge returns one field of an array of three dimensions, along whose first several are laid; or nil.
func unmerge(array *dataset.Variable, index, rank int) *dataset.Variable {
	if array == nil || len(array.Dims) != 3 {
		return nil
	}
	offsets, counts := array.Attrs.Floats("Field Offsets"), array.Attrs.Floats("Field Dims")
	if index >= min(len(offsets), len(counts)) ||
		!(offsets[index] >= 0 && counts[index] >= 1 && offsets[index]+counts[index] <= float64(array.Dims[0].Len)) {
		return nil
	}
	first := int(offsets[index])
	if rank == 2 {
		return array.Index(0, first)
	}
	part := array.Clone()
	part.Dims[0].Len = int(counts[index])
	part.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		return array.ReadSlab(dst, dataset.Slab{Start: []int{first + s.Start[0], s.Start[1], s.Start[2]}, Count: s.Count})
	})
	return part
}
