package output

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/octsconv/octsconv/internal/container/zarr"
)

// Folder is an output of many files on its way to disk, as a Zarr store is.
// Until [Folder.Commit] it has a temporary name, like the files of a [Set].
type Folder struct {
	plan *Plan
	// root is the folder that was made, even if another run then takes its name.
	root *os.Root
}

// CreateFolder starts an output that is a folder.
func (p *Plan) CreateFolder() (*Folder, error) {
	if err := p.mayReplace(p.Path); err != nil {
		return nil, err
	}
	partial := partialName(p.Path)
	if err := errors.Join(os.RemoveAll(partial), os.RemoveAll(replacedName(p.Path))); err != nil {
		return nil, fmt.Errorf("clearing away an unfinished %s: %w", p.Path, err)
	}
	if err := os.MkdirAll(partial, 0o777); err != nil {
		return nil, Explain(p.Path, err)
	}
	root, err := os.OpenRoot(partial)
	return &Folder{p, root}, Explain(p.Path, err)
}

// replacedName is where a folder lies between giving up its name and being removed.
func replacedName(path string) string { return partialName(path + ".old") }

// Create makes a new file in the folder, and the folders above it. name has slashes.
func (f *Folder) Create(name string) (io.WriteCloser, error) {
	name = filepath.FromSlash(name)
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := f.root.OpenFile(name, flags, 0o666)
	if errors.Is(err, fs.ErrNotExist) && f.root.MkdirAll(filepath.Dir(name), 0o777) == nil {
		file, err = f.root.OpenFile(name, flags, 0o666)
	}
	if err != nil {
		return nil, err
	}
	if f.plan.Durable {
		return durableFile{file}, nil
	}
	return file, nil
}

type durableFile struct{ *os.File }

func (f durableFile) Close() error { return errors.Join(f.Sync(), f.File.Close()) }

// FS returns the files that have been written so far.
func (f *Folder) FS() fs.FS { return f.root.FS() }

// Commit gives the folder its name, in place of any earlier one.
func (f *Folder) Commit() error {
	path, partial := f.plan.Path, partialName(f.plan.Path)
	if !f.close() {
		return fmt.Errorf("another run is writing %s too", path)
	}
	written, err := describe(partial)
	if err == nil {
		err = f.plan.mayReplace(path) // once more, as writing took time
	}
	if err == nil {
		f.plan.stamp(written, nil).save(partial, path)
		err = replace(partial, path)
	}
	if err != nil {
		_ = os.RemoveAll(partial)
	}
	return err
}

// replace renames a folder over another, which the system does only for files.
func replace(from, to string) error {
	old := replacedName(to)
	if err := os.Rename(to, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(from, to); err != nil {
		_ = os.Rename(old, to)
		return err
	}
	return os.RemoveAll(old)
}

// close ends the writing, and reports whether the temporary name was still this folder's.
func (f *Folder) close() bool {
	if f.root == nil {
		return false
	}
	made, madeErr := f.root.Stat(".")
	named, namedErr := os.Stat(partialName(f.plan.Path))
	_ = f.root.Close()
	f.root = nil
	return madeErr == nil && namedErr == nil && os.SameFile(made, named)
}

// Discard removes the folder, unless it has been committed.
func (f *Folder) Discard() {
	if f.close() {
		_ = os.RemoveAll(partialName(f.plan.Path))
	}
}

func isEmpty(folder string) bool {
	entries, err := os.ReadDir(folder)
	return err == nil && len(entries) == 0
}

// folderInfo describes a folder by its files: their total size, and the time of the latest.
type folderInfo struct {
	fs.FileInfo
	size   int64
	latest time.Time
}

func (f *folderInfo) Size() int64        { return f.size }
func (f *folderInfo) ModTime() time.Time { return f.latest }

// describe is [os.Stat], except that the size and the time of a store are those of its files.
func describe(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return info, err
	}
	if _, err := os.Stat(filepath.Join(path, zarr.MetadataName)); err != nil {
		return nil, err
	}
	folder := &folderInfo{FileInfo: info}
	return folder, fs.WalkDir(os.DirFS(path), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		file, err := entry.Info()
		if err != nil {
			return err
		}
		folder.size += file.Size()
		if file.ModTime().After(folder.latest) {
			folder.latest = file.ModTime()
		}
		return nil
	})
}
