package hdfmap

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// place opens the folder that a main file came from. It fails with
// [fs.ErrNotExist] if there is none.
type place func() (*openFolder, error)

// openFolder is the folder of a main file.
type openFolder struct {
	fs.FS
	main   string                   // the name of the main file in it, or ""
	pathOf func(name string) string // of one of its files, as the caller would spell it
	close  func() error
	// inAnyCase, unless nil, spares the listing of the folder.
	inAnyCase func(name string) string
}

// onDisk returns the place of a file, or of a folder itself. No link leads out of it.
func onDisk(file string) place {
	return func() (*openFolder, error) {
		if file == "" {
			return nil, fs.ErrNotExist
		}
		dir, main := filepath.Dir(file), filepath.Base(file)
		if info, err := os.Stat(file); err == nil && info.IsDir() {
			dir, main = file, ""
		}
		root, err := os.OpenRoot(dir)
		if err != nil {
			return nil, err
		}
		pathOf := func(name string) string { return filepath.Join(dir, name) }
		return &openFolder{FS: rootFS{root}, main: main, pathOf: pathOf, close: root.Close}, nil
	}
}

// rootFS differs from [os.Root.FS] in taking names that are not UTF-8, as old archives have.
type rootFS struct{ *os.Root }

func (r rootFS) Open(name string) (fs.File, error) {
	file, err := r.Root.Open(name)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// inFS returns the place of the named file of fsys.
func inFS(fsys fs.FS, file string) place {
	return func() (*openFolder, error) {
		if fsys == nil {
			return nil, fs.ErrNotExist
		}
		dir := path.Dir(file)
		pathOf := func(name string) string { return path.Join(dir, name) }
		folder := &openFolder{FS: subFS{fsys, pathOf}, main: path.Base(file), pathOf: pathOf}
		folder.close = func() error { return nil }
		if index, ok := fsys.(interface{ InAnyCase(name string) string }); ok {
			folder.inAnyCase = func(name string) string { return index.InAnyCase(pathOf(name)) }
		}
		return folder, nil
	}
}

// subFS differs from [fs.Sub] in passing Stat on, so that a pipe is seen before it is opened.
type subFS struct {
	parent fs.FS
	pathOf func(name string) string
}

func (s subFS) Open(name string) (fs.File, error) { return s.parent.Open(s.pathOf(name)) }

func (s subFS) Stat(name string) (fs.FileInfo, error) { return fs.Stat(s.parent, s.pathOf(name)) }

func (s subFS) ReadDir(name string) ([]fs.DirEntry, error) {
	return fs.ReadDir(s.parent, s.pathOf(name))
}
