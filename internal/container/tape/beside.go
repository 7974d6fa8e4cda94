package tape

import (
	"bytes"
	"io"
	"iter"
	"os"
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

// Beside yields the name and records of each small file of the format in the
// folder of path, for a data file that was copied off its tape apart from the
// header file. It begins with the names that sort nearest, the earlier first.
// An empty path has nothing beside it.
func (f Format) Beside(path string) iter.Seq2[string, *Image] {
	return func(yield func(string, *Image) bool) {
		if path == "" {
			return
		}
		dir := filepath.Dir(path)
		entries, _ := os.ReadDir(dir) // the caller reports what it did not find
		self, _ := slices.BinarySearchFunc(entries, filepath.Base(path), func(e os.DirEntry, name string) int {
			return strings.Compare(e.Name(), name)
		})
		for distance := 1; distance <= reach; distance++ {
			for _, i := range [...]int{self - distance, self + distance} {
				if i < 0 || i >= len(entries) {
					continue
				}
				data := readSmall(filepath.Join(dir, entries[i].Name()))
				image, err := f.Scan(bytes.NewReader(data), int64(len(data)))
				if err == nil && !yield(entries[i].Name(), image) {
					return
				}
			}
		}
	}
}

// readSmall returns the unpacked contents of a file that could be a header file, or nil.
func readSmall(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxHeaderFile {
		return nil
	}
	data, err := os.ReadFile(path)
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
