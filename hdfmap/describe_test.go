package hdfmap

import (
	_ "embed"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io/fs"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

//go:embed testdata/describe.py
var describeScript string

// description is a file as the interfaces of the reference library see it.
type description struct {
	Attrs, Datasets, Rasters, Tables, Groups, Annotations []item
}

type item struct {
	Name, Class, Type string
	Shape             []int
	CRC               *uint32 // nil if the values cannot be read
	Dims, Members     []string
	Attrs, Columns    []item
	Palette           *item
}

// describeByLibrary returns what the reference library reads from each file.
func describeByLibrary(t *testing.T, paths ...string) []description {
	t.Helper()
	lines := json.NewDecoder(strings.NewReader(testenv.Python(t, "pyhdf", describeScript, paths...)))
	all := make([]description, len(paths))
	for i := range all {
		if err := lines.Decode(&all[i]); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// describer describes a tree in the same terms.
type describer struct {
	description
	t       *testing.T
	old     bool // the SDS are old ones, whose annotations are attributes as well
	byOrder map[int]*object
}

func describeTree(t *testing.T, root *dataset.Group) description {
	d := &describer{t: t, old: root.Hints[hintFile] == "", byOrder: map[int]*object{}}
	for g := range root.All() {
		for _, o := range childrenOf(g) {
			d.byOrder[o.order] = o
		}
	}
	d.Attrs = d.attrs(root.Attrs)
	for _, order := range slices.Sorted(maps.Keys(d.byOrder)) {
		switch o := d.byOrder[order]; {
		case o.table != nil:
			table := item{
				Name:  latin1(o.table.Name, o.table.Hints),
				Class: latin1(o.table.Class, nil),
				Attrs: d.attrs(o.table.Attrs),
			}
			for _, c := range o.table.Columns {
				table.Columns = append(table.Columns, d.variable(c))
			}
			d.Tables = append(d.Tables, table)
		case o.group != nil:
			d.Groups = append(d.Groups, d.group(o.group))
		default:
			d.array(o.variable)
		}
	}
	return d.description
}

func childrenOf(g *dataset.Group) (children []*object) {
	for _, v := range g.Variables {
		children = append(children, &object{variable: v, order: orderOf(v.Hints)})
	}
	for _, t := range g.Tables {
		children = append(children, &object{table: t, order: orderOf(t.Hints)})
	}
	for _, child := range g.Groups {
		children = append(children, &object{group: child, order: orderOf(child.Hints)})
	}
	slices.SortFunc(children, func(a, b *object) int { return a.order - b.order })
	return children
}

// latin1 returns a stored name as the script spells it.
func latin1(name string, h dataset.Hints) string {
	var s strings.Builder
	for _, b := range []byte(storedName(name, h)) {
		s.WriteRune(rune(b))
	}
	return s.String()
}

func (d *describer) array(v *dataset.Variable) {
	switch it := d.variable(v); v.Hints[hintKind] {
	case kindPalette:
	case kindRaster:
		if order, err := strconv.Atoi(v.Hints[hintPalette]); err == nil {
			colours := d.variable(d.byOrder[order].variable)
			it.Palette = &item{Type: colours.Type, Shape: colours.Shape, CRC: colours.CRC}
		}
		d.Rasters = append(d.Rasters, it)
	default:
		for _, dim := range v.Dims {
			it.Dims = append(it.Dims, latin1(dim.Name, nil))
		}
		d.Datasets = append(d.Datasets, it)
	}
}

func (d *describer) group(g *dataset.Group) item {
	it, members := item{
		Name:  latin1(g.Name, g.Hints),
		Class: latin1(g.Class, nil),
		Attrs: d.attrs(g.Attrs),
	}, childrenOf(g)
	if listed, ok := g.Hints[hintMembers]; ok {
		members = nil
		for field := range strings.FieldsSeq(listed) {
			order, _ := strconv.Atoi(field)
			members = append(members, d.byOrder[order])
		}
	}
	for _, o := range members {
		switch {
		case o.table != nil:
			it.Members = append(it.Members, latin1(o.table.Name, o.table.Hints))
		case o.group != nil:
			it.Members = append(it.Members, latin1(o.group.Name, o.group.Hints))
		case !isRaster(o.variable) && !isPalette(o.variable):
			it.Members = append(it.Members, latin1(o.variable.Name, o.variable.Hints))
		}
	}
	return it
}

func (d *describer) variable(v *dataset.Variable) item {
	it := item{Name: latin1(v.Name, v.Hints), Type: v.Type.String(), Shape: v.Shape(), Attrs: d.attrs(v.Attrs)}
	values := dataset.MakeArray(v.Type, v.Len())
	if err := v.ReadSlab(values, v.Whole()); err == nil {
		it.CRC = new(crc32.ChecksumIEEE(values.Bytes()))
	} else if !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, fs.ErrNotExist) {
		d.t.Error(err)
	}
	return it
}

func (d *describer) attrs(attrs dataset.Attrs) (items []item) {
	for _, a := range attrs {
		it := item{
			Type:  a.Value.Type().String(),
			Shape: []int{a.Value.Len()},
			CRC:   new(crc32.ChecksumIEEE(a.Value.Bytes())),
		}
		if isAnnotation(a) || d.old && namedAsAnnotation(a.Name) {
			d.Annotations = append(d.Annotations, it)
		}
		it.Name = latin1(a.Name, a.Hints)
		if !isAnnotation(a) {
			items = append(items, it)
		}
	}
	return items
}

func namedAsAnnotation(name string) bool {
	return strings.HasPrefix(name, "remarks-") || strings.HasPrefix(name, "anno_label-")
}

// diffDescriptions returns how ours differs from the library's, or "".
func diffDescriptions(library, ours description) string {
	for _, d := range []description{library, ours} {
		slices.SortFunc(d.Annotations, func(a, b item) int { return int(*a.CRC) - int(*b.CRC) })
		for i, v := range d.Datasets { // we list an old SDS's annotations last
			isNote := func(a item) bool { return namedAsAnnotation(a.Name) }
			notes := slices.DeleteFunc(slices.Clone(v.Attrs), func(a item) bool { return !isNote(a) })
			d.Datasets[i].Attrs = append(slices.DeleteFunc(v.Attrs, isNote), notes...)
		}
	}
	return cmp.Diff(library, ours, cmpopts.EquateEmpty())
}
