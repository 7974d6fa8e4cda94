package hdf5

import "github.com/octsconv/octsconv/dataset"

// outNodeChildren is the room in a node of a chunk index, which a version 2
// superblock leaves at the library's default.
const outNodeChildren = 64

// putIndex adds the version 1 B-tree of the chunks, from the leaves up, and
// returns the address of its root.
func (s *outStore) putIndex(m *metaWriter) uint64 {
	if len(s.pieces) == 0 {
		return undefinedAddress
	}
	children := make([]uint64, len(s.pieces))
	for i, piece := range s.pieces {
		children[i] = piece.address
	}
	var slab dataset.Slab
	nodeSize := 24 + outNodeChildren*8 + (outNodeChildren+1)*len(s.appendKey(nil, &slab, 0))
	node := make(outBuffer, 0, nodeSize)
	// Each child on a level stands for span chunks.
	for level, span := 0, 1; level == 0 || len(children) > 1; level, span = level+1, span*outNodeChildren {
		var nodes []uint64
		for first := 0; first < len(children); first += outNodeChildren {
			end := min(first+outNodeChildren, len(children))
			left, right := undefinedAddress, undefinedAddress
			if first > 0 {
				left = m.next() - uint64(nodeSize)
			}
			if end < len(children) {
				right = m.next() + uint64(nodeSize)
			}
			node = node[:0].text(sigBTree1).u8(btree1Chunk, byte(level)).u16(end - first).u64(left).u64(right)
			for i := first; i < end; i++ {
				node = s.appendKey(node, &slab, i*span).u64(children[i])
			}
			nodes = append(nodes, m.put(s.appendKey(node, &slab, end*span).padTo(nodeSize)))
		}
		children = nodes
	}
	return children[0]
}

// appendKey appends the key of a chunk: its size, the filters it skips and its
// position, in which the bytes of an element are one more axis. Past the last
// chunk the key is that chunk's far corner. slab is working memory.
func (s *outStore) appendKey(b outBuffer, slab *dataset.Slab, piece int) outBuffer {
	size, beyond := 0, 1
	if piece < len(s.pieces) {
		size, beyond = s.pieces[piece].size, 0
	}
	s.locate(slab, min(piece, len(s.pieces)-1))
	b = b.u32(size).u32(0)
	for axis, start := range slab.Start {
		b = b.length(start + beyond*s.chunk[axis])
	}
	return b.length(beyond * s.elemSize)
}
