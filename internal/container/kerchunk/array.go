package kerchunk

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/base/damage"
)

// array is one variable as Zarr has it.
type array struct {
	zarray
	chunks  map[string]json.RawMessage // by their key within the array
	inlined int64
}

type zarray struct {
	Format     int             `json:"zarr_format"`
	Shape      []int           `json:"shape"`
	Chunks     []int           `json:"chunks"`
	Type       string          `json:"dtype"`
	Order      string          `json:"order"`
	Fill       json.RawMessage `json:"fill_value"`
	Compressor *compressor     `json:"compressor"`
	Filters    []fieldFilter   `json:"filters"`
}

type compressor struct {
	ID    string `json:"id"`
	Level int    `json:"level"`
}

var zlibCompressor = &compressor{"zlib", 6}

// fieldFilter picks one field out of records: numcodecs casts a structure of one field to that field.
type fieldFilter struct {
	ID     string `json:"id"`
	Record struct {
		Names   [1]string `json:"names"`
		Formats [1]string `json:"formats"`
		Offsets [1]int    `json:"offsets"`
		Size    int       `json:"itemsize"`
	} `json:"encode_dtype"`
	Field string `json:"decode_dtype"`
}

func newArray(v *dataset.Variable, littleEndian bool) *array {
	a := &array{chunks: map[string]json.RawMessage{}}
	a.zarray = zarray{Format: 2, Shape: v.Shape(), Type: numpyType(v.Type, littleEndian), Order: "C"}
	a.Fill = json.RawMessage("null")
	if fill, _ := v.Attrs.Get("_FillValue"); fill.Len() == 1 && v.Type != dataset.Char {
		a.Fill = valueOf(fill)
	}
	return a
}

func numpyType(t dataset.Type, littleEndian bool) string {
	order, kind := ">", "i"
	if t.Size() == 1 {
		order = "|"
	} else if littleEndian {
		order = "<"
	}
	switch {
	case t == dataset.Char:
		kind = "S"
	case t.IsFloat():
		kind = "f"
	case t == t.Unsigned():
		kind = "u"
	}
	return order + kind + strconv.Itoa(t.Size())
}

// keyOf returns the key of a chunk. That of a scalar is 0.
func keyOf(index []int) string {
	if len(index) == 0 {
		return "0"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(index), "[]"), " ", ".")
}

// inline returns a variable as one compressed chunk.
func inline(v *dataset.Variable) (*array, error) {
	a := newArray(v, true)
	a.Chunks = v.Shape()
	for axis, n := range a.Chunks {
		a.Chunks[axis] = max(n, 1)
	}
	if v.Len() == 0 {
		return a, nil
	}
	values := dataset.MakeArray(v.Type, v.Len())
	if err := v.ReadSlab(values, v.Whole()); err != nil {
		return nil, err
	}
	a.Compressor = zlibCompressor
	a.put(make([]int, len(v.Dims)), deflate(inOrder(values, true)))
	return a, nil
}

// put inlines a chunk as it is stored.
func (a *array) put(index []int, stored []byte) {
	a.chunks[keyOf(index)] = json.RawMessage(`"base64:` + base64.StdEncoding.EncodeToString(stored) + `"`)
	a.inlined += int64(len(stored))
}

// inOrder returns a copy of the values' bytes in that order.
func inOrder(values dataset.Array, littleEndian bool) []byte {
	b := slices.Clone(values.Bytes())
	if hostIsLittle := binary.NativeEndian.Uint16([]byte{1, 0}) == 1; hostIsLittle != littleEndian {
		for number := range slices.Chunk(b, values.Type().Size()) {
			slices.Reverse(number)
		}
	}
	return b
}

func deflate(data []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(data) // a buffer takes everything
	_ = w.Close()
	return packed.Bytes()
}

// refer returns a variable as ranges of bytes. It may have a first dimension of
// length 1, of time, that the stored array lacks.
func (s *store) refer(v *dataset.Variable, storage hdfmap.Storage) (*array, error) {
	a := newArray(v, storage.LittleEndian)
	shape := a.Shape[len(a.Shape)-len(storage.Chunk):]
	added := len(a.Shape) - len(shape)
	itemSize := v.Type.Size()
	if storage.RecordSize != 0 {
		itemSize = storage.RecordSize
		f := fieldFilter{ID: "astype", Field: a.Type}
		f.Record.Names, f.Record.Formats = [1]string{"value"}, [1]string{a.Type}
		f.Record.Offsets, f.Record.Size = [1]int{storage.FieldOffset}, storage.RecordSize
		a.Filters = []fieldFilter{f}
	}
	if storage.Deflated || len(storage.Pieces) == 0 {
		a.Compressor = zlibCompressor
	} else if len(shape) > 0 && slices.Equal(storage.Chunk, shape) && len(storage.Pieces[0].Extents) == 1 {
		storage = inStrips(storage, itemSize)
	}
	a.Chunks = append(slices.Repeat([]int{1}, added), storage.Chunk...)
	var address []byte
	if len(storage.Pieces) > 0 {
		url, err := s.URL(storage.Path, storage.Size)
		if err != nil {
			return nil, err
		}
		address, _ = json.Marshal(url) // a text cannot fail
	}
	for _, p := range storage.Pieces {
		index := append(make([]int, added), p.Index...)
		if len(p.Extents) == 1 {
			a.chunks[keyOf(index)] = fmt.Appendf(nil, "[%s,%d,%d]", address, p.Extents[0].Offset, p.Extents[0].Length)
			continue
		}
		stored, err := join(storage.Path, p.Extents, mostInline-s.inlined-a.inlined)
		if err != nil {
			return nil, err
		}
		a.put(index, stored)
	}
	return a, s.fillUnwritten(a, v, storage)
}

// inStrips cuts a plain array into equal runs of rows, so that a part of it can be fetched.
func inStrips(storage hdfmap.Storage, itemSize int) hdfmap.Storage {
	const smallest, largest = 128 << 10, 4 << 20
	rows, whole := storage.Chunk[0], storage.Pieces[0].Extents[0]
	rowBytes := int64(dataset.Slab{Count: storage.Chunk[1:]}.Len() * itemSize)
	for n := min(int64(rows), largest/rowBytes); n*rowBytes >= smallest; n-- {
		if int64(rows)%n != 0 {
			continue
		}
		storage.Chunk = append([]int{int(n)}, storage.Chunk[1:]...)
		storage.Pieces = make([]hdfmap.Piece, rows/int(n))
		for i := range storage.Pieces {
			p := &storage.Pieces[i]
			p.Index = make([]int, len(storage.Chunk))
			p.Index[0] = i
			p.Extents = []hdfmap.Extent{{Offset: whole.Offset + int64(i)*n*rowBytes, Length: n * rowBytes}}
		}
		break
	}
	return storage
}

// join reads a chunk that is scattered over its file, unless it has more than room bytes.
func join(path string, extents []hdfmap.Extent, room int64) ([]byte, error) {
	var size int64
	for _, e := range extents {
		size += e.Length
	}
	if size > room {
		return nil, errTooLarge
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	stored := make([]byte, size)
	rest := stored
	for _, e := range extents {
		if err := damage.ReadAt(file, rest[:e.Length], e.Offset); err != nil {
			return nil, err
		}
		rest = rest[e.Length:]
	}
	return stored, nil
}

// fillUnwritten inlines the chunks that were never written, unless Zarr would read them as the same number.
func (s *store) fillUnwritten(a *array, v *dataset.Variable, storage hdfmap.Storage) error {
	const largest = 32 << 20
	across := make([]dataset.Dim, len(a.Shape))
	for axis, n := range a.Shape {
		across[axis].Len = (n + a.Chunks[axis] - 1) / a.Chunks[axis]
	}
	grid := &dataset.Variable{Dims: across}
	missing := int64(grid.Len() - len(a.chunks))
	fill, _ := v.Attrs.Get("_FillValue")
	if missing == 0 || v.Type != dataset.Char && fill.Equal(storage.Fill.As(v.Type)) {
		return nil
	}
	n := dataset.Slab{Count: a.Chunks}.Len()
	if n*v.Type.Size() > largest {
		return errTooLarge
	}
	stored := bytes.Repeat(inOrder(storage.Fill, storage.LittleEndian), n)
	if a.Compressor != nil {
		stored = deflate(stored)
	}
	const keyBytes = 32
	if missing > (mostInline-s.inlined-a.inlined)/int64(len(stored)+keyBytes) {
		return errTooLarge
	}
	for chunk := range grid.Slabs(1) {
		if a.chunks[keyOf(chunk.Start)] == nil {
			a.put(chunk.Start, stored)
		}
	}
	return nil
}
