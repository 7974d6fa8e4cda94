package zarr

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// pipeline is the codecs that turn stored bytes into elements.
type pipeline struct {
	bigEndian bool
	steps     []decoder // in the order of encoding
}

// decoder undoes one codec. Its result has at most that many bytes.
type decoder func(stored []byte, most int) ([]byte, error)

var decoders = map[string]decoder{codecZstd: decodeZstd, codecGzip: decodeGzip, codecCRC: checkCRC}

func newPipeline(codecs []extension) (pipeline, error) {
	var p pipeline
	if len(codecs) == 0 || len(codecs) > limits.Depth {
		return p, damage.Corruptf("it has %d codecs", len(codecs))
	}
	for i, c := range codecs {
		switch step := decoders[c.Name]; {
		case i == 0 && c.Name == codecBytes:
			p.bigEndian = c.Config.Endian == "big"
		case i > 0 && step != nil:
			p.steps = append(p.steps, step)
		default:
			return p, damage.Unsupported(fmt.Sprintf("the codec %.40q", c.Name))
		}
	}
	return p, nil
}

var machineIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// decode returns n elements of that size, in the machine's byte order.
func (p pipeline) decode(data []byte, n, size int) ([]byte, error) {
	for _, step := range slices.Backward(p.steps) {
		var err error
		data, err = step(data, n*size+4*len(p.steps))
		if err != nil {
			return nil, damage.Corruptf("a chunk is damaged: %v", err)
		}
	}
	if len(data) != n*size {
		return nil, damage.Corruptf("a chunk has %d bytes, not %d", len(data), n*size)
	}
	if p.bigEndian != machineIsBigEndian {
		for element := range slices.Chunk(data, size) {
			slices.Reverse(element)
		}
	}
	return data, nil
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(
		nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(1<<30),
	)
})

func decodeZstd(stored []byte, most int) ([]byte, error) {
	d, err := zstdDecoder()
	if err != nil {
		return nil, err
	}
	const slack = 64 // lets the decoder copy in whole words
	return d.DecodeAll(stored, make([]byte, 0, most+slack))
}

func decodeGzip(stored []byte, most int) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, int64(most)+1))
}

func checkCRC(stored []byte, _ int) ([]byte, error) {
	end := len(stored) - 4
	if end < 0 || crc32.Checksum(stored[:end], castagnoli) != binary.LittleEndian.Uint32(stored[end:]) {
		return nil, errors.New("it fails its CRC-32C checksum")
	}
	return stored[:end], nil
}
