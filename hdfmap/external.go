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

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/transfer"
)

// external is an element whose bytes are in another file.
type external struct {
	file *externalFile
	info *dataset.External
	err  error

	header int64 // the offset of its description in the main file
	end    int64 // of its bytes in the external file
}

func (e *external) read(p []byte, offset int64) error {
	if e.err != nil {
		return e.err
	}
	if err := readFull(e.file.file, p, e.info.Offset+offset); err != nil {
		return fmt.Errorf("external file %q: %w", e.file.path, err)
	}
	return nil
}

func (s *store) openExternal(c *cursor) (content, int64) {
	size, offset := int64(c.count()), int64(c.count())
	name := untilNUL(c.bytes(c.count()))
	if c.err != nil {
		return nil, 0
	}
	e := &external{header: c.offset, end: offset + size}
	f := s.folder.find(name, offset, e)
	if e.file, e.err = f, f.err; e.err == nil && size > 0 && e.end > f.size {
		e.err = damaged(c.offset, "external file %q is truncated: it has %d bytes of %d%s", filepath.Base(f.path), f.size, e.end, f.whyShort(e.end))
	}
	e.info = &dataset.External{Name: name, Offset: offset, Path: f.path, Size: f.size, Err: e.err}
	return e, size
}

// externalFile is the outcome of looking for a file that elements name.
type externalFile struct {
	file      *os.File
	path      string
	size      int64
	firstUsed int64 // the lowest offset of an element
	elements  []*external
	err       error
}

// whyShort returns a remark on a file that ends before end, if its bytes suggest one.
func (f *externalFile) whyShort(end int64) string {
	// A transfer in text mode takes a byte for each CR LF, which is a rare pair.
	if end-f.size <= 8+f.size>>10 && transfer.Count(f.file, f.size).MayHaveShrunk() {
		return "; " + transfer.MaybeTextMode
	}
	return ""
}

// refuseGrown makes unreadable the files that a transfer in text mode has made
// longer. They have no structure that would show that their values are out of step.
func (f *folder) refuseGrown() {
	for _, found := range f.files {
		if found.err != nil || slices.ContainsFunc(found.elements, func(e *external) bool { return e.end >= found.size }) {
			continue
		}
		if transfer.Count(found.file, found.size).Grown() {
			for _, e := range found.elements {
				e.err = damaged(found.elements[0].header, "external file %q: %s", filepath.Base(found.path), transfer.TextMode)
				e.info.Err = e.err
			}
		}
	}
}

// header returns the bytes before the first element, or nil.
func (f *externalFile) header() []byte {
	b := make([]byte, min(f.firstUsed, f.size, externalHeaderSize))
	if len(b) == 0 || readFull(f.file, b, 0) != nil { // reading the records will report it
		return nil
	}
	return b
}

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
	wanted := f.candidates(root, name, main)
	for _, spelling := range wanted {
		for _, candidate := range []string{spelling, f.inAnyCase(root, spelling)} {
			if candidate == "" || candidate != name && (candidate == main || f.taken[candidate]) {
				continue
			}
			if err := found.open(root, candidate); !errors.Is(err, fs.ErrNotExist) {
				f.taken[candidate] = true
				return err
			}
		}
	}
	for _, spelling := range wanted {
		for _, wrapper := range wrappers {
			if packed := f.inAnyCase(root, spelling+wrapper); packed != "" {
				return fmt.Errorf("it is compressed, as %q; unpack it first", packed)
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
	if stem != main && f.inAnyCase(root, stem) != "" { // "day2.x00" is rather that file's than "day2.hdf"'s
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

func (f *externalFile) open(root *os.Root, name string) error {
	info, err := root.Stat(name)
	if err != nil {
		// The cause without the name, which is the file's and may not be printable.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return pathErr.Err
		}
		return err
	}
	if !info.Mode().IsRegular() { // opening a pipe would block
		return errors.New("not a regular file")
	}
	if f.file, err = root.Open(name); err != nil {
		return errors.Unwrap(err)
	}
	f.path, f.size = filepath.Join(root.Name(), name), info.Size()
	head := make([]byte, min(f.size, externalHeaderSize))
	if readFull(f.file, head, 0) == nil && transfer.IsWebPage(head) {
		return errors.New(transfer.WebPage)
	}
	return nil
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
