package hdfmap

import (
	"fmt"
	"io"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// content is the bytes of an element, however they are stored.
type content interface {
	// read fills p from an offset. The range lies inside the element.
	read(p []byte, offset int64) error
}

// element is an element ready for reading.
type element struct {
	content
	id     id
	offset int64 // in the main file, for errors
	size   int64
	in     *store // nil for content that is not in a file
}

// reaches returns an error if the element is shorter than end.
func (e element) reaches(end int64) error {
	if end > e.size {
		return damaged(e.offset, "%v has %d bytes where %d are needed", e.id, e.size, end)
	}
	return nil
}

// extent is bytes that lie in one piece in a file.
type extent struct {
	file  io.ReaderAt
	start int64
}

func (e extent) read(p []byte, offset int64) error { return readFull(e.file, p, e.start+offset) }

// unreadable is content that fails only when it is wanted, so that the rest of
// the file stays usable.
type unreadable struct{ err error }

func (u unreadable) read([]byte, int64) error { return u.err }

// layers is a set of kinds of special element. Storage nests in one order only
// (chunks, compression, then blocks or an external file), which rules out cycles.
type layers uint

const (
	rawLayers   layers = 1<<specialLinked | 1<<specialExternal
	chunkLayers        = rawLayers | 1<<specialCompressed
	allLayers          = chunkLayers | 1<<specialChunked
)

// open prepares an element for reading. One that is not in the file is empty.
func (s *store) open(key id, allowed layers) (element, error) {
	d := s.elements[key]
	e := element{extent{s.file, d.offset}, key, d.offset, d.length, s}
	if !d.special {
		return e, nil
	}
	c := s.header(key)
	kind := c.uint16()
	switch {
	case c.err != nil:
	case allLayers>>kind&1 == 0:
		c.err = &UnsupportedError{d.offset, fmt.Sprintf("special storage of kind %d", kind)}
	case allowed>>kind&1 == 0:
		c.fail("nests its storage in a way that HDF4 does not")
	case kind == specialLinked:
		e.content, e.size = s.openLinked(c)
	case kind == specialExternal:
		e.content, e.size = s.openExternal(c)
	case kind == specialCompressed:
		e.content, e.size = s.openCompressed(c)
	case kind == specialChunked:
		e.content, e.size = s.openChunked(c)
	}
	return e, c.err
}

// header returns the description that a special element holds.
func (s *store) header(key id) *cursor {
	const longest = 8 << 10 // a path, or the chunk lengths of 32 dimensions
	d := s.elements[key]
	c := &cursor{rest: make([]byte, min(d.length, longest)), id: key, offset: d.offset}
	c.err = readFull(s.file, c.rest, d.offset)
	return c
}

// loader reads whole elements into memory while a file is opened. Descriptors
// may overlap, so it counts what it has loaded rather than trust the file's size.
type loader struct {
	*store
	ahead   io.ReaderAt
	loaded  int64
	objects int
}

// load returns a cursor over a whole element; any fault is in its err.
func (l *loader) load(key id) *cursor {
	d, ok := l.elements[key]
	c := &cursor{id: key, offset: d.offset}
	if !ok {
		c.fail("is missing")
		return c
	}
	e, err := l.open(key, chunkLayers)
	if err == nil {
		c.rest, err = l.loadStart(e, e.size)
	}
	c.err = err
	return c
}

// loadStart returns the first n bytes of an element.
func (l *loader) loadStart(e element, n int64) ([]byte, error) {
	if err := e.reaches(n); err != nil {
		return nil, err
	}
	limit := min(limits.LoadedBytes, 4*l.size+1<<20) // a few elements are shared, and so loaded twice
	l.loaded += n
	if l.loaded > limit {
		return nil, &limits.Error{What: "the file's description of its contents", Limit: limit, Unit: "bytes"}
	}
	if !l.elements[e.id].special {
		e.content = extent{l.ahead, e.offset}
	}
	// Memory grows with what the element yields, not with what it claims.
	var b []byte
	for int64(len(b)) < n {
		done := len(b)
		b = append(b, make([]byte, min(n-int64(done), int64(max(done, pageSize))))...)
		if err := e.read(b[done:], int64(done)); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// count notes n more objects.
func (l *loader) count(n int) error {
	l.objects += n
	if l.objects > limits.Objects {
		return &limits.Error{What: "the file", Limit: limits.Objects, Unit: "objects"}
	}
	return nil
}
