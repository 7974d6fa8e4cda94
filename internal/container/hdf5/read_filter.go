package hdf5

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/codec/inflate"
	"github.com/octsconv/octsconv/internal/codec/shuffle"
	"github.com/octsconv/octsconv/internal/codec/szip"
)

// filterZstd is the identifier that is registered for Zstandard.
const filterZstd = 32015

// foreignFilters names the common filters that are not decoded.
var foreignFilters = map[int]string{
	filterNBit: "n-bit", filterScaleOffset: "scale-offset",
	307: "bzip2", 32000: "LZF", 32001: "Blosc", 32004: "LZ4",
}

var errChunkOutside = errors.New("it lies outside the file")

// storedFilter is a step of the pipeline that chunks went through.
type storedFilter struct {
	id int
	// parameters are the first four. That of shuffle is the size of an element.
	parameters [4]int
}

func (c *cursor) pipeline() []storedFilter {
	const firstRegistered, mostFilters = 256, 32
	version := c.version(1, 2)
	filters := make([]storedFilter, c.u8())
	if len(filters) > mostFilters {
		c.failf("has %d filters", len(filters))
	}
	if version == 1 {
		c.skip(6)
	}
	for i := range filters {
		id, nameSize := c.u16(), 0
		if version == 1 || id >= firstRegistered {
			nameSize = c.u16()
		}
		c.skip(2) // whether it is optional
		n := c.u16()
		c.skip(nameSize)
		if version == 1 {
			n = padTo(n, 2)
		}
		filters[i].id = id
		stored := c.part(c.what, 4*n)
		for j := range min(n, len(filters[i].parameters)) {
			filters[i].parameters[j] = stored.u32()
		}
	}
	return filters
}

// check refuses a chunk that cannot be decoded, before memory is spent on it.
func (d *chunkedData) check(chunk indexedChunk) error {
	const deflateRatio, zstdRatio = 1032, 1 << 15 // the most that each can achieve
	if !d.r.contains(chunk.address, chunk.size) {
		return corruptChunk(chunk.address, errChunkOutside)
	}
	ratio := uint64(1)
	for i, f := range d.filters {
		switch {
		case chunk.skips(i), f.id == filterShuffle, f.id == filterFletcher32:
		case f.id != filterDeflate && f.id != filterZstd && f.id != filterSzip:
			if name, ok := foreignFilters[f.id]; ok {
				return damage.Unsupported("the " + name + " filter")
			}
			return damage.Unsupported(fmt.Sprintf("HDF5 filter %d", f.id))
		case ratio > 1:
			return damage.Unsupported("compressing a chunk twice")
		case f.id == filterDeflate:
			ratio = deflateRatio
		case f.id == filterSzip:
			ratio = szip.MaxRatio
		default:
			ratio = zstdRatio
		}
	}
	if chunk.size > 2*limits.LoadedBytes || chunk.size*ratio < uint64(d.chunkBytes) {
		return corruptChunk(chunk.address, fmt.Errorf("%d bytes cannot hold its %d", chunk.size, d.chunkBytes))
	}
	return nil
}

func (c indexedChunk) skips(filter int) bool { return c.skipped>>filter&1 != 0 }

// decode fills dst with a chunk that has passed check.
func (d *chunkedData) decode(dst []byte, chunk indexedChunk, window *chunkWindow) error {
	// first is the first filter that was applied, and sums counts the bytes of
	// checksums that were added before the one being undone.
	first, sums := len(d.filters), 0
	for i, f := range slices.Backward(d.filters) {
		if !chunk.skips(i) {
			first = i
			if f.id == filterFletcher32 {
				sums += checksumLen
			}
		}
	}
	if first == len(d.filters) && chunk.size == uint64(len(dst)) && chunk.size >= windowBytes {
		return d.r.readAt(dst, chunk.address)
	}
	data, err := window.stored(chunk)
	if err != nil {
		return err
	}
	for i, f := range slices.Backward(d.filters) {
		if chunk.skips(i) {
			continue
		}
		if f.id == filterFletcher32 {
			sums -= checksumLen
			data, err = d.r.withoutFletcher32(data)
		} else {
			size, out := len(dst)+sums, dst
			if f.id == filterShuffle {
				size = len(data)
			}
			if i != first || size != len(dst) {
				between := scratch.Get[byte](size)
				defer between.Release()
				out = between.Values
			}
			data, err = out, f.undo(out, data)
		}
		if err != nil {
			return corruptChunk(chunk.address, err)
		}
	}
	if len(data) != len(dst) {
		return corruptChunk(chunk.address, fmt.Errorf("it has %d bytes, not %d", len(data), len(dst)))
	}
	if &data[0] != &dst[0] {
		copy(dst, data)
	}
	return nil
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(
		nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxMemory(2*limits.LoadedBytes),
	)
})

// undo fills dst with what the filter turned into src.
func (f storedFilter) undo(dst, src []byte) error {
	switch f.id {
	case filterShuffle:
		if f.parameters[0] == 0 {
			return errors.New("it was shuffled with no size of element")
		}
		shuffle.Unshuffle(dst, src, min(f.parameters[0], len(src)))
		return nil
	case filterDeflate:
		return inflate.Zlib(dst, src)
	case filterSzip:
		return f.undoSzip(dst, src)
	}
	decoder, err := zstdDecoder()
	if err != nil {
		return err
	}
	out, err := decoder.DecodeAll(src, dst[:0:len(dst)])
	if err == nil && len(out) != len(dst) {
		return fmt.Errorf("it has %d bytes, not %d", len(out), len(dst))
	}
	copy(dst, out)
	return err
}

// undoSzip decodes a chunk, which begins with its decoded length.
func (f storedFilter) undoSzip(dst, src []byte) error {
	if len(src) < 4 || int64(binary.LittleEndian.Uint32(src)) != int64(len(dst)) {
		return fmt.Errorf("it does not begin with its length of %d bytes", len(dst))
	}
	return szip.Decode(dst, src[4:], szip.Params{
		Options:           f.parameters[0],
		PixelsPerBlock:    f.parameters[1],
		BitsPerPixel:      f.parameters[2],
		PixelsPerScanline: f.parameters[3],
	})
}

// withoutFletcher32 verifies and removes the checksum that ends data.
func (r *Reader) withoutFletcher32(data []byte) ([]byte, error) {
	n := len(data) - checksumLen
	if n >= 0 {
		stored := binary.LittleEndian.Uint32(data[n:])
		sum := fletcher32(data[:n])
		// Before version 1.6.3 the library swapped the bytes of each half.
		if r.checksumsAgree(stored, sum) || stored == sum&0x00ff00ff<<8|sum>>8&0x00ff00ff {
			return data[:n], nil
		}
	}
	return nil, errors.New("it fails its Fletcher-32 checksum")
}

// fletcher32 sums big-endian words in ones' complement.
func fletcher32(data []byte) uint32 {
	const blockBytes = 1 << 20 // too few to overflow the sums
	var a, b uint64
	for block := range slices.Chunk(data, blockBytes) {
		for ; len(block) >= 2; block = block[2:] {
			a += uint64(binary.BigEndian.Uint16(block))
			b += a
		}
		if len(block) == 1 {
			a += uint64(block[0]) << 8
			b += a
		}
		if a != 0 {
			a, b = (a-1)%0xffff+1, (b-1)%0xffff+1
		}
	}
	return uint32(b<<16 | a)
}
