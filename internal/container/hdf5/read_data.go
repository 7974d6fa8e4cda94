package hdf5

import (
	"fmt"
	"unsafe"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// StoredData is the array of a dataset.
type StoredData struct {
	Shape []int
	Fill  []byte // the element that stands where none was written; nil means zeros

	r           *Reader
	maxShape    []uint64
	elementSize int

	// One of these says where the elements are.
	unsupported error
	compact     []byte
	chunked     *chunkedData
	address     uint64 // of contiguous elements, if any were written
}

// Part is a range of the bytes of an element, such as a member of a compound.
type Part struct{ Offset, Size int }

// Unlimited reports whether the array can grow without bound along an axis.
func (d *StoredData) Unlimited(axis int) bool { return d.maxShape[axis] == unlimitedSize }

func (h *parsedHeader) storedData(elementSize int) (*StoredData, error) {
	d := &StoredData{r: h.r, elementSize: elementSize}
	c := h.open("dataspace", msgDataspace)
	d.Shape, d.maxShape = c.dataspace()
	if c.err != nil {
		return nil, c.err
	}
	if _, err := limits.Product(limits.LoadedBytes, 1, []int{elementSize}); err != nil {
		return nil, err
	}
	size, err := limits.Product(limits.ArrayBytes, elementSize, d.Shape)
	if err != nil {
		return nil, err
	}
	d.Fill, err = h.fillValue(elementSize)
	if err != nil {
		return nil, err
	}
	if h.has(msgExternalFiles) {
		d.unsupported = damage.Unsupported("storage in external files")
		return d, nil
	}
	c = h.open("data layout", msgLayout)
	d.parseLayout(c, uint64(size))
	if c.err != nil {
		return nil, c.err
	}
	if d.chunked != nil && h.has(msgFilterPipeline) {
		c = h.open("filter pipeline", msgFilterPipeline)
		d.chunked.filters = c.pipeline()
	}
	return d, c.err
}

func (h *parsedHeader) fillValue(elementSize int) ([]byte, error) {
	const hasValue = 1 << 5
	var c *cursor
	switch {
	case h.has(msgFillValue):
		c = h.open("fill value", msgFillValue)
		var defined bool
		if c.version(1, 3) == 3 {
			defined = c.u8()&hasValue != 0
		} else {
			c.skip(2) // when to allocate and to fill
			defined = c.u8() != 0
		}
		if !defined {
			return nil, c.err
		}
	case h.has(msgFillValueOld):
		c = h.open("fill value", msgFillValueOld)
	default:
		return nil, nil
	}
	size := int(int32(c.u32()))
	if size <= 0 {
		return nil, c.err
	}
	if size != elementSize {
		return nil, c.errorf("has %d bytes for an element of %d", size, elementSize)
	}
	return c.take(size), c.err
}

// parseLayout decodes where the array, of size bytes, is stored.
func (d *StoredData) parseLayout(c *cursor, size uint64) {
	version := c.version(1, 5)
	old, rank := version < 3, 0
	if old {
		rank = c.u8()
	}
	class := c.u8()
	if old {
		c.skip(5)
	}
	switch class {
	case layoutCompact:
		sizeField := 2
		if old {
			c.skip(4 * rank)
			sizeField = 4
		}
		d.compact = c.take(int(c.uint(sizeField)))
		if uint64(len(d.compact)) != size {
			c.failf("holds %d bytes of an array of %d", len(d.compact), size)
		}
	case layoutContiguous:
		d.address = c.address()
		if d.address == undefinedAddress {
			return
		}
		if !old && c.length() < size || !d.r.contains(d.address, size) {
			c.failf("has no room for an array of %d bytes", size)
		}
	case layoutChunked:
		d.chunked = c.chunkedLayout(d, version, rank)
	case layoutVirtual:
		d.unsupported = damage.Unsupported("a virtual dataset")
	default:
		c.failf("has the unknown class %d", class)
	}
}

// Read fills dst with one part of each element of a slab, in the file's byte
// order. The slab must be inside the array and not empty. It is safe to call
// from several goroutines.
func (d *StoredData) Read(dst []byte, s dataset.Slab, p Part) error {
	switch {
	case d.unsupported != nil:
		return d.unsupported
	case d.chunked != nil:
		return d.chunked.read(dst, s, p)
	case d.address == undefinedAddress:
		d.fill(dst, p)
		return nil
	}
	// To read over a short row costs less than a call to the system.
	const shortRowBytes = 8 << 10
	if len(s.Count) == 2 && s.Count[1] == 1 && d.Shape[1]*d.elementSize <= shortRowBytes {
		return d.readRun(dst, (s.Start[0]*d.Shape[1]+s.Start[1])*d.elementSize, d.Shape[1]*d.elementSize, p)
	}
	for offset, n := range s.Runs(d.Shape) {
		if err := d.readRun(dst[:n*p.Size], offset*d.elementSize, d.elementSize, p); err != nil {
			return err
		}
		dst = dst[n*p.Size:]
	}
	return nil
}

// readRun reads elements that lie stride bytes apart, from a byte offset of an array
// that is stored in one piece.
func (d *StoredData) readRun(dst []byte, offset, stride int, p Part) error {
	const blockBytes = 256 << 10
	if d.compact != nil {
		gatherParts(dst, d.compact[offset+p.Offset:], p.Size, stride)
		return nil
	}
	at := d.address + uint64(offset+p.Offset)
	if p.Size == stride {
		return d.r.readAt(dst, at)
	}
	step := min(max(blockBytes/stride, 1), len(dst)/p.Size)
	block := scratch.Get[byte]((step-1)*stride + p.Size)
	defer block.Release()
	for len(dst) > 0 {
		n := min(step, len(dst)/p.Size)
		if err := d.r.readAt(block.Values[:(n-1)*stride+p.Size], at); err != nil {
			return err
		}
		gatherParts(dst[:n*p.Size], block.Values, p.Size, stride)
		dst, at = dst[n*p.Size:], at+uint64(n*stride)
	}
	return nil
}

func (d *StoredData) fill(dst []byte, p Part) {
	if d.Fill == nil {
		clear(dst)
	} else {
		Repeat(dst, d.Fill[p.Offset:][:p.Size])
	}
}

// Repeat fills dst with copies of an element.
func Repeat(dst, element []byte) {
	for n := copy(dst, element); n < len(dst); {
		n += copy(dst[n:], dst[:n])
	}
}

// gatherParts fills dst with pieces of size bytes that lie stride apart in src.
func gatherParts(dst, src []byte, size, stride int) {
	switch size {
	case stride:
		copy(dst, src)
	case 2:
		gather[[2]byte](dst, src, stride)
	case 4:
		gather[[4]byte](dst, src, stride)
	case 8:
		gather[[8]byte](dst, src, stride)
	default:
		for i := range len(dst) / size {
			copy(dst[i*size:][:size], src[i*stride:])
		}
	}
}

// gather is gatherParts for pieces of one size. Checking the bounds of each
// would take three times as long as copying it.
func gather[T [2]byte | [4]byte | [8]byte](dst, src []byte, stride int) {
	size := int(unsafe.Sizeof(*new(T)))
	n := len(dst) / size
	if n == 0 {
		return
	}
	_ = src[(n-1)*stride+size-1]
	pieces, from := unsafe.Slice((*T)(unsafe.Pointer(&dst[0])), n), unsafe.Pointer(&src[0])
	piece := func(i int) T { return *(*T)(unsafe.Add(from, i*stride)) }
	i := 0
	for ; i+4 <= n; i += 4 {
		four := (*[4]T)(pieces[i:])
		four[0], four[1], four[2], four[3] = piece(i), piece(i+1), piece(i+2), piece(i+3)
	}
	for ; i < n; i++ {
		pieces[i] = piece(i)
	}
}

func corruptChunk(at uint64, cause error) error {
	return damage.Corrupt(fmt.Sprintf("the chunk at address %d: %v", at, cause))
}
