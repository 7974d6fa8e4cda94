package hdfmap

import (
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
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
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	f, err := NewReader(file, info.Size(), path)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	f.owned = file
	return f, nil
}

// NewReader reads the structure and the attributes of the HDF4 file in r, which
// has that size. Values are read on demand.
//
// External files are looked for in the folder of path, the place that the file
// came from. It may also be the folder itself, but then the external files of a
// renamed product are not found. With an empty path none is.
func NewReader(r io.ReaderAt, size int64, path string) (*File, error) {
	ahead := &readAhead{file: r, size: size}
	header := make([]byte, min(max(size, 0), int64(len(signature))))
	if err := readFull(ahead, header, 0); err != nil {
		return nil, err
	}
	if !Detect(header) {
		return nil, ErrNotHDF4
	}
	f := &File{folder: &folder{main: path, files: map[string]*externalFile{}, taken: map[string]bool{}}}
	s := &store{file: r, size: size, folder: f.folder}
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

// Close closes the external files, and the main one if [Open] opened it.
func (f *File) Close() error {
	err := f.folder.close()
	if f.owned != nil {
		err = errors.Join(err, f.owned.Close())
	}
	return err
}

// explainTransfer names the cause of damage if the file's line ends betray it.
func explainTransfer(err error, r io.ReaderAt, size int64) error {
	if broken, ok := errors.AsType[*FormatError](err); ok {
		if reason := damage.CountLineEnds(r, size).Explain(broken.Reason); reason != broken.Reason {
			return &FormatError{broken.Offset, reason}
		}
	}
	return err
}
