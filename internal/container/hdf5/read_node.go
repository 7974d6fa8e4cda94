package hdf5

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// Node is an object of a file: a group, a dataset or a committed type. Every
// link to an object leads to the same Node.
type Node struct {
	Address uint64     // what a reference to the object holds
	Attrs   []NodeAttr // in order of creation, where the file keeps that

	IsGroup   bool
	Links     []NodeLink // in order of creation, or else of name
	linkNamed map[string]NodeLink

	Type *StoredType // of a dataset or a committed type
	Data *StoredData // of a dataset
}

// NodeAttr is an attribute of a [Node].
type NodeAttr struct {
	Name   string
	Type   *StoredType
	Scalar bool
	Value  []byte // the elements as the file has them
	order  int
}

// Attr returns the named attribute.
func (n *Node) Attr(name string) (NodeAttr, bool) {
	if i := slices.IndexFunc(n.Attrs, func(a NodeAttr) bool { return a.Name == name }); i >= 0 {
		return n.Attrs[i], true
	}
	return NodeAttr{}, false
}

func (r *Reader) node(at uint64) (*Node, error) {
	if n, ok := r.nodes[at]; ok {
		return n, nil
	}
	if err := r.count(); err != nil {
		return nil, err
	}
	h, err := r.header(at)
	if err != nil {
		return nil, err
	}
	n := &Node{Address: at}
	switch {
	case h.has(msgLayout), h.has(msgDataspace):
		n.Type, err = h.storedType()
		if err == nil {
			n.Data, err = h.storedData(n.Type.Size)
		}
	case h.has(msgDatatype):
		n.Type, err = h.storedType()
	default:
		n.IsGroup = true
		n.Links, n.linkNamed, err = h.links()
	}
	if err != nil {
		return nil, err
	}
	n.Attrs, err = h.attributes()
	if err != nil {
		return nil, err
	}
	r.nodes[at] = n
	return n, nil
}

func (h *parsedHeader) attributes() ([]NodeAttr, error) {
	var attrs []NodeAttr
	names := map[string]bool{}
	add := func(c *cursor, order int) error {
		a := c.attribute()
		if !c.ok(h.r.count()) || names[a.Name] {
			return c.errorf("repeats the name %q", a.Name)
		}
		a.order, names[a.Name] = order, true
		attrs = append(attrs, a)
		return nil
	}
	for _, m := range h.messages {
		if m.kind != msgAttribute {
			continue
		}
		c := h.r.cursor("attribute", h.at, m.body)
		if m.flags&msgFlagShared != 0 {
			c.follow(msgAttribute)
		}
		if err := add(c, m.order); err != nil {
			return nil, err
		}
	}
	if h.has(msgAttributeInfo) {
		err := h.open("attribute info", msgAttributeInfo).walkDense(
			2,
			btree2AttrName,
			func(heap *heapReader, record *cursor) error {
				c := record.part("attribute", 8)
				flags, order := record.u8(), record.u32()
				if flags&msgFlagShared != 0 {
					c.followHeapID(msgAttribute)
				} else {
					c = heap.open(c.what, c.rest)
				}
				return add(c, order)
			},
		)
		if err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(attrs, func(a, b NodeAttr) int { return cmp.Compare(a.order, b.order) })
	return attrs, nil
}

// walkDense decodes a link info or attribute info message, whose counter of
// creations has orderSize bytes, and visits each record of its index of names.
func (c *cursor) walkDense(orderSize, kind int, visit func(heap *heapReader, record *cursor) error) error {
	c.version(0, 0)
	if c.u8()&infoOrderTracked != 0 {
		c.skip(orderSize)
	}
	heapAt, index := c.address(), c.address()
	if c.err != nil || heapAt == undefinedAddress {
		return c.err
	}
	heap, err := c.r.openHeap(heapAt)
	if err != nil {
		return err
	}
	return c.r.walkBTree2(index, kind, func(record *cursor) error { return visit(heap, record) })
}

func (c *cursor) attribute() NodeAttr {
	const sharedType, sharedSpace = 1, 2
	version, flags := c.version(1, 3), c.u8()
	nameSize, typeSize, spaceSize := c.u16(), c.u16(), c.u16()
	align := 1
	switch version {
	case 1:
		align, flags = 8, 0
	case 3:
		c.skip(1) // the name's character set
	}
	a := NodeAttr{Name: c.text(beforeNUL(c.take(padTo(nameSize, align))))}
	datatype := c.part("datatype", padTo(typeSize, align))
	dataspace := c.part("dataspace", padTo(spaceSize, align))
	a.Type = datatype.maybeSharedType(flags&sharedType != 0)
	if flags&sharedSpace != 0 {
		dataspace.follow(msgDataspace)
	}
	shape, _ := dataspace.dataspace()
	if !c.ok(cmp.Or(datatype.err, dataspace.err)) {
		return a
	}
	size, err := limits.Product(limits.LoadedBytes, a.Type.Size, shape)
	if err != nil {
		c.fail(fmt.Errorf("attribute %q: %w", a.Name, err))
	}
	a.Scalar, a.Value = len(shape) == 0, c.take(int(size))
	return a
}

// dataspace decodes a shape and how far it may grow. A space without elements
// has the shape [0].
func (c *cursor) dataspace() (shape []int, maxShape []uint64) {
	const hasMax = 1
	version, rank, flags, kind := c.version(1, 2), c.u8(), c.u8(), c.u8()
	switch {
	case version == 1:
		c.skip(4)
	case kind == spaceNull:
		return []int{0}, []uint64{0}
	}
	if rank > limits.Rank {
		c.fail(&limits.Error{What: fmt.Sprintf("a rank of %d", rank), Limit: limits.Rank, Unit: "dimensions"})
		return nil, nil
	}
	shape, maxShape = make([]int, rank), make([]uint64, rank)
	for axis := range rank {
		maxShape[axis] = c.length()
		shape[axis] = int(maxShape[axis])
	}
	if flags&hasMax != 0 {
		for axis := range rank {
			maxShape[axis] = c.widened(c.r.lengthSize)
			if maxShape[axis] < uint64(shape[axis]) {
				c.failf("is larger than its own maximum")
			}
		}
	}
	return shape, maxShape
}
