package hdf5

import (
	"encoding/binary"
	"math/bits"

	"github.com/octsconv/octsconv/internal/base/damage"
)

// heapReader finds the objects of a fractal heap, which holds the links or the
// attributes of a node that has many.
//
// The heap's space is a table of blocks, width to a row. The first two rows
// have blocks of startSize, and each later row doubles that. A block above
// maxDirect is indirect: a table of the same kind.
type heapReader struct {
	r  *Reader
	at uint64

	idSize, offsetSize, lengthSize int // of an identifier, and of a managed one's fields
	checksummed                    bool
	width, startSize, maxDirect    uint64
	root                           uint64
	rootRows                       int // 0 if the root is a direct block
	hugeIndex                      uint64

	blocks map[heapBlockKey][]byte
	huge   map[uint64][2]uint64 // the address and length of each huge object
}

type heapBlockKey struct {
	at, size uint64
	direct   bool
}

func (r *Reader) openHeap(at uint64) (*heapReader, error) {
	const what, checksummedBlocks = "fractal heap", 2
	c := r.load(what, at, 9)
	c.expect(sigFractalHeap)
	c.skip(3)
	if c.u16() != 0 {
		return nil, damage.Unsupported("a group with compressed links")
	}
	c = r.loadChecked(what, sigFractalHeap, at, uint64(18+12*r.lengthSize+3*r.offsetSize))
	c.version(0, 0)
	h := &heapReader{r: r, at: at, idSize: c.u16(), blocks: map[heapBlockKey][]byte{}}
	c.skip(2)
	h.checksummed = c.u8()&checksummedBlocks != 0
	maxManaged := c.uint(4)
	c.length() // the next huge object's number
	h.hugeIndex = c.address()
	c.skip(9*r.lengthSize + r.offsetSize) // free space and statistics
	h.width, h.startSize, h.maxDirect = c.uint(2), c.length(), c.length()
	spaceBits := c.u16()
	c.skip(2)
	h.root, h.rootRows = c.address(), c.u16()
	h.offsetSize = (spaceBits + 7) / 8
	h.lengthSize = min((floorLog2(h.maxDirect)+7)/8, bytesToHold(maxManaged))
	powersOfTwo := bits.OnesCount64(h.width) == 1 && bits.OnesCount64(h.startSize) == 1 &&
		bits.OnesCount64(h.maxDirect) == 1
	if c.err != nil || !powersOfTwo || h.startSize > h.maxDirect || spaceBits > 64 ||
		floorLog2(h.width)+floorLog2(h.startSize)+h.rootRows > 63 {
		return nil, c.errorf("has an impossible table of blocks")
	}
	return h, nil
}

// open returns a cursor over the object that an identifier names.
func (h *heapReader) open(what string, id []byte) *cursor {
	body, err := h.object(id)
	c := h.r.cursor(what, h.at, body)
	c.fail(err)
	return c
}

func (h *heapReader) object(id []byte) ([]byte, error) {
	const longestShortID = 18
	c := h.r.cursor("fractal heap", h.at, id)
	var body []byte
	switch first := c.u8(); first >> 4 {
	case heapIDManaged:
		body = h.managed(c, c.uint(h.offsetSize), c.uint(h.lengthSize))
	case heapIDHuge:
		body = h.hugeObject(c)
	case heapIDTiny:
		n := first & 0x0f
		if h.idSize > longestShortID {
			n = n<<8 | c.u8()
		}
		body = c.take(n + 1)
	default:
		c.failf("has an object of an unknown kind")
	}
	return body, c.err
}

func (h *heapReader) managed(c *cursor, offset, n uint64) []byte {
	at, size, rows := h.root, h.startSize, h.rootRows
	for rows > 0 && c.err == nil {
		row := bits.Len64(offset / (h.width * h.startSize))
		if row >= rows {
			c.failf("has an object outside its blocks")
			break
		}
		size = h.startSize << max(row-1, 0)
		if row > 0 {
			offset -= h.width * size
		}
		table := h.r.cursor(
			c.what, at, h.block(c, heapBlockKey{at, uint64(rows) * h.width * uint64(h.r.offsetSize), false}),
		)
		table.skip((row*int(h.width) + int(offset/size)) * h.r.offsetSize)
		at, offset, rows = table.address(), offset%size, 0
		c.fail(table.err)
		if size > h.maxDirect {
			rows = row - floorLog2(h.width) // fewer than before, so the descent ends
		}
	}
	block := h.block(c, heapBlockKey{at, size, true})
	if offset > uint64(len(block)) || n > uint64(len(block))-offset {
		c.failf("has an object outside its blocks")
		return nil
	}
	return block[offset:][:n]
}

// block returns the whole of a direct block, or the addresses in an indirect one.
func (h *heapReader) block(parent *cursor, key heapBlockKey) []byte {
	block, ok := h.blocks[key]
	if ok || parent.err != nil {
		return block
	}
	prefix := 1 + h.r.offsetSize + h.offsetSize // version, heap, place in the heap
	var c *cursor
	if key.direct {
		c = h.r.load("heap block", key.at, key.size)
		block = c.rest
		c.expect(sigFractalDirect)
		c.skip(prefix)
		if h.checksummed {
			// This checksum covers the whole block, with zeros in its own place.
			if field := c.take(checksumLen); c.err == nil {
				stored := binary.LittleEndian.Uint32(field)
				clear(field)
				if !h.r.checksumsAgree(stored, checksum(block)) {
					c.failf("fails its checksum")
				}
			}
		}
	} else {
		c = h.r.loadChecked("heap block", sigFractalIndirect, key.at, uint64(prefix)+key.size)
		c.skip(prefix)
		block = c.rest
	}
	if !parent.ok(c.err) {
		return nil
	}
	h.blocks[key] = block
	return block
}

func (h *heapReader) hugeObject(id *cursor) []byte {
	var place [2]uint64
	if h.idSize > h.r.offsetSize+h.r.lengthSize {
		place = [2]uint64{id.address(), id.length()}
	} else {
		if h.huge == nil {
			h.huge = map[uint64][2]uint64{}
			id.fail(h.r.walkBTree2(h.hugeIndex, btree2HugeObject, func(record *cursor) error {
				place := [2]uint64{record.address(), record.length()}
				h.huge[record.length()] = place
				return nil
			}))
		}
		var ok bool
		place, ok = h.huge[id.uint(min(h.idSize-1, 8))]
		if !ok {
			id.failf("lacks one of its huge objects")
		}
	}
	if id.err != nil {
		return nil
	}
	c := h.r.load("huge heap object", place[0], place[1])
	id.fail(c.err)
	return c.rest
}
