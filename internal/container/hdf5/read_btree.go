package hdf5

import "github.com/octsconv/octsconv/internal/base/limits"

// walkBTree1 visits, in order, the children of the leaves of a version 1 B-tree
// with the key before each.
func (r *Reader) walkBTree1(root uint64, kind, keySize int, visit func(key *cursor, child uint64) error) error {
	const anyLevel = -1
	prefix := uint64(8 + 2*r.offsetSize)
	var walk func(at uint64, wantLevel int) error
	walk = func(at uint64, wantLevel int) error {
		c := r.load("B-tree node", at, prefix)
		c.expect(sigBTree1)
		gotKind, level, n := c.u8(), c.u8(), c.u16()
		if c.err != nil || gotKind != kind || level != wantLevel && wantLevel != anyLevel {
			return c.errorf("is out of place in its tree")
		}
		c = r.load(c.what, at+prefix, uint64(n*(keySize+r.offsetSize)))
		key := r.cursor("B-tree key", at, nil)
		for len(c.rest) > 0 {
			key.rest = c.take(keySize)
			if child := c.address(); level == 0 {
				c.fail(visit(key, child))
			} else {
				c.fail(walk(child, level-1))
			}
		}
		return c.err
	}
	return walk(root, anyLevel)
}

// btree2Walk is a walk through a version 2 B-tree.
type btree2Walk struct {
	r                *Reader
	kind, recordSize int
	countSize        int   // of the field that counts a child's own records
	pointerSizes     []int // of the pointers in a node, by its depth
	visit            func(record *cursor) error
}

// walkBTree2 visits the records of a version 2 B-tree in order.
func (r *Reader) walkBTree2(at uint64, kind int, visit func(record *cursor) error) error {
	const overhead = 10 // signature, version, type and checksum of a node
	c := r.loadChecked("B-tree header", sigBTree2Header, at, uint64(14+r.offsetSize+r.lengthSize))
	c.version(0, 0)
	gotKind, nodeSize, recordSize, depth := c.u8(), c.u32(), c.u16(), c.u16()
	c.skip(2) // when to split and merge
	root, n := c.address(), c.u16()
	if c.err != nil || gotKind != kind || recordSize == 0 || nodeSize < overhead+recordSize || depth > limits.Depth {
		return c.errorf("does not describe the tree that is needed")
	}
	if root == undefinedAddress {
		return nil
	}
	// The width of each count follows from how many records could be below it.
	most := uint64((nodeSize - overhead) / recordSize)
	w := btree2Walk{r, kind, recordSize, bytesToHold(most), []int{0}, visit}
	for totalSize := 0; len(w.pointerSizes) <= depth; totalSize = bytesToHold(most) {
		pointer := r.offsetSize + w.countSize + totalSize
		own := uint64(max(nodeSize-overhead-pointer, 0) / (recordSize + pointer))
		w.pointerSizes, most = append(w.pointerSizes, pointer), (own+1)*most+own
	}
	return w.node(root, n, depth)
}

func (w *btree2Walk) node(at uint64, n, depth int) error {
	signature, pointerSize := sigBTree2Internal, w.pointerSizes[depth]
	if depth == 0 {
		signature = sigBTree2Leaf
	}
	c := w.r.loadChecked("B-tree node", signature, at, uint64(2+n*w.recordSize+(n+1)*pointerSize))
	c.version(0, 0)
	if c.u8() != w.kind {
		return c.errorf("is out of place in its tree")
	}
	records := c.part(c.what, n*w.recordSize)
	for i := 0; i <= n && c.err == nil; i++ {
		if depth > 0 {
			pointer := c.part(c.what, pointerSize)
			c.fail(w.node(pointer.address(), int(pointer.uint(w.countSize)), depth-1))
		}
		if i < n && c.err == nil {
			record := records.part("B-tree record", w.recordSize)
			c.fail(w.visit(record))
			c.fail(record.err)
		}
	}
	return c.err
}
