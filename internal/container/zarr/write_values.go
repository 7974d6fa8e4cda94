package zarr

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"iter"
	"path"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/codec/zstdrun"
)

// bandBytes bounds the values that one goroutine reads at once. A band is as wide as
// that allows, since most sources decompress or compute whole rows.
const bandBytes = 32 << 20

// band is some chunks that adjoin along the last axis, on their way to a shard.
type band struct {
	*layout
	first  []int // the position of its first chunk in the grid of chunks
	chunks int

	encoded []byte
	release func()     // gives back the memory of encoded
	sizes   []int      // of each chunk in encoded; 0 for one that is all fill
	done    chan error // gets the outcome of encode
}

// bands yields the bands of the arrays in the order of their chunks.
func bands(arrays []*layout) iter.Seq[*band] {
	return func(yield func(*band) bool) {
		for _, l := range arrays {
			grid := divide(l.v.Shape(), l.chunk)
			for n := 0; n < product(grid); {
				b := &band{layout: l, first: position(n, grid), chunks: 1, done: make(chan error, 1)}
				if last := len(grid) - 1; last > 0 {
					b.chunks = min(grid[last]-b.first[last], bandBytes/chunkBytes)
				}
				n += b.chunks
				if !yield(b) {
					return
				}
			}
		}
	}
}

// chunkAt returns the part of the array that the band's ith chunk covers, even beyond the array's end.
func (b *band) chunkAt(i int) dataset.Slab {
	s := dataset.Slab{Start: slices.Clone(b.first), Count: slices.Clone(b.chunk)}
	for axis := range s.Start {
		if axis == len(s.Start)-1 {
			s.Start[axis] += i
		}
		s.Start[axis] *= b.chunk[axis]
	}
	return s
}

var encoders = sync.Pool{New: func() any { return new(zstdrun.Encoder) }}

func (b *band) encode() error {
	covered, size := b.chunkAt(0), b.v.Type.Size()
	if len(covered.Count) > 0 {
		covered.Count[len(covered.Count)-1] *= b.chunks
	}
	values := block{Slab: overlap(covered, b.v.Whole())}
	buffer, padded := scratch.Get[byte](values.Len()*size), scratch.Get[byte](product(b.chunk)*size)
	defer buffer.Release()
	defer padded.Release()
	values.bytes = buffer.Values
	if err := b.v.ReadSlab(dataset.ArrayOver(b.v.Type, values.bytes), values.Slab); err != nil {
		return err
	}
	encoder := encoders.Get().(*zstdrun.Encoder)
	defer encoders.Put(encoder)
	room := scratch.Get[byte](b.chunks * len(padded.Values))
	b.release = room.Release
	encoded := room.Values[:0]
	for i := range b.chunks {
		chunk := block{b.chunkAt(i), values.bytes}
		if !slices.Equal(chunk.Count, values.Count) {
			chunk.bytes = padded.Values
			if overlap(chunk.Slab, values.Slab).Len() < chunk.Len() {
				repeat(chunk.bytes, b.fill.Bytes())
			}
			copyShared(chunk, values, size)
		}
		before := len(encoded)
		isFill := bytes.HasPrefix(chunk.bytes, b.fill.Bytes()) && bytes.HasPrefix(chunk.bytes, chunk.bytes[size:])
		if !isFill || !b.isSharded() {
			encoded = encoder.Append(encoded, chunk.bytes, size, b.v.Type != dataset.Float32)
		}
		b.sizes = append(b.sizes, len(encoded)-before)
	}
	b.encoded = encoded
	return nil
}

// writeValues encodes bands on several goroutines, and writes them in order.
func writeValues(ctx context.Context, create Create, arrays []*layout, workers int) error {
	const defaultWorkers = 8
	if workers <= 0 {
		workers = min(runtime.GOMAXPROCS(0), defaultWorkers)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers + 1)
	queue := make(chan *band, workers)
	group.Go(func() error { return writeShards(create, queue) })
	for b := range bands(arrays) {
		select {
		case queue <- b:
			group.Go(func() error {
				b.done <- b.encode()
				return nil
			})
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			break
		}
	}
	stopped := ctx.Err()
	close(queue)
	if err := group.Wait(); err != nil {
		return err
	}
	return stopped
}

func writeShards(create Create, queue <-chan *band) (err error) {
	var s shardWriter
	defer func() { err = errors.Join(err, s.close()) }()
	for b := range queue {
		if err := <-b.done; err != nil {
			return err
		}
		at := make([]int, len(b.first))
		if len(at) > 0 {
			at[0] = b.first[0] * b.chunk[0] / b.shard[0]
		}
		if name := path.Join(b.path, chunkKey(at, ".")); name != s.name {
			if err := s.close(); err != nil {
				return err
			}
			s = shardWriter{name: name, layout: b.layout}
			s.file, err = create(name)
			if err != nil {
				return err
			}
		}
		if err := s.add(b); err != nil {
			return err
		}
	}
	return nil
}

// absent is both the offset and the length of a chunk that a shard does not hold.
const absent = ^uint64(0)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type shardWriter struct {
	name   string
	layout *layout
	file   io.WriteCloser // nil once it is closed
	end    uint64
	index  []byte
}

func (s *shardWriter) add(b *band) error {
	for _, size := range b.sizes {
		offset, length := s.end, uint64(size)
		s.end += length
		if size == 0 {
			offset, length = absent, absent
		}
		s.index = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(s.index, offset), length)
	}
	_, err := s.file.Write(b.encoded)
	b.release()
	return err
}

func (s *shardWriter) close() error {
	file := s.file
	if file == nil {
		return nil
	}
	s.file = nil
	var err error
	if l := s.layout; l.isSharded() {
		beyond := 16*product(divide(l.shard, l.chunk)) - len(s.index)
		index := append(s.index, bytes.Repeat([]byte{0xff}, beyond)...) //nolint:gocritic // s is not used again
		_, err = file.Write(binary.LittleEndian.AppendUint32(index, crc32.Checksum(index, castagnoli)))
	}
	return errors.Join(err, file.Close())
}
