package hdfmap

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/unpack"
)

// File is an open HDF4 file.
type File struct {
	// Root holds the global attributes and everything else. Its values can be
	// read, from any number of goroutines, until the file is closed.
	Root *dataset.Group

	folder *folder
	owned  io.Closer
}

// Detect reports whether a file that begins with header is HDF4. It needs 4 bytes.
func Detect(header []byte) bool { return bytes.HasPrefix(header, []byte(signature)) }

// Open opens the HDF4 file at path. External files are looked for beside it.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return openFile(file, path, onDisk(path))
}

// OpenFS opens the named HDF4 file of fsys. External files are looked for beside
// it. A file that is no [io.ReaderAt] is first copied, if large to a temporary file.
func OpenFS(fsys fs.FS, name string) (*File, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	return openFile(file, name, inFS(fsys, name))
}

// openFile takes over a file.
func openFile(file fs.File, path string, at place) (*File, error) {
	contents, size, err := seekable(file)
	if err != nil {
		return nil, err
	}
	f, err := newReader(contents, size, path, at)
	if err != nil {
		return nil, errors.Join(err, contents.Close())
	}
	f.owned = contents
	return f, nil
}

// seekable takes over a file, and returns its contents and their size.
func seekable(file fs.File) (unpack.File, int64, error) {
	contents, ok := file.(unpack.File)
	if !ok {
		defer file.Close()
		return spool(io.LimitReader(file, limits.UnpackedBytes))
	}
	info, err := file.Stat()
	if err != nil {
		return nil, 0, errors.Join(err, file.Close())
	}
	return contents, info.Size(), nil
}

func spool(stream io.Reader) (unpack.File, int64, error) {
	return unpack.Spool(stream, func([]byte) bool { return true })
}

// NewReader reads the structure and the attributes of the HDF4 file in r, which
// has that size. Values are read on demand.
//
// External files are looked for in the folder of path, the place that the file
// came from. It may also be the folder itself, but then the external files of a
// renamed product are not found. With an empty path none is.
func NewReader(r io.ReaderAt, size int64, path string) (*File, error) {
	return newReader(r, size, path, onDisk(path))
}

// NewReaderFS is like [NewReader] for a file that has that name in fsys. External
// files are looked for beside it, and [dataset.External] gives their paths in fsys.
// With a nil fsys none is found.
//
// To find a name in another letter case the folder is listed, unless fsys has the
// method InAnyCase(name string) string, which returns the base name of the file
// whose path differs from name only in the case of its last element, or "".
func NewReaderFS(r io.ReaderAt, size int64, fsys fs.FS, name string) (*File, error) {
	return newReader(r, size, name, inFS(fsys, name))
}

func newReader(r io.ReaderAt, size int64, path string, at place) (*File, error) {
	ahead := newReadAhead(r, size)
	defer ahead.release()
	header := make([]byte, min(max(size, 0), int64(len(signature))))
	if err := readFull(ahead, header, 0); err != nil {
		return nil, err
	}
	if !Detect(header) {
		return nil, ErrNotHDF4
	}
	f := &File{folder: &folder{place: at, files: map[string]*externalFile{}, taken: map[string]bool{}}}
	s := &store{file: r, size: size, path: path, folder: f.folder}
	err := s.readDirectory(ahead)
	if err == nil {
		f.Root, err = buildTree(loader{store: s, ahead: ahead})
	}
	if err != nil {
		return nil, errors.Join(explainTransfer(err, r, size), f.Close())
	}
	f.folder.refuseGrown()
	return f, nil
}

// Close closes the external files, and the main one if [Open] or [OpenFS] opened it.
func (f *File) Close() error {
	err := f.folder.close()
	if f.owned != nil {
		err = errors.Join(err, f.owned.Close())
	}
	return err
}

// explainTransfer names the cause of damage if the file's line ends betray it.
func explainTransfer(err error, r io.ReaderAt, size int64) error {
	broken, ok := errors.AsType[*FormatError](err)
	if !ok {
		return err
	}
	reason := damage.CountLineEnds(r, size).Explain(broken.Reason)
	if reason == broken.Reason {
		return err
	}
	changed := strings.HasPrefix(reason, damage.TextMode)
	return &FormatError{Offset: broken.Offset, Reason: reason, Truncated: broken.Truncated && !changed}
}
