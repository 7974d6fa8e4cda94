package hdfmap

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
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
		e.err = truncated(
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
		reachesEnd := func(e *external) bool { return e.end >= found.size }
		if found.err != nil || slices.ContainsFunc(found.elements, reachesEnd) {
			continue
		}
		if damage.CountLineEnds(found.file, found.size).Grown() {
			name := filepath.Base(found.path)
			err := damaged(found.elements[0].header, "external file %q: %s", name, damage.TextMode)
			for _, e := range found.elements {
				e.err = err
				e.info.Err = err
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

func (f *externalFile) open(dir *openFolder, name string, wrapped bool) error {
	info, err := fs.Stat(dir.FS, name)
	if err != nil {
		return withoutPath(err)
	}
	if !info.Mode().IsRegular() { // opening a pipe would block
		return damage.Corruptf("not a regular file")
	}
	file, err := dir.Open(name)
	if err != nil {
		return withoutPath(err)
	}
	f.file, f.size, err = seekable(file)
	if err != nil {
		return withoutPath(err)
	}
	f.path = dir.pathOf(name)
	head := make([]byte, min(f.size, externalHeaderSize))
	if readFull(f.file, head, 0) == nil && damage.IsWebPage(head) {
		return damage.Corruptf(damage.WebPage)
	}
	if wrapped {
		return f.unwrap(head)
	}
	return nil
}

// unwrap replaces a compressed file, which begins with head, by its contents.
func (f *externalFile) unwrap(head []byte) error {
	format, known := unpack.Detect(head)
	if !known {
		return damage.Corruptf("it is named as if compressed, and is not")
	}
	stream, err := unpack.NewReader(io.NewSectionReader(f.file, 0, f.size), format)
	if err != nil {
		return err
	}
	unpacked, size, err := spool(stream)
	if err != nil {
		return err
	}
	packed := f.file
	f.file, f.size = unpacked, size
	return packed.Close()
}

// withoutPath returns the cause of an error without the name, which comes from
// the main file and may not be printable.
func withoutPath(err error) error {
	pathErr, ok := errors.AsType[*fs.PathError](err)
	switch {
	case !ok:
		return err
	case errors.Is(err, fs.ErrInvalid): // a name that the file system cannot have
		return fs.ErrNotExist
	}
	return pathErr.Err
}
