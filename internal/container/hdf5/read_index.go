package hdf5

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Types of chunk index. Layouts before version 4 have only the first.
const (
	chunkIndexBTree1 = iota
	chunkIndexSingle
	chunkIndexImplicit
	chunkIndexFixedArray
	chunkIndexExtArray
	chunkIndexBTree2
)

// chunkedLayout decodes the rest of a layout message of the chunked class. Its
// rank, which versions 1 and 2 give earlier, counts the element as an axis.
func (c *cursor) chunkedLayout(data *StoredData, version, rank int) *chunkedData {
	const unfilteredEdges, filteredSingle = 1, 2
	d := &chunkedData{StoredData: data}
	var root indexedChunk
	kind, flags, sideSize := chunkIndexBTree1, 0, 4
	switch version {
	case 1, 2:
		root.address = c.address()
	case 3:
		rank, root.address = c.u8(), c.address()
	default:
		flags, rank, sideSize = c.u8(), c.u8(), c.u8()
	}
	for range rank - 1 {
		d.chunkShape = append(d.chunkShape, int(c.uint(sideSize)))
	}
	elementSize := int(c.uint(sideSize))
	size, err := limits.Product(limits.LoadedBytes, d.elementSize, d.chunkShape)
	if err != nil {
		c.fail(fmt.Errorf("its chunks: %w", err))
	}
	if size == 0 || len(d.Shape) == 0 || len(d.chunkShape) != len(d.Shape) || elementSize != d.elementSize {
		c.failf("has chunks that do not fit the array")
	}
	d.chunkBytes, d.rawEdges, root.size = int(size), flags&unfilteredEdges != 0, uint64(size)
	if version >= 4 {
		kind = c.u8()
		switch kind {
		case chunkIndexSingle:
			if flags&filteredSingle != 0 {
				root.size, root.skipped = c.length(), uint32(c.u32())
			}
		case chunkIndexImplicit:
		case chunkIndexFixedArray: // the index repeats these parameters
			c.skip(1)
		case chunkIndexExtArray:
			c.skip(5)
		case chunkIndexBTree2:
			c.skip(6)
		default:
			c.failf("has the unknown type of index %d", kind)
		}
		root.address = c.address()
	}
	d.index = sync.OnceValues(func() ([]indexedChunk, error) { return d.loadIndex(kind, root) })
	return d
}

// indexLoader collects the chunks of an index.
type indexLoader struct {
	*chunkedData
	chunks   []indexedChunk
	position []uint64 // in the grid, of the chunk being added
	slowest  int      // the axis that varies last in an index that is a list
}

func (d *chunkedData) loadIndex(kind int, root indexedChunk) ([]indexedChunk, error) {
	if root.address == undefinedAddress {
		return nil, nil
	}
	l := &indexLoader{chunkedData: d, position: make([]uint64, len(d.Shape))}
	var err error
	switch kind {
	case chunkIndexBTree1:
		err = l.loadBTree1(root.address)
	case chunkIndexSingle:
		l.add(root)
	case chunkIndexImplicit:
		err = l.loadImplicit(root)
	case chunkIndexFixedArray:
		err = l.loadFixedArray(root.address)
	case chunkIndexExtArray:
		l.slowest = max(slices.Index(d.maxShape, unlimitedSize), 0)
		err = l.loadExtArray(root.address)
	case chunkIndexBTree2:
		err = l.loadBTree2(root.address)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(l.chunks, func(a, b indexedChunk) int { return cmp.Compare(a.number, b.number) })
	for i := 1; i < len(l.chunks); i++ {
		if l.chunks[i].number == l.chunks[i-1].number {
			return nil, damage.Corrupt(fmt.Sprintf("the index at address %d lists a chunk twice", root.address))
		}
	}
	return l.chunks, nil
}

// add records the chunk at l.position, and reports whether that is in the array.
func (l *indexLoader) add(chunk indexedChunk) bool {
	for axis, i := range l.position {
		if i >= uint64(l.gridLen(axis)) {
			return false
		}
		chunk.number = chunk.number*l.gridLen(axis) + int(i)
	}
	if chunk.address != undefinedAddress {
		l.chunks = append(l.chunks, chunk)
	}
	return true
}

// maxGridLen returns the number of chunks along an axis of the largest shape.
func (l *indexLoader) maxGridLen(axis int) uint64 {
	return (max(l.maxShape[axis], 1)-1)/uint64(l.chunkShape[axis]) + 1
}

// addNth records item i of an index that lists the chunks of the largest shape.
func (l *indexLoader) addNth(i uint64, chunk indexedChunk) {
	for axis := len(l.position) - 1; axis >= 0; axis-- {
		if n := l.maxGridLen(axis); axis != l.slowest {
			l.position[axis], i = i%n, i/n
		}
	}
	l.position[l.slowest] = i
	l.add(chunk)
}

// entry decodes the address of a chunk and, if n bytes leave room for them, its
// size and skipped filters.
func (l *indexLoader) entry(c *cursor, n int) indexedChunk {
	chunk := indexedChunk{address: c.address(), size: uint64(l.chunkBytes)}
	n -= l.r.offsetSize
	if n != 0 {
		chunk.size, chunk.skipped = c.uint(n-4), uint32(c.u32())
	}
	return chunk
}

func (l *indexLoader) loadBTree1(at uint64) error {
	return l.r.walkBTree1(at, btree1Chunk, 16+8*len(l.Shape), func(key *cursor, child uint64) error {
		chunk := indexedChunk{address: child, size: key.uint(4), skipped: uint32(key.u32())}
		for axis, side := range l.chunkShape {
			origin := key.uint(8)
			l.position[axis] = origin / uint64(side)
			if origin%uint64(side) != 0 {
				return key.errorf("puts a chunk off the grid")
			}
		}
		// The library removes the chunks that an array has shrunk away from.
		if !l.add(chunk) || child == undefinedAddress {
			return key.errorf("puts a chunk outside the array")
		}
		return nil
	})
}

func (l *indexLoader) loadBTree2(at uint64) error {
	kind := btree2Chunk
	if len(l.filters) > 0 {
		kind = btree2FilteredChunk
	}
	return l.r.walkBTree2(at, kind, func(record *cursor) error {
		chunk := l.entry(record, len(record.rest)-8*len(l.position))
		for axis := range l.position {
			l.position[axis] = record.uint(8)
		}
		l.add(chunk)
		return nil
	})
}

// mostImplicitChunks bounds the one kind of index that takes no room in the file.
const mostImplicitChunks = limits.LoadedBytes / 32

// loadImplicit lists chunks that were all allocated at once, one after another.
func (l *indexLoader) loadImplicit(first indexedChunk) error {
	total := first.size
	for axis := range l.Shape {
		overflow, product := bits.Mul64(total, l.maxGridLen(axis))
		total = product
		if overflow != 0 || !l.r.contains(first.address, total) {
			return corruptChunk(first.address, errChunkOutside)
		}
	}
	n := total / first.size
	if n > mostImplicitChunks {
		return &limits.Error{What: "its index", Limit: mostImplicitChunks, Unit: "chunks"}
	}
	for i := range n {
		l.addNth(i, indexedChunk{address: first.address + i*first.size, size: first.size})
	}
	return nil
}
