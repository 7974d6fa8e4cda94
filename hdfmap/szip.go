package hdfmap

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"weak"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/codec/szip"
)

// codeError is a codec's complaint about the packed bytes.
type codeError struct{ error }

// wholeCodec returns the codec of a scheme that decodes only whole elements. The
// streams of an element share one copy, which lasts as long as any of them.
func wholeCodec(decode func(packed []byte) ([]byte, error)) codec {
	var shared weak.Pointer[[]byte]
	return func(packed *bufio.Reader) (io.Reader, error) {
		decoded := shared.Value()
		if decoded == nil {
			code, err := io.ReadAll(io.LimitReader(packed, 2*limits.LoadedBytes))
			if err != nil {
				return nil, err
			}
			data, err := decode(code)
			if err != nil {
				return nil, err
			}
			decoded = &data
			shared = weak.Make(decoded)
		}
		return &wholeReader{bytes.NewReader(*decoded), decoded}, nil
	}
}

type wholeReader struct {
	*bytes.Reader
	decoded *[]byte // keeps the shared copy alive
}

func parseSzip(c *cursor) codec {
	// hasPreamble is set in the options of all but version 4.2r0.
	const hasPreamble = 1 << 16
	pixels := c.count()
	p := szip.Params{PixelsPerScanline: c.count(), Options: c.int32()}
	sizes := c.uint16()
	p.BitsPerPixel, p.PixelsPerBlock = sizes>>8, sizes&0xff
	return wholeCodec(func(code []byte) ([]byte, error) {
		if p.Options&hasPreamble != 0 {
			// A byte says whether the data were left as they are, and four more give their length.
			if len(code) < 5 || int64(binary.BigEndian.Uint32(code[1:])) > int64(len(code)-5) {
				return nil, io.ErrUnexpectedEOF
			}
			uncoded := code[0] == 1
			code = code[5:][:binary.BigEndian.Uint32(code[1:])]
			if uncoded {
				return code, nil
			}
		}
		size, err := limits.Product(limits.LoadedBytes, p.PixelBytes(), []int{pixels})
		if err != nil {
			return nil, err
		}
		if size > int64(len(code))*szip.MaxRatio {
			return nil, io.ErrUnexpectedEOF
		}
		data := make([]byte, size)
		if err := szip.Decode(data, code, p); err != nil {
			return nil, codeError{err}
		}
		return data, nil
	})
}
