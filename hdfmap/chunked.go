package hdfmap

import (
	"slices"
	"sync"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// chunked is an array cut into blocks of one shape. It counts in bytes: the last
// axis of shape and chunk includes the size of a number.
type chunked struct {
	shape, chunk []int
	fill         []byte
	table        id
	chunks       func() (map[int]element, error) // by their row-major position
}

func (s *store) openChunked(c *cursor) (content, int64) {
	c.bytes(4 + 1 + 4) // the header's length, its version and flags
	items := c.int32()
	chunkItems := c.int32()
	itemSize := c.count()
	table := c.tagRef()
	c.tagRef() // reserved
	rank := c.count()
	if rank < 1 || rank > limits.Rank {
		c.fail("has an impossible number of dimensions")
		return nil, 0
	}
	k := &chunked{shape: make([]int, rank), chunk: make([]int, rank), table: table}
	for axis := range rank {
		c.int32() // flags
		k.shape[axis], k.chunk[axis] = c.count(), c.count()
	}
	k.fill = c.bytes(c.count())
	if slices.Contains(k.chunk, 0) || len(k.fill) == 0 || itemSize == 0 || itemSize%len(k.fill) != 0 {
		c.fail("describes impossible chunks")
	}
	// The counts wrap round for arrays that only chunks let HDF4 hold.
	if int32(items) != int32(dataset.Slab{Count: k.shape}.Len()) ||
		int32(chunkItems) != int32(dataset.Slab{Count: k.chunk}.Len()) {
		c.fail("contradicts itself on the shape of its chunks")
	}
	if c.err != nil {
		return nil, 0
	}
	size, err := limits.Product(limits.ArrayBytes, itemSize, k.shape)
	if err == nil {
		_, err = limits.Product(limits.ArrayBytes, itemSize, k.chunk)
	}
	c.err = err
	k.shape[rank-1] *= itemSize
	k.chunk[rank-1] *= itemSize
	k.chunks = sync.OnceValues(func() (map[int]element, error) { return k.readTable(s, table) })
	return k, size
}

// across returns the number of chunks along an axis.
func (k *chunked) across(axis int) int { return (k.shape[axis] + k.chunk[axis] - 1) / k.chunk[axis] }

// readTable opens the chunks that have been written.
func (k *chunked) readTable(s *store, table id) (map[int]element, error) {
	l := loader{store: s, ahead: s.file}
	v, err := parseVdata(l.load(id{tagVH, table.ref}))
	if err != nil {
		return nil, err
	}
	if v.recordSize != 4*len(k.shape)+4 || v.records > 1<<16 {
		return nil, damaged(v.offset, "the table of chunks does not fit its array")
	}
	stored, err := l.records(v)
	if err != nil {
		return nil, err
	}
	c := cursor{rest: stored, id: table, offset: v.offset}
	chunks := make(map[int]element, v.records)
	for range v.records {
		position := 0
		for axis := range k.shape {
			i := c.count()
			if i >= k.across(axis) {
				c.fail("lists a chunk outside its array")
			}
			position = position*k.across(axis) + i
		}
		key := c.tagRef()
		if key.tag == tagNull {
			continue
		}
		if !s.has(key) {
			c.fail("lists a chunk that is missing")
		}
		chunks[position], err = s.open(key, chunkLayers)
		if err != nil {
			return nil, err
		}
	}
	return chunks, c.err
}

// read splits a range of bytes into the few boxes that it consists of.
func (k *chunked) read(p []byte, offset int64) error {
	for len(p) > 0 {
		box := dataset.Slab{Start: make([]int, len(k.shape)), Count: make([]int, len(k.shape))}
		whole, inner := true, 1
		for axis, n := range slices.Backward(k.shape) {
			box.Start[axis] = int(offset / int64(inner) % int64(n))
			box.Count[axis] = 1
			if whole {
				box.Count[axis] = min(n-box.Start[axis], max(1, len(p)/inner))
			}
			whole, inner = whole && box.Count[axis] == n, inner*n
		}
		n := box.Len()
		if err := k.readBox(p[:n], box); err != nil {
			return err
		}
		p, offset = p[n:], offset+int64(n)
	}
	return nil
}

// readBox fills p from each chunk that a box of bytes touches.
func (k *chunked) readBox(p []byte, box dataset.Slab) error {
	chunks, err := k.chunks()
	if err != nil {
		return err
	}
	rank := len(k.shape)
	inChunk := dataset.Slab{Start: make([]int, rank), Count: make([]int, rank)}
	inBox := dataset.Slab{Start: make([]int, rank), Count: inChunk.Count}
	var visit func(axis, position int) error
	visit = func(axis, position int) error {
		if axis == rank {
			return k.copyPart(p, box.Count, inBox, chunks[position], inChunk)
		}
		for done := 0; done < box.Count[axis]; done += inChunk.Count[axis] {
			at, n := box.Start[axis]+done, k.chunk[axis]
			inBox.Start[axis] = done
			inChunk.Start[axis] = at % n
			inChunk.Count[axis] = min(n-at%n, box.Count[axis]-done)
			if err := visit(axis+1, position*k.across(axis)+at/n); err != nil {
				return err
			}
		}
		return nil
	}
	return visit(0, 0)
}

// copyPart copies a part of a chunk to its place in p, an array of that shape.
func (k *chunked) copyPart(p []byte, shape []int, to dataset.Slab, chunk element, from dataset.Slab) error {
	if chunk.size == 0 {
		for offset, n := range to.Runs(shape) {
			repeat(p[offset:][:n], k.fill, from.Start[len(shape)-1]%len(k.fill))
		}
		return nil
	}
	part := scratch.Get[byte](from.Len())
	defer part.Release()
	if err := chunk.reaches(int64(lastOffset(from, k.chunk) + 1)); err != nil {
		return err
	}
	stored := array{data: chunk, nt: ntUint8, shape: k.chunk}
	if err := stored.ReadSlab(dataset.ArrayOf(part.Values...), from); err != nil {
		return err
	}
	rest := part.Values
	for offset, n := range to.Runs(shape) {
		rest = rest[copy(p[offset:][:n], rest):]
	}
	return nil
}
