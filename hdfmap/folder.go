package hdfmap

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// folder finds external files beside the main file, and nowhere else.
type folder struct {
	main string // the path of the main file or of its folder, or ""

	mu      sync.Mutex
	files   map[string]*externalFile // by the last part of the stored name
	taken   map[string]bool          // the names on disk that are in use
	listing map[string]string        // the names on disk by their lower case
}

// baseName returns the last part of a Unix or Windows path.
func baseName(stored string) string { return stored[strings.LastIndexAny(stored, `/\`)+1:] }

func (f *folder) find(stored string, offset int64, e *external) *externalFile {
	f.mu.Lock()
	defer f.mu.Unlock()
	name := baseName(stored)
	found := f.files[name]
	if found == nil {
		found = &externalFile{firstUsed: offset}
		if err := f.search(found, name); errors.Is(err, fs.ErrNotExist) {
			found.err = fmt.Errorf("external file %q is not beside the main file: %w", name, fs.ErrNotExist)
		} else if err != nil {
			found.err = fmt.Errorf("external file %q: %w", name, err)
		}
		f.files[name] = found
	}
	found.firstUsed, found.elements = min(found.firstUsed, offset), append(found.elements, e)
	return found
}

func (f *folder) search(found *externalFile, name string) error {
	if f.main == "" || !filepath.IsLocal(name) {
		return fs.ErrNotExist
	}
	dir, main := filepath.Dir(f.main), filepath.Base(f.main)
	if info, err := os.Stat(f.main); err == nil && info.IsDir() {
		dir, main = f.main, ""
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, plain := range f.candidates(root, name, main) {
		for _, wrapper := range slices.Concat([]string{""}, wrappers) {
			for _, anyCase := range []bool{false, true} {
				candidate := plain + wrapper
				if anyCase {
					candidate = f.inAnyCase(root, candidate)
				}
				if candidate == "" || candidate != name && (candidate == main || f.taken[candidate]) {
					continue
				}
				if err := found.open(root, candidate, wrapper != ""); !errors.Is(err, fs.ErrNotExist) {
					f.taken[candidate] = true
					return err
				}
			}
		}
	}
	return fs.ErrNotExist
}

var wrappers = []string{".gz", ".bz2", ".z"}

// candidates returns the names that an external file may have on disk, best
// first. A renamed product "day2" takes "day2.x00" before the name it stores,
// which by now may belong to another product in the same folder.
func (f *folder) candidates(root *os.Root, name, main string) []string {
	ext := filepath.Ext(name)
	if main == "" || ext == "" {
		return []string{name}
	}
	stem := main
	for slices.Contains(slices.Concat(wrappers, []string{".main", ".hdf", ".hdf4", ".h4"}), strings.ToLower(filepath.Ext(stem))) {
		stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	}
	// "day2.x00" is rather a file "day2"'s than "day2.hdf"'s. Looking for one lists
	// the folder, so that is done only for a renamed product, where the order matters.
	if renamed := name != main+ext && name != stem+ext; renamed && stem != main && f.inAnyCase(root, stem) != "" {
		return []string{main + ext, name, stem + ext}
	}
	return []string{main + ext, stem + ext, name}
}

// inAnyCase returns the name on disk that differs from name only in case, or "".
func (f *folder) inAnyCase(root *os.Root, name string) string {
	if f.listing == nil {
		f.listing = map[string]string{}
		if dir, err := root.Open("."); err == nil {
			defer dir.Close()
			names, _ := dir.Readdirnames(0) // what cannot be listed is not found
			for _, n := range names {
				lower := strings.ToLower(n)
				f.listing[lower] = max(f.listing[lower], n)
			}
		}
	}
	return f.listing[strings.ToLower(name)]
}

func (f *folder) close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	var err error
	for _, found := range f.files {
		if found.file != nil {
			err = errors.Join(err, found.file.Close())
		}
	}
	return err
}
