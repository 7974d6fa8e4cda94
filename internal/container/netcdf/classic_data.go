package netcdf

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// classicData is the source of a variable of a classic file. One along the
// unlimited dimension has a piece in each record; any other is a single piece.
type classicData struct {
	file      io.ReaderAt
	shape     []int
	inRecords bool
	begin     int64
	pieceSize int64
	stride    int64 // from one piece to the next
}

// layOut works out where the variables' values are, and that the file has them all.
func (h *classicHeader) layOut(variables []*dataset.Variable, sources []*classicData, records uint64) error {
	var inRecords []*classicData
	var recordSize int64
	for i, d := range sources {
		v := variables[i]
		piece := v.Shape()
		d.inRecords = len(piece) > 0 && v.Dims[0].Unlimited
		if d.inRecords {
			piece = piece[1:]
		}
		size, err := limits.Product(limits.ArrayBytes, v.Type.Size(), piece)
		if err != nil {
			return fmt.Errorf("variable %q: %w", v.Name, err)
		}
		d.pieceSize, d.stride = size, size
		if d.inRecords {
			inRecords, recordSize = append(inRecords, d), recordSize+padTo4(size)
		}
	}
	if err := checkClassicOverlap(sources, h.at, recordSize); err != nil {
		return err
	}
	if len(inRecords) == 1 { // then records are not padded
		recordSize = inRecords[0].pieceSize
	}
	if streamed := records == math.MaxUint64>>(64-8*h.countSize); streamed && recordSize > 0 {
		records = uint64(max(h.size-inRecords[0].begin, 0) / recordSize)
	}
	if recordSize > 0 && records > uint64(maxClassicOffset/recordSize) {
		return damage.Corrupt(fmt.Sprintf("its header counts %d records", records))
	}
	var end int64
	for i, d := range sources {
		v, pieces := variables[i], int64(1)
		if d.inRecords {
			v.Dims[0].Len, pieces, d.stride = int(records), int64(records), recordSize
		}
		if err := checkShape(v); err != nil {
			return fmt.Errorf("variable %q: %w", v.Name, err)
		}
		d.shape = v.Shape()
		if pieces > 0 {
			end = max(end, d.begin+(pieces-1)*d.stride+d.pieceSize)
		}
	}
	if end > h.size {
		return damage.Truncated(h.size, uint64(end))
	}
	return nil
}

// maxClassicOffset is beyond any real file, and small enough to add without overflow.
const maxClassicOffset = 1 << 60

// checkClassicOverlap verifies that the header, the other variables and the
// pieces of the first record follow one another. The format has no checksums,
// so this is all that notices a changed length or offset.
func checkClassicOverlap(sources []*classicData, headerSize, recordSize int64) error {
	end, recordEnd := headerSize, int64(0) // recordEnd stays 0 until the records begin
	byBegin := func(a, b *classicData) int { return cmp.Compare(a.begin, b.begin) }
	for _, d := range slices.SortedFunc(slices.Values(sources), byBegin) {
		if d.inRecords && recordEnd == 0 {
			recordEnd = d.begin + recordSize
		}
		pastRecord := recordEnd != 0 && (!d.inRecords || d.begin+d.pieceSize > recordEnd)
		if d.begin < end || d.begin > maxClassicOffset || pastRecord {
			return damage.Corrupt(fmt.Sprintf("the values at byte %d overlap something else", uint64(d.begin)))
		}
		end = d.begin + d.pieceSize
	}
	return nil
}

func (d *classicData) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	rest, size := dst.Bytes(), dst.Type().Size()
	for offset, n := range s.Runs(d.shape) {
		if err := d.readRun(rest[:n*size], int64(offset*size)); err != nil {
			return err
		}
		rest = rest[n*size:]
	}
	reorder(dst, true)
	return nil
}

// readRun fills dst from a byte offset into the variable's values.
func (d *classicData) readRun(dst []byte, offset int64) error {
	const blockBytes = 32 << 10 // short records are read many at a time
	if d.stride == d.pieceSize {
		return damage.ReadAt(d.file, dst, d.begin+offset)
	}
	for len(dst) > 0 {
		within := offset % d.pieceSize
		at := d.begin + offset/d.pieceSize*d.stride + within
		n := min(int64(len(dst)), d.pieceSize-within)
		read := func(dst []byte, at int64) error { return damage.ReadAt(d.file, dst, at) }
		if pieces := min(int64(len(dst))/d.pieceSize, blockBytes/d.stride); within == 0 && pieces > 1 {
			n, read = pieces*d.pieceSize, d.readPieces
		}
		if err := read(dst[:n], at); err != nil {
			return err
		}
		dst, offset = dst[n:], offset+n
	}
	return nil
}

// readPieces fills dst with whole pieces, in one read of the file.
func (d *classicData) readPieces(dst []byte, at int64) error {
	size, stride := int(d.pieceSize), int(d.stride)
	block := scratch.Get[byte]((len(dst)/size-1)*stride + size)
	defer block.Release()
	if err := damage.ReadAt(d.file, block.Values, at); err != nil {
		return err
	}
	for i := range len(dst) / size {
		copy(dst[i*size:][:size], block.Values[i*stride:])
	}
	return nil
}
