package zarr

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// array is the source of a variable's values.
type array struct {
	*store
	folder       string
	size         int // of an element
	fill         []byte
	chunk, shard []int // equal if there are no shards
	codecs       pipeline
	index        *pipeline // of a shard's index; nil if there are no shards
	indexFirst   bool
	keys         extension
	// complete says that no file was left out for holding only the fill value.
	complete bool
}

func (s *store) newArray(n *node, folder string, t dataset.Type, complete bool) (*array, error) {
	switch {
	case n.ChunkGrid == nil || n.ChunkKeys == nil || len(n.Codecs) == 0:
		return nil, damage.Corruptf("it lacks its chunk_grid, chunk_key_encoding or codecs")
	case n.ChunkGrid.Name != "regular":
		return nil, damage.Unsupported(fmt.Sprintf("the chunk grid %q", n.ChunkGrid.Name))
	case n.ChunkKeys.Name != "default" && n.ChunkKeys.Name != "v2":
		return nil, damage.Unsupported(fmt.Sprintf("the chunk key encoding %q", n.ChunkKeys.Name))
	case !slices.Contains([]string{"", ".", "/"}, n.ChunkKeys.Config.Separator):
		return nil, damage.Corruptf("its chunk keys have the separator %q", n.ChunkKeys.Config.Separator)
	case len(n.Transformers) > 0:
		return nil, damage.Unsupported("a storage transformer")
	}
	a := &array{store: s, folder: folder, size: t.Size(), keys: *n.ChunkKeys, complete: complete}
	a.shard = n.ChunkGrid.Config.ChunkShape
	a.chunk = a.shard
	codecs := n.Codecs
	if shards := codecs[0].Config; codecs[0].Name == codecShards && len(codecs) == 1 {
		index, err := newPipeline(shards.IndexCodecs)
		if err != nil {
			return nil, err
		}
		a.chunk, codecs = shards.ChunkShape, shards.Codecs
		a.index, a.indexFirst = &index, shards.IndexLocation == "start"
	}
	var err error
	a.codecs, err = newPipeline(codecs)
	if err != nil {
		return nil, err
	}
	a.fill, err = decodeFillValue(n.Fill, t)
	return a, cmp.Or(err, a.checkShapes(len(n.Shape)))
}

func (a *array) checkShapes(rank int) error {
	sound := len(a.chunk) == rank && len(a.shard) == rank
	for axis := 0; sound && axis < rank; axis++ {
		sound = a.chunk[axis] > 0 && a.shard[axis] > 0 && a.shard[axis] < 1<<40 && a.shard[axis]%a.chunk[axis] == 0
	}
	if !sound {
		return damage.Corruptf("it has chunks of %v in files of %v", a.chunk, a.shard)
	}
	_, err := limits.Product(limits.LoadedBytes, a.size, a.chunk)
	if err == nil {
		_, err = limits.Product(limits.LoadedBytes, 16, divide(a.shard, a.chunk))
	}
	return err
}

func decodeFillValue(raw json.RawMessage, t dataset.Type) ([]byte, error) {
	fill := dataset.MakeArray(t, 1)
	var text []byte
	switch {
	case string(raw) == "true":
		fill.Bytes()[0] = 1
	case string(raw) == "false":
	case t == dataset.Char && json.Unmarshal(raw, &text) == nil:
		copy(fill.Bytes(), text)
	case decodeNumber(fill, raw) != nil:
		return nil, damage.Unsupported(fmt.Sprintf("the fill_value %.40q", raw))
	}
	return fill.Bytes(), nil
}

// ReadSlab copies from each chunk that the slab touches.
func (a *array) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	first, across := make([]int, len(s.Start)), make([]int, len(s.Start))
	for axis, start := range s.Start {
		first[axis] = start / a.chunk[axis]
		across[axis] = (start+s.Count[axis]-1)/a.chunk[axis] - first[axis] + 1
	}
	out := block{s, dst.Bytes()}
	for n := range product(across) {
		chunk := block{Slab: dataset.Slab{Start: position(n, across), Count: a.chunk}}
		for axis := range first {
			chunk.Start[axis] = (chunk.Start[axis] + first[axis]) * a.chunk[axis]
		}
		var err error
		chunk.bytes, err = a.readChunk(chunk.Start, overlap(s, chunk.Slab).Len() < chunk.Len())
		if err != nil {
			return err
		}
		if chunk.bytes != nil {
			copyShared(out, chunk, a.size)
			continue
		}
		// The second block only says which part of the first to fill.
		shared := block{overlap(s, chunk.Slab), out.bytes}
		eachRow(out, shared, a.size, func(row, _ []byte) { repeat(row, a.fill) })
	}
	return nil
}

// readChunk returns the elements of the chunk that begins at a position, or nil if it is all fill.
// One that is wanted only in part is cached.
func (a *array) readChunk(start []int, inPart bool) ([]byte, error) {
	shard, number := make([]int, len(start)), 0
	for axis, at := range start {
		shard[axis] = at / a.shard[axis]
		number = number*(a.shard[axis]/a.chunk[axis]) + at%a.shard[axis]/a.chunk[axis]
	}
	name := a.fileName(shard)
	load := func() ([]byte, error) {
		stored, err := a.readStored(path.Join(a.folder, name), number)
		if stored == nil || err != nil {
			return nil, err
		}
		return a.codecs.decode(stored, product(a.chunk), a.size)
	}
	var elements []byte
	var err error
	if inPart {
		elements, err = a.cache.get(cacheKey{path.Join(a.folder, name), number}, load)
	} else {
		elements, err = load()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist) && a.complete:
		return nil, damage.Truncatedf("its file %s is missing, so the store is not whole; copy it again", name)
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("its file %s: %w", name, err)
	}
	return elements, nil
}

func (a *array) fileName(shard []int) string {
	if a.keys.Name == "default" {
		return chunkKey(shard, cmp.Or(a.keys.Config.Separator, "/"))
	}
	separator := cmp.Or(a.keys.Config.Separator, ".")
	return cmp.Or(strings.TrimPrefix(chunkKey(shard, separator)[1:], separator), "0")
}

// readStored returns the encoded bytes of a file's chunk of that number, or nil if its index lists none.
func (a *array) readStored(name string, number int) ([]byte, error) {
	f, err := a.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	file, ok := f.(io.ReaderAt)
	if !ok {
		return nil, damage.Unsupported("a file system that cannot read at an offset")
	}
	size := uint64(info.Size())
	offset, length := uint64(0), size
	if a.index != nil {
		index, err := a.cache.get(cacheKey{name, -1}, func() ([]byte, error) { return a.readIndex(file, info.Size()) })
		if err != nil {
			return nil, err
		}
		offset, length = binary.NativeEndian.Uint64(index[16*number:]), binary.NativeEndian.Uint64(index[16*number+8:])
	}
	switch most := uint64(2*product(a.chunk)*a.size + 4096); {
	case offset == absent && length == absent:
		return nil, nil
	case offset > size || length > size-offset || length > most:
		return nil, damage.Corruptf("it has %d bytes, and a chunk of %d at byte %d", size, length, offset)
	}
	stored := make([]byte, length)
	return stored, damage.ReadAt(file, stored, int64(offset))
}

func (a *array) readIndex(file io.ReaderAt, size int64) ([]byte, error) {
	numbers := 2 * product(divide(a.shard, a.chunk))
	length := int64(8*numbers + 4*len(a.index.steps)) // an index has checksums, and is not compressed
	if size < length {
		return nil, damage.Truncated(size, uint64(length))
	}
	offset := size - length
	if a.indexFirst {
		offset = 0
	}
	stored := make([]byte, length)
	if err := damage.ReadAt(file, stored, offset); err != nil {
		return nil, err
	}
	index, err := a.index.decode(stored, numbers, 8)
	if err != nil {
		return nil, fmt.Errorf("its index: %w", err)
	}
	return index, nil
}
