package hdfmap

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// object is a variable, a table or a group on its way into the tree.
type object struct {
	variable  *dataset.Variable
	table     *dataset.Table
	group     *dataset.Group
	members   []id // of a group
	annotated id   // of an old SDS, whose annotations are plain attributes to the reference library
	order     int
	placed    bool
}

func (o *object) parts() (*dataset.Attrs, *dataset.Hints) {
	switch {
	case o.variable != nil:
		return &o.variable.Attrs, &o.variable.Hints
	case o.table != nil:
		return &o.table.Attrs, &o.table.Hints
	default:
		return &o.group.Attrs, &o.group.Hints
	}
}

// builder turns the elements of a file into a tree.
type builder struct {
	loader
	vgroups map[uint16]*vgroup
	vdatas  map[uint16]*vdata
	dims    map[uint16]dataset.Dim // by the reference of their Vgroup
	root    *dataset.Group
	all     []*object      // variables, then tables, then groups
	byID    map[id]*object // under every id that a Vgroup or an annotation may use
}

func buildTree(l loader) (*dataset.Group, error) {
	b := &builder{
		loader: l, root: &dataset.Group{}, byID: map[id]*object{},
		vgroups: make(map[uint16]*vgroup, len(l.refs[tagVG])),
		vdatas:  make(map[uint16]*vdata, len(l.refs[tagVH])),
		dims:    map[uint16]dataset.Dim{},
	}
	for _, step := range []func() error{
		b.readHeaders, b.addDatasets, b.addOldDatasets, b.addRasters, b.addTables, b.addGroups, b.addAnnotations, b.arrange,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return b.root, nil
}

func (b *builder) readHeaders() (err error) {
	for _, ref := range b.refs[tagVG] {
		if key := (id{tagVG, ref}); b.elements[key].length > 0 {
			b.vgroups[ref], err = parseVgroup(b.load(key))
			if err != nil {
				return err
			}
		}
	}
	for _, ref := range b.refs[tagVH] {
		if key := (id{tagVH, ref}); b.elements[key].length > 0 {
			b.vdatas[ref], err = parseVdata(b.load(key))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *builder) firstVgroup(matches func(*vgroup) bool) *vgroup {
	for _, ref := range b.sortedRefs(tagVG) {
		if g := b.vgroups[ref]; g != nil && matches(g) {
			return g
		}
	}
	return nil
}

// add numbers an object and files it under its ids.
func (b *builder) add(o *object, ids ...id) {
	o.order = len(b.all)
	_, hints := o.parts()
	setHint(hints, hintOrder, strconv.Itoa(o.order))
	b.all = append(b.all, o)
	b.alias(o, ids...)
}

func (b *builder) alias(o *object, ids ...id) {
	for _, key := range ids {
		if key != (id{}) && b.byID[key] == nil {
			b.byID[key] = o
		}
	}
}

func (b *builder) addGroups() error {
	for _, ref := range b.sortedRefs(tagVG) {
		g := b.vgroups[ref]
		if g != nil && g.class == classFile && b.root.Hints[hintOrder] == "" {
			setHint(&b.root.Hints, hintOrder, strconv.Itoa(len(b.all)))
		}
		if g == nil || g.internal() {
			continue
		}
		attrs, err := b.memberAttrs(g)
		for i := 0; err == nil && i < len(g.attrs); i++ {
			var a dataset.Attr
			a, err = b.attr(g.attrs[i], g.offset)
			attrs = append(attrs, a)
		}
		if err != nil {
			return fmt.Errorf("group %q: %w", g.name, err)
		}
		b.add(
			&object{group: &dataset.Group{Name: g.name, Class: g.class, Attrs: attrs}, members: g.members}, id{tagVG, ref},
		)
	}
	return b.count(len(b.all))
}

// arrange puts each object in the first group that lists it, or else in the root.
func (b *builder) arrange() error {
	listed := map[*object]bool{}
	for _, o := range b.all {
		for _, m := range o.members {
			listed[b.byID[m]] = true
		}
	}
	// What is left after the groups that none lists is groups in a cycle, then
	// the variables and tables of no group.
	for _, belongsInRoot := range []func(*object) bool{
		func(o *object) bool { return o.group != nil && !listed[o] },
		func(o *object) bool { return o.group != nil },
		func(*object) bool { return true },
	} {
		for _, o := range b.all {
			if !o.placed && belongsInRoot(o) {
				if err := b.place(o, b.root, 1); err != nil {
					return err
				}
			}
		}
	}
	for g := range b.root.All() {
		finishGroup(g)
	}
	return nil
}

func (b *builder) place(o *object, parent *dataset.Group, depth int) error {
	o.placed = true
	switch {
	case o.variable != nil:
		parent.Variables = append(parent.Variables, o.variable)
		return nil
	case o.table != nil:
		parent.Tables = append(parent.Tables, o.table)
		return nil
	case depth > limits.Depth:
		return &limits.Error{What: "the nesting of Vgroups", Limit: limits.Depth, Unit: "levels"}
	}
	parent.Groups = append(parent.Groups, o.group)
	var orders []string
	usual := true // whether the tree implies the list of members
	previous := -1
	for _, m := range o.members {
		child := b.byID[m]
		if child == nil {
			continue
		}
		orders = append(orders, strconv.Itoa(child.order))
		usual = usual && !child.placed && child.order > previous
		previous = child.order
		if !child.placed {
			if err := b.place(child, o.group, depth+1); err != nil {
				return err
			}
		}
	}
	if !usual {
		setHint(&o.group.Hints, hintMembers, strings.Join(orders, " "))
	}
	return nil
}

// finishGroup gives everything in a group a name of its own.
func finishGroup(g *dataset.Group) {
	g.Attrs = uniqueAttrs(g.Attrs)
	// A scale keeps its name, which ties it to its dimension.
	rank := func(v *dataset.Variable) int {
		if isScale(v) {
			return 0
		}
		return 1
	}
	scalesFirst := slices.Clone(g.Variables)
	slices.SortStableFunc(scalesFirst, func(a, b *dataset.Variable) int { return cmp.Compare(rank(a), rank(b)) })
	makeUnique(scalesFirst, variableLabel)
	makeUnique(g.Tables, tableLabel)
	makeUnique(g.Groups, groupLabel)
	for _, v := range g.Variables {
		v.Attrs = uniqueAttrs(v.Attrs)
		nameImageDims(v)
	}
	for _, t := range g.Tables {
		finishTable(t)
	}
}
