package hdfmap

import (
	"bufio"
	"io"
)

// runLengthCodec decodes packets that begin with a count, whose top bit tells a
// run of one byte from literal bytes. Elements and old rasters differ in what
// they add to the count.
func runLengthCodec(runBias, literalBias int) codec {
	return func(packed *bufio.Reader) (io.Reader, error) {
		return &runLengthReader{packed: packed, runBias: runBias, literalBias: literalBias}, nil
	}
}

type runLengthReader struct {
	packed               *bufio.Reader
	runBias, literalBias int
	left                 int // of the current packet
	isRun                bool
	value                byte
}

func (r *runLengthReader) Read(p []byte) (int, error) {
	for r.left == 0 {
		count, err := r.packed.ReadByte()
		r.isRun = count&0x80 != 0
		if r.isRun {
			r.value, err = r.packed.ReadByte()
		}
		if err != nil {
			return 0, err
		}
		r.left = int(count) + r.literalBias
		if r.isRun {
			r.left = int(count&0x7f) + r.runBias
		}
	}
	p = p[:min(len(p), r.left)]
	if !r.isRun {
		n, err := r.packed.Read(p)
		r.left -= n
		return n, err
	}
	for i := range p {
		p[i] = r.value
	}
	r.left -= len(p)
	return len(p), nil
}

// bitReader reads bits, the highest of each byte first.
type bitReader struct {
	packed *bufio.Reader
	bits   uint64
	held   int
}

// read returns the next n bits, at most 32.
func (r *bitReader) read(n int) (uint64, error) {
	for r.held < n {
		b, err := r.packed.ReadByte()
		if err != nil {
			return 0, err
		}
		r.bits, r.held = r.bits<<8|uint64(b), r.held+8
	}
	r.held -= n
	return r.bits >> r.held & (1<<n - 1), nil
}

// nbitReader decodes numbers of which only one field of bits is stored.
type nbitReader struct {
	bitReader
	size                int // of a number, in bytes
	top, width          int // the highest bit of the field, and its length
	signExtend, padOnes bool
	number              uint64
	left                int // bytes of number
}

func parseNBit(c *cursor) codec {
	r := nbitReader{
		size:       numberType(c.int32()).size(),
		signExtend: c.uint16() != 0,
		padOnes:    c.uint16() != 0,
		top:        c.int32(),
		width:      c.int32(),
	}
	if r.width < 1 || r.width > r.top+1 || r.top >= 8*r.size {
		c.fail("has a field of bits outside its numbers")
	}
	return func(packed *bufio.Reader) (io.Reader, error) {
		fresh := r
		fresh.packed = packed
		return &fresh, nil
	}
}

func (r *nbitReader) Read(p []byte) (int, error) {
	for i := range p {
		if r.left == 0 {
			if err := r.nextNumber(); err != nil {
				return i, err
			}
		}
		r.left--
		p[i] = byte(r.number >> (8 * r.left))
	}
	return len(p), nil
}

func (r *nbitReader) nextNumber() error {
	var field uint64
	for left := r.width; left > 0; left -= 32 {
		part, err := r.read(min(left, 32))
		if err != nil {
			return err
		}
		field = field<<min(left, 32) | part
	}
	bottom := r.top + 1 - r.width
	r.number, r.left = field<<bottom, r.size
	if r.padOnes {
		r.number |= 1<<bottom - 1
	}
	if r.signExtend && field>>(r.width-1) == 1 || !r.signExtend && r.padOnes {
		r.number |= ^uint64(0) << (r.top + 1)
	}
	return nil
}

// huffmanReader decodes "skipping Huffman": an adaptive prefix code with a tree
// for each byte position of a number.
type huffmanReader struct {
	bitReader
	trees []splayTree
	turn  int
}

func parseHuffman(c *cursor) codec {
	const maxSkip = 1 << 10 // it is meant to be the size of a number or of a pixel
	skip := c.count()
	if skip < 1 || skip > maxSkip {
		c.fail("has an impossible number of Huffman trees")
	}
	return func(packed *bufio.Reader) (io.Reader, error) {
		r := &huffmanReader{bitReader: bitReader{packed: packed}, trees: make([]splayTree, skip)}
		for i := range r.trees {
			r.trees[i].reset()
		}
		return r, nil
	}
}

func (r *huffmanReader) Read(p []byte) (int, error) {
	for i := range p {
		tree, node := &r.trees[r.turn], uint16(0)
		for node < firstLeaf {
			bit, err := r.read(1)
			if err != nil {
				return i, err
			}
			node = tree.children[node][bit]
		}
		p[i] = byte(node - firstLeaf)
		tree.splay(node)
		r.turn = (r.turn + 1) % len(r.trees)
	}
	return len(p), nil
}

// splayTree is the code tree of D. W. Jones, "Application of splay trees to data
// compression" (1988). Node 0 is the root, and the leaf of byte b is firstLeaf+b.
type splayTree struct {
	children [firstLeaf][2]uint16
	parent   [2 * firstLeaf]uint8
}

const firstLeaf = 256

func (t *splayTree) reset() {
	for node := range t.parent {
		t.parent[node] = uint8(node / 2)
		t.children[node/2][node%2] = uint16(node)
	}
}

// splay halves the depth of a node by swapping it, and then each second
// ancestor, with its parent's sibling.
func (t *splayTree) splay(node uint16) {
	for node != 0 && t.parent[node] != 0 {
		parent := t.parent[node]
		grandparent := t.parent[parent]
		own := t.slot(parent, node)
		uncle := &t.children[grandparent][0]
		if *uncle == uint16(parent) {
			uncle = &t.children[grandparent][1]
		}
		t.parent[node], t.parent[*uncle] = grandparent, parent
		*own, *uncle = *uncle, node
		node = uint16(grandparent)
	}
}

func (t *splayTree) slot(parent uint8, child uint16) *uint16 {
	if t.children[parent][0] == child {
		return &t.children[parent][0]
	}
	return &t.children[parent][1]
}
