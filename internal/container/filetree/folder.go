package filetree

import (
	"context"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// listing is the contents of a folder.
type listing struct {
	entries []fs.DirEntry // by name
	byLower func() map[string]string
}

// ReadDir lists a folder or an archive, by name. With an error it may still
// return entries, as of an archive that was cut short. The caller must not change them.
func (t *Tree) ReadDir(ctx context.Context, path string) ([]fs.DirEntry, error) {
	l, err := t.list(ctx, path)
	return l.entries, err
}

func (t *Tree) list(ctx context.Context, path string) (*listing, error) {
	return t.listings.get(ctx, filepath.Clean(path), func() (*listing, error) {
		entries, err := t.readDir(ctx, path)
		return &listing{entries, sync.OnceValue(func() map[string]string {
			names := make(map[string]string, len(entries))
			for _, e := range entries {
				names[strings.ToLower(e.Name())] = e.Name()
			}
			return names
		})}, withoutPath(err)
	})
}

func (t *Tree) readDir(ctx context.Context, path string) ([]fs.DirEntry, error) {
	n, err := t.find(ctx, path)
	switch {
	case err != nil:
		return nil, err
	case !n.info.IsDir():
		n, err = t.mount(ctx, filepath.Clean(path), n)
		if n == nil {
			return nil, err
		}
	case n.archive == nil && t.fsys == nil:
		return os.ReadDir(path)
	case n.archive == nil:
		return fs.ReadDir(t.fsys, filepath.ToSlash(filepath.Clean(path)))
	}
	var entries []fs.DirEntry
	for _, name := range slices.Sorted(maps.Keys(n.children)) {
		entries = append(entries, fs.FileInfoToDirEntry(n.children[name].info))
	}
	return entries, err
}

// Beside is the tree as an [fs.FS], for a reader that looks for files beside the
// one that it reads. Its names are the tree's paths with slashes, so they need not
// be valid by [fs.ValidPath].
type Beside struct {
	Tree *Tree
	// Context bounds the copying of a file that cannot be read anywhere.
	Context context.Context
	// Confined refuses a link on the disk that leads out of its folder.
	Confined bool
	// Opened, unless nil, is told of each file that is opened.
	Opened func(path string, file *File)
}

// Stat describes a file.
func (b Beside) Stat(name string) (fs.FileInfo, error) {
	path := filepath.FromSlash(name)
	n, err := b.Tree.find(b.Context, path)
	if err != nil {
		return nil, err
	}
	if !b.Confined || n.archive != nil || b.Tree.fsys != nil {
		return n.info, nil
	}
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	return root.Stat(filepath.Base(path))
}

// Open opens a plain file, which is an [io.ReaderAt] too.
func (b Beside) Open(name string) (fs.File, error) {
	info, err := b.Stat(name)
	if err != nil {
		return nil, err
	}
	file, err := b.Tree.Open(b.Context, filepath.FromSlash(name))
	if err != nil {
		return nil, err
	}
	if b.Opened != nil {
		b.Opened(filepath.FromSlash(name), file)
	}
	return described{section{io.NewSectionReader(file, 0, file.Size()), file.Close}, info}, nil
}

// ReadDir lists a folder.
func (b Beside) ReadDir(name string) ([]fs.DirEntry, error) {
	return b.Tree.ReadDir(b.Context, filepath.FromSlash(name))
}

// InAnyCase returns the base name of the file whose name differs from that one
// only in letter case, or "". It takes the same time in a folder of any size.
func (b Beside) InAnyCase(name string) string {
	path := filepath.FromSlash(name)
	l, _ := b.Tree.list(b.Context, filepath.Dir(path)) // what cannot be listed is not found
	return l.byLower()[strings.ToLower(filepath.Base(path))]
}

type described struct {
	section
	info fs.FileInfo
}

func (d described) Stat() (fs.FileInfo, error) { return d.info, nil }
