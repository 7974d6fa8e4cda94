package hdfmap

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/unpack"
)

// external is an element whose bytes are in another file.
type external struct {
	file *externalFile
	info *dataset.External
	err  error

	header int64 // the offset of its description in the main file
	end    int64 // of its bytes in the external file
}

func (e *external) read(p []byte, offset int64) error {
	if e.err != nil {
		return e.err
	}
	if err := readFull(e.file.file, p, e.info.Offset+offset); err != nil {
		return fmt.Errorf("external file %q: %w", e.file.path, err)
	}
	return nil
}

func (s *store) openExternal(c *cursor) (content, int64) {
	size, offset := int64(c.count()), int64(c.count())
	name := untilNUL(c.bytes(c.count()))
	if c.err != nil {
		return nil, 0
	}
	e := &external{header: c.offset, end: offset + size}
	f := s.folder.find(name, offset, e)
	e.file, e.err = f, f.err
	if e.err == nil && size > 0 && e.end > f.size {
		e.err = damaged(
			c.offset, "external file %q is truncated: it has %d bytes of %d%s",
			filepath.Base(f.path), f.size, e.end, f.whyShort(e.end),
		)
	}
	e.info = &dataset.External{Name: name, Offset: offset, Path: f.path, Size: f.size, Err: e.err}
	return e, size
}

// externalFile is the outcome of looking for a file that elements name.
type externalFile struct {
	file      unpack.File
	path      string
	size      int64
	firstUsed int64 // the lowest offset of an element
	elements  []*external
	err       error
}

// whyShort returns a remark on a file that ends before end, if its bytes suggest one.
func (f *externalFile) whyShort(end int64) string {
	// A transfer in text mode takes a byte for each CR LF, which is a rare pair.
	if end-f.size <= 8+f.size>>10 && damage.CountLineEnds(f.file, f.size).MayHaveShrunk() {
		return "; " + damage.MaybeTextMode
	}
	return ""
}

// refuseGrown makes unreadable the files that a transfer in text mode has made
// longer. They have no structure that would show that their values are out of step.
func (f *folder) refuseGrown() {
	for _, found := range f.files {
		if found.err != nil || slices.ContainsFunc(found.elements, func(e *external) bool { return e.end >= found.size }) {
			continue
		}
		if damage.CountLineEnds(found.file, found.size).Grown() {
			for _, e := range found.elements {
				e.err = damaged(found.elements[0].header, "external file %q: %s", filepath.Base(found.path), damage.TextMode)
				e.info.Err = e.err
			}
		}
	}
}

// header returns the bytes before the first element, or nil.
func (f *externalFile) header() []byte {
	b := make([]byte, min(f.firstUsed, f.size, externalHeaderSize))
	if len(b) == 0 || readFull(f.file, b, 0) != nil { // reading the records will report it
		return nil
	}
	return b
}

func (f *externalFile) open(root *os.Root, name string, wrapped bool) error {
	info, err := root.Stat(name)
	if err != nil {
		// The cause without the name, which is the file's and may not be printable.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return pathErr.Err
		}
		return err
	}
	if !info.Mode().IsRegular() { // opening a pipe would block
		return errors.New("not a regular file")
	}
	file, err := root.Open(name)
	if err != nil {
		return errors.Unwrap(err)
	}
	f.file, f.path, f.size = file, filepath.Join(root.Name(), name), info.Size()
	head := make([]byte, min(f.size, externalHeaderSize))
	if readFull(f.file, head, 0) == nil && damage.IsWebPage(head) {
		return errors.New(damage.WebPage)
	}
	if !wrapped {
		return nil
	}
	format, known := unpack.Detect(head)
	if !known {
		return errors.New("it is named as if compressed, and is not")
	}
	stream, err := unpack.NewReader(file, format)
	if err != nil {
		return err
	}
	unpacked, size, err := unpack.Spool(stream, func([]byte) bool { return true })
	if err != nil {
		return err
	}
	f.file, f.size = unpacked, size
	return file.Close()
}
