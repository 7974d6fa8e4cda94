package hdf5

import (
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

const (
	// outChunkBytes bounds a chunk, so that it fits a processor's cache while it
	// is compressed and the library's default cache (1 MiB) when it is read.
	outChunkBytes = 512 << 10
	// An image's chunk has no more than outImageRows, so that a point costs little to read,
	// unless that would leave it under outLeastChunkBytes, which compresses poorly.
	outImageRows, outLeastChunkBytes = 64, 48 << 10
	// outMaxBytes bounds a dataset, so that its index of chunks fits in memory.
	outMaxBytes = 1 << 40
	// outTinyBytes bounds a dataset that is smaller as it is than with an index of chunks.
	outTinyBytes = 4 << 10
)

// outStore says how the values of a dataset are stored: in pieces, which are
// its chunks or else the whole of it.
type outStore struct {
	spec     *DatasetSpec
	elemSize int
	bytes    int64 // of all values
	chunked  bool
	// chunk is the shape of a piece. It is 1 up to some axis and whole after
	// that, so what a piece at the edge lacks is always its end.
	chunk  []int
	pieces []outExtent // in row-major order
}

// outExtent is where a piece lies in the file.
type outExtent struct {
	address uint64
	size    int
}

func newOutStore(d *DatasetSpec) (*outStore, error) {
	s := &outStore{spec: d, elemSize: d.Type.Size()}
	if d.Compound != nil {
		s.elemSize = d.Compound.Size
	}
	shape := (&dataset.Variable{Dims: d.Dims}).Shape()
	var err error
	s.bytes, err = limits.Product(outMaxBytes, s.elemSize, shape)
	if err != nil {
		return nil, err
	}
	hasValues := len(d.Values) > 0 && s.bytes > 0
	s.chunked = slices.ContainsFunc(d.Dims, func(d dataset.Dim) bool { return d.Unlimited }) ||
		hasValues && len(shape) > 0 && s.bytes > outTinyBytes
	s.chunk = shape
	if s.chunked {
		s.chunk = outChunkShape(d.Dims, s.elemSize)
	}
	if hasValues {
		n := 1
		for axis := range shape {
			n *= s.across(axis)
		}
		s.pieces = make([]outExtent, n)
	}
	return s, nil
}

// outChunkShape cuts an array into equal chunks of whole rows, if a row fits.
// Tiles would spare the reader of a window a few milliseconds, but one who goes
// row by row would inflate each many times once a row of them outgrew the cache.
func outChunkShape(dims []dataset.Dim, elemSize int) []int {
	chunk, size := slices.Repeat([]int{1}, len(dims)), elemSize
	for axis, d := range slices.Backward(dims) {
		n, room := max(d.Len, 1), max(outChunkBytes/size, 1)
		if len(dims) == 2 && axis == 0 {
			room = min(room, max(outImageRows, outLeastChunkBytes/size))
		}
		if n > room {
			chunk[axis] = outCeilDiv(n, outCeilDiv(n, room))
			break
		}
		if axis == 0 && d.Unlimited {
			n = max(n, outTinyBytes/size) // so that appending does not make a chunk of every record
		}
		chunk[axis] = n
		size *= n
	}
	return chunk
}

func outCeilDiv(a, b int) int { return (a + b - 1) / b }

// across returns the number of pieces along an axis.
func (s *outStore) across(axis int) int { return outCeilDiv(s.spec.Dims[axis].Len, s.chunk[axis]) }

// locate sets slab to the part of the dataset that a piece holds.
func (s *outStore) locate(slab *dataset.Slab, piece int) {
	slab.Start, slab.Count = append(slab.Start[:0], s.chunk...), append(slab.Count[:0], s.chunk...)
	for axis, d := range slices.Backward(s.spec.Dims) {
		slab.Start[axis] = piece % s.across(axis) * s.chunk[axis]
		slab.Count[axis] = min(s.chunk[axis], d.Len-slab.Start[axis])
		piece /= s.across(axis)
	}
}

// messages returns the header messages that describe the storage.
func (s *outStore) messages(m *metaWriter) []outMessage {
	const layoutVersion = 3
	if !s.chunked {
		address := undefinedAddress
		if len(s.pieces) > 0 {
			address = s.pieces[0].address
		}
		return []outMessage{
			s.fillMessage(),
			{kind: msgLayout, body: outFields(layoutVersion, layoutContiguous).u64(address).u64(uint64(s.bytes))},
		}
	}
	layout := outFields(layoutVersion, layoutChunked, byte(len(s.chunk)+1)).u64(s.putIndex(m))
	for _, n := range s.chunk {
		layout = layout.u32(n)
	}
	const pipelineVersion, filters, optional, parameters, deflateLevel = 2, 2, 1, 1, 1
	pipeline := outFields(pipelineVersion, filters).
		u16(filterShuffle).u16(optional).u16(parameters).u32(s.elemSize).
		u16(filterDeflate).u16(optional).u16(parameters).u32(deflateLevel)
	return []outMessage{
		s.fillMessage(),
		{kind: msgFilterPipeline, flags: msgFlagConstant, body: pipeline},
		{kind: msgLayout, body: layout.u32(s.elemSize)},
	}
}

func (s *outStore) fillMessage() outMessage {
	const (
		version                      = 3
		allocateLate, allocateChunks = 2, 3
		fillNever, fillIfSet         = 1 << 2, 2 << 2
		hasValue                     = 1 << 5
	)
	allocation := byte(allocateLate)
	if s.chunked {
		allocation = allocateChunks
	}
	body := outFields(version, allocation|fillNever)
	if fill := s.spec.Fill; len(fill) > 0 {
		body = outFields(version, allocation|fillIfSet|hasValue).u32(len(fill)).bytes(fill)
	}
	return outMessage{kind: msgFillValue, flags: msgFlagConstant, body: body}
}
