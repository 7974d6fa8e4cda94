package hdfmap

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// codec returns a reader of what the packed bytes stand for.
type codec func(packed *bufio.Reader) (io.Reader, error)

// compressed is an element that can be decoded only from its start.
type compressed struct {
	packed element
	codec  codec
	// deflated says that the codec is zlib.
	deflated bool
	size     int64
	cache    *pageCache

	mu      sync.Mutex
	streams []*stream // unfinished ones, the last used last
}

// maxStreams is how many places of one element can be read in turns, such as
// the bands of an image, without decoding anything again.
const maxStreams = 32

type stream struct {
	io.Reader
	next int64 // page
}

func (s *store) openCompressed(c *cursor) (content, int64) {
	c.uint16() // the version
	size := int64(c.count())
	packedID := id{tagPacked, c.ref()}
	c.uint16() // the model, of which there is one
	coder := c.uint16()
	codec, unsupported := parseCodec(c, coder)
	if unsupported != "" {
		return unreadable{&UnsupportedError{c.offset, unsupported + " compression"}}, size
	}
	packed, err := s.open(packedID, rawLayers)
	if c.err == nil {
		c.err = err
	}
	if packed.size == 0 {
		packed.offset = c.offset
	}
	return &compressed{packed: packed, codec: codec, deflated: coder == coderDeflate, size: size, cache: &s.pages}, size
}

// parseCodec returns the codec that a header describes, or else its name.
func parseCodec(c *cursor, coder int) (_ codec, unsupported string) {
	switch coder {
	case coderNone:
		return func(packed *bufio.Reader) (io.Reader, error) { return packed, nil }, ""
	case coderRLE:
		return runLengthCodec(3, 1), ""
	case coderNBit:
		return parseNBit(c), ""
	case coderHuffman:
		return parseHuffman(c), ""
	case coderDeflate:
		return func(packed *bufio.Reader) (io.Reader, error) { return zlib.NewReader(packed) }, ""
	case coderSzip:
		return parseSzip(c), ""
	case coderJPEG:
		return nil, "JPEG"
	case coderIMCOMP:
		return nil, "IMCOMP"
	default:
		return nil, fmt.Sprintf("type %d", coder)
	}
}

func (c *compressed) read(p []byte, offset int64) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(p) > 0 {
		key, within := pageKey{c, offset / pageSize}, offset%pageSize
		n := c.cache.copyTo(p, key, within)
		if n == 0 {
			decoded, err := c.decodeUpTo(key.number)
			if err != nil {
				return c.explain(err)
			}
			n = copy(p, decoded.data.Values[within:])
			c.cache.add(decoded)
		}
		p, offset = p[n:], offset+int64(n)
	}
	return nil
}

// decodeUpTo returns a page, and caches those that it passes on the way.
func (c *compressed) decodeUpTo(number int64) (*page, error) {
	s, err := c.takeStream(number)
	if err != nil {
		return nil, err
	}
	for {
		start := s.next * pageSize
		p := &page{pageKey{c, s.next}, scratch.Get[byte](int(min(pageSize, c.size-start)))}
		if _, err := io.ReadFull(s, p.data.Values); err != nil {
			return nil, err
		}
		s.next++
		if start+pageSize >= c.size {
			// Only reading past the last byte makes zlib compare its checksum.
			if _, err := s.Read(make([]byte, 1)); errors.Is(err, zlib.ErrChecksum) {
				return nil, err
			}
			return p, nil
		}
		if s.next > number {
			c.streams = append(c.streams[max(0, len(c.streams)+1-maxStreams):], s)
			return p, nil
		}
		c.cache.add(p)
	}
}

// takeStream removes and returns the stream nearest before a page, or starts one.
func (c *compressed) takeStream(number int64) (*stream, error) {
	best := -1
	for i, s := range c.streams {
		if s.next <= number && (best < 0 || s.next > c.streams[best].next) {
			best = i
		}
	}
	if best >= 0 {
		s := c.streams[best]
		c.streams = slices.Delete(c.streams, best, best+1)
		return s, nil
	}
	r, err := c.codec(bufio.NewReaderSize(&elementReader{element: c.packed}, int(min(c.packed.size, 64<<10))))
	return &stream{Reader: r}, err
}

// explain turns a codec's complaint into a [FormatError]. A failure of the
// storage beneath stays what it is.
func (c *compressed) explain(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	_, complaint := errors.AsType[codeError](err)
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return damaged(c.packed.offset, "compressed data ends before its %d bytes", c.size)
	case corrupt, complaint,
		errors.Is(err, zlib.ErrChecksum), errors.Is(err, zlib.ErrHeader), errors.Is(err, zlib.ErrDictionary):
		return damaged(c.packed.offset, "compressed data is corrupt (%v)", err)
	default:
		return err
	}
}

// elementReader reads an element from start to end.
type elementReader struct {
	element
	done int64
}

func (r *elementReader) Read(p []byte) (int, error) {
	if r.done == r.size {
		return 0, io.EOF
	}
	p = p[:min(int64(len(p)), r.size-r.done)]
	if err := r.read(p, r.done); err != nil {
		return 0, err
	}
	r.done += int64(len(p))
	return len(p), nil
}
