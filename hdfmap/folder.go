package hdfmap

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// folder finds external files beside the main file, and nowhere else.
type folder struct {
	place place

	mu      sync.Mutex
	files   map[string]*externalFile // by the last part of the stored name
	taken   map[string]bool          // the names on disk that are in use
	listing map[string]string        // the names on disk by their lower case
}

// ExternalBase returns the name of an external file without the folder, in Unix's
// or Windows's spelling, that a main file may store with it. See [dataset.External].
func ExternalBase(stored string) string { return stored[strings.LastIndexAny(stored, `/\`)+1:] }

func (f *folder) find(stored string, offset int64, e *external) *externalFile {
	f.mu.Lock()
	defer f.mu.Unlock()
	name := ExternalBase(stored)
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
	found.firstUsed = min(found.firstUsed, offset)
	found.elements = append(found.elements, e)
	return found
}

func (f *folder) search(found *externalFile, name string) error {
	if !filepath.IsLocal(name) {
		return fs.ErrNotExist
	}
	dir, err := f.place()
	if err != nil {
		return err
	}
	defer dir.close() //nolint:errcheck // it was only read
	for _, plain := range f.candidates(dir, name) {
		for _, wrapper := range slices.Concat([]string{""}, wrappers) {
			for _, anyCase := range []bool{false, true} {
				candidate := plain + wrapper
				if anyCase {
					candidate = f.inAnyCase(dir, candidate)
				}
				if candidate == "" || candidate != name && (candidate == dir.main || f.taken[candidate]) {
					continue
				}
				err := found.open(dir, candidate, wrapper != "")
				if !errors.Is(err, fs.ErrNotExist) {
					f.taken[candidate] = true
					return err
				}
			}
		}
	}
	return fs.ErrNotExist
}

var (
	wrappers       = []string{".gz", ".bz2", ".z"}
	mainExtensions = slices.Concat(wrappers, []string{".main", ".hdf", ".hdf4", ".h4"})
)

// candidates returns the names that an external file may have on disk, best
// first. A renamed product "day2" takes "day2.x00" before the name it stores,
// which by now may belong to another product in the same folder.
func (f *folder) candidates(dir *openFolder, name string) []string {
	main, ext := dir.main, filepath.Ext(name)
	if main == "" || ext == "" {
		return []string{name}
	}
	stem := main
	for slices.Contains(mainExtensions, strings.ToLower(filepath.Ext(stem))) {
		stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	}
	// If the folder has both "day2" and "day2.hdf", "day2.x00" belongs to the first.
	// Finding out lists the folder, so it is done only for a renamed product.
	renamed := name != main+ext && name != stem+ext
	if renamed && stem != main && f.inAnyCase(dir, stem) != "" {
		return []string{main + ext, name, stem + ext}
	}
	return []string{main + ext, stem + ext, name}
}

// inAnyCase returns the name in the folder that differs from name only in case, or "".
func (f *folder) inAnyCase(dir *openFolder, name string) string {
	if dir.inAnyCase != nil {
		return dir.inAnyCase(name)
	}
	if f.listing == nil {
		f.listing = map[string]string{}
		entries, _ := fs.ReadDir(dir.FS, ".") // what cannot be listed is not found
		for _, e := range entries {
			lower := strings.ToLower(e.Name())
			f.listing[lower] = max(f.listing[lower], e.Name())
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
