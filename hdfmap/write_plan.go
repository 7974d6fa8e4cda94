package hdfmap

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// plan is a file laid out as elements, checked but not yet written.
type plan struct {
	opts      WriteOptions
	pieces    []piece
	externals []*externalOut
	refs      int // handed out so far
	packer    *zlib.Writer

	datasets, rasters, palettes, tables, groups []*node
	byOrder                                     map[int]*node // nil where several claim an order
}

// node is a variable, a table or a group of the tree.
type node struct {
	object
	id       id // under which Vgroups and annotations refer to it
	children []*node
}

func newPlan(ctx context.Context, root *dataset.Group, opts WriteOptions) (*plan, error) {
	p := &plan{opts: opts, byOrder: map[int]*node{}}
	if _, err := p.collect(root, 0); err != nil {
		return nil, err
	}
	for _, nodes := range [][]*node{p.datasets, p.rasters, p.palettes, p.tables, p.groups} {
		sortNodes(nodes)
	}
	p.put(id{tagVersion, 1}, versionElement())

	// Programs list Vgroups by reference, so the SD interface's keep their place among the others.
	early := 0
	for ; early < len(p.groups) && p.groups[early].order < orderOf(root.Hints); early++ {
		p.groups[early].id = id{tagVG, p.newRef()}
	}
	if err := p.addDatasets(ctx, root); err != nil {
		return nil, err
	}
	for _, n := range p.groups[early:] {
		n.id = id{tagVG, p.newRef()}
	}
	if err := p.addRasters(root); err != nil {
		return nil, err
	}
	if err := each(p.tables, p.addTable); err != nil {
		return nil, err
	}
	if err := each(p.groups, p.addGroup); err != nil {
		return nil, err
	}
	p.addAnnotations(root.Attrs, id{})
	if p.refs > math.MaxUint16 {
		return nil, cannot(
			"the file needs %d references, past HDF4's limit of 65,535; each array, dimension, table, "+
				"group and attribute takes at least one",
			p.refs,
		)
	}
	return p, cmp.Or(p.placeExternals(), p.checkSize())
}

// versionElement states the version of the format that the file keeps to.
func versionElement() []byte {
	var text [80]byte
	copy(text[:], "HDF Version 4.2 format, written by octsconv")
	return append(encoder{}.int32(4, 2, 15), text[:]...)
}

// each calls add for each node, and names the one for which it fails.
func each(nodes []*node, add func(*node) error) error {
	for _, n := range nodes {
		switch err := add(n); {
		case err == nil:
		case n.variable != nil:
			return fmt.Errorf("variable %q: %w", n.variable.Name, err)
		case n.table != nil:
			return fmt.Errorf("table %q: %w", n.table.Name, err)
		default:
			return fmt.Errorf("group %q: %w", n.group.Name, err)
		}
	}
	return nil
}

// collect sorts what is in and below a group by kind, and returns its own members.
func (p *plan) collect(g *dataset.Group, depth int) ([]*node, error) {
	if depth > limits.Depth {
		return nil, cannot("groups nest deeper than %d levels", limits.Depth)
	}
	var members []*node
	add := func(kind *[]*node, o object, h dataset.Hints) *node {
		n := &node{object: o}
		n.order = orderOf(h)
		if _, taken := p.byOrder[n.order]; taken {
			p.byOrder[n.order] = nil
		} else {
			p.byOrder[n.order] = n
		}
		*kind, members = append(*kind, n), append(members, n)
		return n
	}
	for _, v := range g.Variables {
		kind := &p.datasets
		if isRaster(v) {
			kind = &p.rasters
		} else if isPalette(v) {
			kind = &p.palettes
		}
		add(kind, object{variable: v}, v.Hints)
	}
	for _, t := range g.Tables {
		add(&p.tables, object{table: t}, t.Hints)
	}
	for _, child := range g.Groups {
		n := add(&p.groups, object{group: child}, child.Hints)
		var err error
		n.children, err = p.collect(child, depth+1)
		if err != nil {
			return nil, err
		}
	}
	sortNodes(members)
	return members, nil
}

// orderOf returns an object's place in the file that it came from; new ones come last.
func orderOf(h dataset.Hints) int {
	if order, err := strconv.Atoi(h[hintOrder]); err == nil {
		return order
	}
	return math.MaxInt
}

// hinted returns the node that a hint refers to by its order, or nil.
func (p *plan) hinted(order string) *node {
	if i, err := strconv.Atoi(order); err == nil {
		return p.byOrder[i]
	}
	return nil
}

func sortNodes(nodes []*node) {
	slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(a.order, b.order) })
}

// newRef returns an unused reference. Running out is reported once all are counted.
func (p *plan) newRef() uint16 {
	p.refs++
	return uint16(p.refs)
}

func (p *plan) put(key id, data []byte) id {
	p.pieces = append(p.pieces, piece{id: key, data: data, size: int64(len(data))})
	return key
}

func (p *plan) putVgroup(g *vgroup) id { return p.put(id{tagVG, g.ref}, g.encode()) }

func (p *plan) addGroup(n *node) error {
	g := &vgroup{ref: n.id.ref, name: storedName(n.group.Name, n.group.Hints), class: n.group.Class}
	if err := cmp.Or(checkName("name", g.name, maxVgroupName), checkName("class", g.class, maxVgroupName)); err != nil {
		return err
	}
	if g.internal() {
		return cannot("HDF4 reserves its name or its class %q", g.class)
	}
	listed := map[*node]bool{}
	for order := range strings.FieldsSeq(n.group.Hints[hintMembers]) {
		if m := p.hinted(order); m != nil {
			g.members, listed[m] = append(g.members, m.id), true
		}
	}
	for _, child := range n.children {
		if !listed[child] {
			g.members = append(g.members, child.id)
		}
	}
	for _, a := range p.addAnnotations(n.group.Attrs, n.id) {
		key, err := p.addAttr(a, attrOfVset)
		if err != nil {
			return err
		}
		if a.Hints[hintField] != "" {
			g.members = append(g.members, key)
		} else {
			g.attrs = append(g.attrs, key.ref)
		}
	}
	if len(g.members) > math.MaxUint16 {
		return cannot("it has %d members, past HDF4's limit of 65,535", len(g.members))
	}
	p.putVgroup(g)
	return nil
}
