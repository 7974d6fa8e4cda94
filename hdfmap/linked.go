package hdfmap

import (
	"io"
	"sort"
	"sync"
)

// linked is an element that grew block by block.
type linked struct {
	file   io.ReaderAt
	blocks func() ([]block, error)
}

// block is one piece of a linked element.
type block struct {
	start, end int64 // within the element
	offset     int64 // in the file; 0 for a block that was skipped, which holds zeros
}

func (s *store) openLinked(c *cursor) (content, int64) {
	size := int64(c.count())
	blockSize := int64(c.count())
	perTable := c.count()
	first := c.ref()
	if blockSize == 0 || perTable == 0 {
		c.fail("has empty blocks")
	}
	return &linked{s.file, sync.OnceValues(func() ([]block, error) {
		return s.listBlocks(c, size, blockSize, perTable, first)
	})}, size
}

// listBlocks follows the chain of block tables until they cover size bytes.
func (s *store) listBlocks(owner *cursor, size, blockSize int64, perTable int, next uint16) ([]block, error) {
	const maxBlocks = 1 << 16 // each has a reference number
	var blocks []block
	seen := map[uint16]bool{}
	for end := int64(0); end < size; {
		d := s.elements[id{tagLinked, next}]
		if seen[next] || d.length < int64(2+2*perTable) || len(blocks) > maxBlocks {
			return nil, damaged(owner.offset, "the chain of blocks of %v is broken", owner.id)
		}
		seen[next] = true
		table := cursor{rest: make([]byte, 2+2*min(perTable, maxBlocks))}
		if err := readFull(s.file, table.rest, d.offset); err != nil {
			return nil, err
		}
		for next = table.ref(); len(table.rest) > 0 && end < size; {
			ref, length := table.ref(), blockSize
			data := s.elements[id{tagLinked, ref}]
			if len(blocks) == 0 && ref != 0 { // the element as it was before it grew, which may be empty
				length = data.length
			}
			if ref != 0 && (!s.has(id{tagLinked, ref}) || data.length < min(length, size-end)) {
				return nil, damaged(d.offset, "block %d of %v is missing or short", ref, owner.id)
			}
			blocks = append(blocks, block{end, end + length, data.offset})
			end += length
		}
	}
	return blocks, nil
}

func (l *linked) read(p []byte, offset int64) error {
	blocks, err := l.blocks()
	if err != nil {
		return err
	}
	for i := sort.Search(len(blocks), func(i int) bool { return blocks[i].end > offset }); len(p) > 0; i++ {
		b := blocks[i]
		n := min(int64(len(p)), b.end-offset)
		if b.offset == 0 {
			clear(p[:n])
		} else if err := readFull(l.file, p[:n], b.offset+offset-b.start); err != nil {
			return err
		}
		p, offset = p[n:], offset+n
	}
	return nil
}
