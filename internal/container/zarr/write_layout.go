package zarr

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

const (
	// chunkBytes bounds what a reader fetches and decompresses for one value.
	chunkBytes = 512 << 10
	// shardBytes bounds the values of one file, unless one layer of chunks has more.
	shardBytes = 1 << 30
	// A chunk of a series has at least seriesSteps steps of a tile that is seriesWidth wide. A point's
	// history then takes one chunk in 8 steps, and a map 8 times the bytes of its own.
	seriesSteps, seriesWidth = 8, 128
	imageWidth               = 512
)

// layout says how an array is cut into chunks, and those are gathered into shards.
// A shard is whole along every axis but the first, so its chunks follow each other in row-major order.
type layout struct {
	path         string
	v            *dataset.Variable
	fill         dataset.Array
	chunk, shard []int
}

func newLayout(path string, v *dataset.Variable) (*layout, error) {
	if !v.Type.Valid() {
		return nil, fmt.Errorf("it has the %v", v.Type)
	}
	const mostBytes = 1 << 40
	if _, err := limits.Product(mostBytes, v.Type.Size(), v.Shape()); err != nil {
		return nil, err
	}
	l := &layout{path: path, v: v, fill: dataset.MakeArray(v.Type, 1), chunk: chunkShape(v)}
	if fill, ok := v.Attrs.Get(attrFill); ok {
		if fill.Type() != v.Type || fill.Len() != 1 {
			return nil, fmt.Errorf("its _FillValue must be one %v, not %d of %v", v.Type, fill.Len(), fill.Type())
		}
		l.fill = fill
	}
	l.shard = slices.Clone(l.chunk)
	layerBytes := product(l.chunk) * v.Type.Size()
	for axis, n := range slices.Backward(divide(v.Shape(), l.chunk)) {
		n = max(n, 1)
		if axis == 0 {
			n = evenPart(n, max(shardBytes/layerBytes, 1))
		}
		l.shard[axis] *= n
		layerBytes *= n
	}
	return l, nil
}

// evenPart returns the length of the equal parts, none longer than most, that n is cut into.
func evenPart(n, most int) int { return ceilDiv(n, ceilDiv(n, most)) }

func chunkShape(v *dataset.Variable) []int {
	chunk := make([]int, len(v.Dims))
	room, width, steps := chunkBytes/v.Type.Size(), imageWidth, 1
	if len(v.Dims) > 2 && v.Dims[0].Name == "time" && v.Dims[0].Len > 1 {
		width, steps = seriesWidth, min(v.Dims[0].Len, seriesSteps)
	}
	for axis, d := range slices.Backward(v.Dims) {
		most := room / steps
		switch {
		case axis == 0:
			most = room
		case axis == len(v.Dims)-1 && v.Len() > room:
			most = width
		}
		chunk[axis] = evenPart(max(d.Len, 1), max(most, 1))
		room /= chunk[axis]
	}
	return chunk
}

// isSharded reports whether a file holds several chunks. A small array needs no index.
func (l *layout) isSharded() bool { return !slices.Equal(l.chunk, l.shard) }

func (l *layout) metadata() (*node, error) {
	plain := extension{Name: codecBytes, Config: config{Endian: "little"}}
	n := &node{
		Format:         3,
		Type:           "array",
		Shape:          l.v.Shape(),
		DataType:       json.RawMessage(quote(l.v.Type.String())),
		ChunkGrid:      &extension{Name: "regular", Config: config{ChunkShape: l.shard}},
		ChunkKeys:      &extension{Name: "default", Config: config{Separator: "."}},
		Codecs:         []extension{plain, {Name: codecZstd, Config: config{Level: new(1), Checksum: true}}},
		DimensionNames: []string{},
	}
	if l.v.Type == dataset.Char {
		n.DataType = fmt.Appendf(nil, `{"name":%q,"configuration":{"length_bytes":1}}`, typeBytes)
		n.Fill = json.RawMessage(quote(base64.StdEncoding.EncodeToString([]byte(l.fill.Text()))))
	} else {
		n.Fill = json.RawMessage(encodeNumber(l.fill))
	}
	if l.isSharded() {
		n.Codecs = []extension{{Name: codecShards, Config: config{
			ChunkShape: l.chunk, Codecs: n.Codecs, IndexCodecs: []extension{plain, {Name: codecCRC}}, IndexLocation: "end",
		}}}
	}
	for _, d := range l.v.Dims {
		n.DimensionNames = append(n.DimensionNames, d.Name)
	}
	var err error
	n.Attributes, err = encodeAttrs(l.v.Attrs, nil)
	return n, err
}
