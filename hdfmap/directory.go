package hdfmap

import (
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// descriptor says where an element lies.
type descriptor struct {
	offset, length int64
	special        bool
}

// store gives access to the elements of a file. Once its directory is read it
// serves any number of goroutines.
type store struct {
	file     io.ReaderAt
	size     int64
	path     string // as the caller named it
	elements map[id]descriptor
	refs     map[tag][]uint16 // in the order of the directory
	folder   *folder
	pages    pageCache
}

func baseTag(t tag) tag {
	if t&userBit != 0 {
		return t
	}
	return t &^ specialBit
}

// readDirectory follows the chain of descriptor blocks.
func (s *store) readDirectory(file io.ReaderAt) error {
	// Growing the map to the several hundred elements of a small product takes a seventh of its opening.
	s.elements = make(map[id]descriptor, min(s.size/128, 800))
	s.refs = map[tag][]uint16{}
	// Blocks do not overlap, so a chain longer than the file has a cycle.
	room := s.size
	seen := map[int64]bool{}
	for at := int64(len(signature)); at != 0; {
		if seen[at] || room < 0 {
			return damaged(at, "the list of descriptors runs in a circle")
		}
		seen[at] = true
		header, err := s.descriptorBytes(file, at, blockHeaderSize)
		if err != nil {
			return err
		}
		n, next := header.uint16(), int64(header.int32())
		block, err := s.descriptorBytes(file, at+blockHeaderSize, n*descriptorSize)
		if err != nil {
			return err
		}
		for i := range n {
			if err := s.addDescriptor(&block, block.offset+int64(i*descriptorSize)); err != nil {
				return err
			}
		}
		if next < 0 {
			return damaged(at, "a block of descriptors has a negative offset")
		}
		at, room = next, room-int64(blockHeaderSize+n*descriptorSize)
	}
	return nil
}

func (s *store) descriptorBytes(file io.ReaderAt, at int64, n int) (cursor, error) {
	if end := at + int64(n); end > s.size {
		return cursor{}, s.truncated(at, "its descriptors reach", end)
	}
	b := make([]byte, n)
	return cursor{rest: b, offset: at}, readFull(file, b, at)
}

func (s *store) truncated(at int64, what string, end int64) error {
	return truncated(at, "truncated: it has %d bytes, but %s byte %d", s.size, what, end)
}

// maxDescriptors allows each object the elements that describe and hold it.
const maxDescriptors = 8 * limits.Objects

func (s *store) addDescriptor(c *cursor, at int64) error {
	stored, ref := tag(c.uint16()), c.ref()
	d := descriptor{int64(c.int32()), int64(c.int32()), baseTag(stored) != stored}
	key := id{baseTag(stored), ref}
	switch {
	case stored <= tagNull || stored == tagFree:
		return nil
	case d.length == 0 || d.length == -1 && d.offset == -1: // announced, never written
		d = descriptor{}
	case d.offset < 0 || d.length < 0:
		return damaged(at, "%v has a negative offset or length", key)
	case d.offset+d.length > s.size:
		return s.truncated(at, key.String()+" reaches", d.offset+d.length)
	}
	if len(s.elements) >= maxDescriptors {
		return &limits.Error{What: "the file's directory", Limit: maxDescriptors, Unit: "elements"}
	}
	if !s.has(key) {
		s.elements[key] = d
		s.refs[key.tag] = append(s.refs[key.tag], ref)
	}
	return nil
}

func (s *store) has(key id) bool {
	_, ok := s.elements[key]
	return ok
}

// sortedRefs returns the references of a tag in the order in which the
// reference library lists Vgroups and Vdata.
func (s *store) sortedRefs(t tag) []uint16 { return slices.Sorted(slices.Values(s.refs[t])) }

// readFull fills p from r at an offset that r is known to reach.
func readFull(r io.ReaderAt, p []byte, offset int64) error {
	n, err := r.ReadAt(p, offset)
	if n == len(p) {
		return nil
	}
	if err == nil || errors.Is(err, io.EOF) {
		return truncated(offset+int64(n), "truncated: it has become shorter since it was opened")
	}
	return err
}

// readAhead serves the many small reads of opening a file from few large ones.
// It is for one goroutine.
type readAhead struct {
	file    io.ReaderAt
	size    int64
	windows [8]struct {
		start int64
		data  []byte
	}
}

const readAheadSize = 8 << 10

// spareReadAheads keeps the buffers, which are a sixth of all that opening a small file allocates.
var spareReadAheads = sync.Pool{New: func() any { return new(readAhead) }}

func newReadAhead(file io.ReaderAt, size int64) *readAhead {
	r := spareReadAheads.Get().(*readAhead)
	r.file = file
	r.size = size
	for i := range r.windows {
		r.windows[i].start = -1
	}
	return r
}

// release ends the use of r.
func (r *readAhead) release() {
	r.file = nil
	spareReadAheads.Put(r)
}

func (r *readAhead) ReadAt(p []byte, offset int64) (int, error) {
	page := offset / readAheadSize
	within := int(offset % readAheadSize)
	if within+len(p) > readAheadSize || offset+int64(len(p)) > r.size {
		return r.file.ReadAt(p, offset)
	}
	w := &r.windows[page%int64(len(r.windows))]
	start := page * readAheadSize
	if w.data == nil || w.start != start {
		n := int(min(readAheadSize, r.size-start))
		w.start, w.data = start, slices.Grow(w.data[:0], n)[:n]
		if err := readFull(r.file, w.data, start); err != nil {
			w.data = nil
			return 0, err
		}
	}
	return copy(p, w.data[within:]), nil
}
