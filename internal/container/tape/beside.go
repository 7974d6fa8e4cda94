package tape

import (
	"bytes"
	"io"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/container/unpack"
)

const (
	// maxHeaderFile is more than the first file of any tape takes.
	maxHeaderFile = 4 << 10
	// reach bounds the search in an archive of thousands of files.
	reach = 100
)

// HeaderFileAttr is the attribute of a product's source that names the file beside it that was used.
const HeaderFileAttr = "tape_header_file"

// Place is where a file lies: it has that name in FS. The zero Place has nothing beside it.
type Place struct {
	FS   fs.FS
	Name string
}

// OnDisk returns the place of the file at a path, or the zero Place for an empty one.
func OnDisk(file string) Place {
	if file == "" {
		return Place{}
	}
	return Place{diskFolder(filepath.Dir(file)), filepath.Base(file)}
}

// diskFolder differs from [os.DirFS] in taking names that are not UTF-8, as old archives have.
type diskFolder string

func (d diskFolder) Open(name string) (fs.File, error) {
	file, err := os.Open(filepath.Join(string(d), name))
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (d diskFolder) Stat(name string) (fs.FileInfo, error) {
	return os.Stat(filepath.Join(string(d), name))
}

// BesideIn yields the name and records of each small file of the format in the
// folder of a data file that was copied off its tape apart from the header file.
// It begins with the names that sort nearest, the earlier first.
func (f Format) BesideIn(at Place) iter.Seq2[string, *Image] {
	return func(yield func(string, *Image) bool) {
		if at.FS == nil {
			return
		}
		dir := path.Dir(at.Name)
		entries, _ := fs.ReadDir(at.FS, dir) // the caller reports what it did not find
		self, _ := slices.BinarySearchFunc(entries, path.Base(at.Name), func(e fs.DirEntry, name string) int {
			return strings.Compare(e.Name(), name)
		})
		for distance := 1; distance <= reach; distance++ {
			for _, i := range [...]int{self - distance, self + distance} {
				if i < 0 || i >= len(entries) {
					continue
				}
				data := readSmall(at.FS, path.Join(dir, entries[i].Name()))
				image, err := f.Scan(bytes.NewReader(data), int64(len(data)))
				if err == nil && !yield(entries[i].Name(), image) {
					return
				}
			}
		}
	}
}

// readSmall returns the unpacked contents of a file that could be a header file, or nil.
func readSmall(fsys fs.FS, name string) []byte {
	if info, err := fs.Stat(fsys, name); err != nil || !info.Mode().IsRegular() || info.Size() > maxHeaderFile {
		return nil
	}
	data, err := fs.ReadFile(fsys, name)
	if err != nil {
		return nil
	}
	wrapper, packed := unpack.Detect(data)
	if !packed {
		return data
	}
	r, err := unpack.NewReader(bytes.NewReader(data), wrapper)
	if err != nil {
		return nil
	}
	data, err = io.ReadAll(io.LimitReader(r, maxHeaderFile))
	if err != nil {
		return nil
	}
	return data
}
