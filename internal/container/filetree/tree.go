// Package filetree reads files from the disk or from an [fs.FS], and takes each tar
// or zip archive among them for a folder: "order.tar/2021/scene.nc" is a path.
//
// Nothing is ever written under a member's name, and links in an archive are not followed.
package filetree

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// Tree is a view of files. It reads each folder and archive once, so it does not
// see later changes to them. It is safe for concurrent use.
type Tree struct {
	fsys fs.FS // nil for the disk
	born time.Time
	idle idleFiles

	archives memo[*node]    // the root of each, by the archive's clean path
	listings memo[*listing] // by the folder's clean path
}

// New returns the tree of the files in fsys, or of those on the disk if it is nil.
func New(fsys fs.FS) *Tree { return &Tree{fsys: fsys, born: time.Now()} }

// Release closes the archives and parked files that are not being read. Any that
// is needed later is opened again.
func (t *Tree) Release() { t.idle.trim(0) }

// ErrNotPlain is the refusal to open a folder, a pipe or a device.
var ErrNotPlain = errors.New("not a plain file")

// node is a file or folder, in an archive or not.
type node struct {
	info fs.FileInfo
	// open returns the bytes of a plain file, as an [io.ReaderAt] if that is cheap.
	open func() (io.ReadCloser, error)

	archive  *archive         // that holds it; nil outside any
	children map[string]*node // of a folder in an archive
}

// find returns the node at a path. Its errors do not repeat the path.
func (t *Tree) find(ctx context.Context, path string) (*node, error) {
	n, err := t.findOutside(path)
	if err == nil {
		return n, nil
	}
	clean := filepath.Clean(path)
	dir := filepath.Dir(clean)
	if strings.HasSuffix(filepath.ToSlash(path), "/") && t.IsArchive(ctx, clean) {
		return t.find(ctx, clean)
	}
	if dir == clean || dir == "." {
		return nil, err
	}
	parent, parentErr := t.find(ctx, dir)
	switch {
	case parentErr != nil:
		return nil, parentErr
	case parent.info.Mode().IsRegular():
		parent, parentErr = t.mount(ctx, dir, parent)
		if errors.Is(parentErr, errNoArchive) {
			return nil, err
		}
		if parent == nil {
			return nil, parentErr
		}
	case parent.archive == nil:
		return nil, err
	}
	if child := parent.children[filepath.Base(clean)]; child != nil {
		return child, nil
	}
	return nil, cmp.Or(parentErr, fs.ErrNotExist) // it may have been in the part of the archive that is lost
}

// findOutside looks on the disk or in the FS, and in no archive.
func (t *Tree) findOutside(path string) (*node, error) {
	if t.fsys == nil {
		info, err := os.Stat(path)
		if err != nil {
			return nil, withoutPath(err)
		}
		return &node{info: info, open: func() (io.ReadCloser, error) { return unchanged(info)(os.Open(path)) }}, nil
	}
	name := filepath.ToSlash(filepath.Clean(path))
	info, err := fs.Stat(t.fsys, name)
	if err != nil {
		return nil, withoutPath(err)
	}
	open := func() (io.ReadCloser, error) { return unchanged(info)(t.fsys.Open(name)) }
	if os.SameFile(info, info) { // it is on the disk after all
		return &node{info: info, open: open}, nil
	}
	own := &fileInfo{info.Name(), info.Size(), info.Mode(), info.ModTime(), ID{nil, name}}
	if own.modTime.IsZero() { // nothing tells whether it has changed since an earlier run
		own.modTime = t.born
	}
	return &node{info: own, open: open}, nil
}

// unchanged returns a check that a file which was just opened is still as described.
func unchanged(was fs.FileInfo) func(fs.File, error) (io.ReadCloser, error) {
	return func(file fs.File, err error) (io.ReadCloser, error) {
		if err != nil {
			return nil, withoutPath(err)
		}
		is, err := file.Stat()
		if err == nil && (is.Size() != was.Size() || !is.ModTime().Equal(was.ModTime())) {
			err = errors.New("the file changed while it was being read")
		}
		if err != nil {
			_ = file.Close()
			return nil, withoutPath(err)
		}
		return file, nil
	}
}

func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

// Stat describes a file. A member has the modification time of its archive. Sys
// returns an [ID] for any file that is not on the disk.
func (t *Tree) Stat(ctx context.Context, path string) (fs.FileInfo, error) {
	n, err := t.find(ctx, path)
	if err != nil {
		return nil, err
	}
	return n.info, nil
}

// Holder returns the path of the outermost archive that holds a file, or "" if none does.
func (t *Tree) Holder(ctx context.Context, path string) string {
	n, err := t.find(ctx, path)
	if err != nil || n.archive == nil {
		return ""
	}
	return n.archive.outermost.path
}

// Stream opens a plain file to be read from its start.
func (t *Tree) Stream(ctx context.Context, path string) (io.ReadCloser, error) {
	n, err := t.find(ctx, path)
	if err != nil {
		return nil, err
	}
	return n.stream()
}

func (n *node) stream() (io.ReadCloser, error) {
	if !n.info.Mode().IsRegular() { // opening a pipe could wait for ever
		return nil, ErrNotPlain
	}
	return n.open()
}

// Open opens a plain file to be read anywhere. One that cannot be, as a member of
// a zip, is first copied. The context bounds only the opening.
func (t *Tree) Open(ctx context.Context, path string) (*File, error) {
	n, err := t.find(ctx, path)
	if err != nil {
		return nil, err
	}
	return t.open(ctx, n)
}

// ID tells apart the files that are not on the disk. It is comparable.
type ID struct {
	member *node
	name   string
}

// SameFile is [os.SameFile] for any two files of one tree.
func SameFile(a, b fs.FileInfo) bool {
	if id, ok := a.Sys().(ID); ok {
		return id == b.Sys()
	}
	return os.SameFile(a, b)
}

type fileInfo struct {
	name    string
	size    int64
	mode    fs.FileMode
	modTime time.Time
	id      ID
}

func (i *fileInfo) Name() string       { return i.name }
func (i *fileInfo) Size() int64        { return i.size }
func (i *fileInfo) Mode() fs.FileMode  { return i.mode }
func (i *fileInfo) ModTime() time.Time { return i.modTime }
func (i *fileInfo) IsDir() bool        { return i.mode.IsDir() }
func (i *fileInfo) Sys() any           { return i.id }

// memo keeps the result of a slow function for each key, unless its context ended it.
type memo[T any] struct{ results sync.Map }

func (m *memo[T]) get(ctx context.Context, key string, work func() (T, error)) (T, error) {
	for {
		result, known := m.results.Load(key)
		if !known {
			result, known = m.results.LoadOrStore(key, new(sync.OnceValues(work)))
		}
		value, err := (*result.(*func() (T, error)))()
		if !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
			return value, err
		}
		m.results.CompareAndDelete(key, result)
		if !known || ctx.Err() != nil {
			return value, err
		}
	}
}
