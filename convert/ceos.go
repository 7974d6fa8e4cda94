package convert

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/internal/container/unpack"
	"github.com/octsconv/octsconv/internal/layout/ceos"
)

// folder is the CEOS files of a folder, sorted into volumes.
type folder struct {
	files   []*ceos.File
	volumes map[*ceos.File]*ceos.Volume
}

// surroundings is how a File that is being opened reaches the files beside it.
type surroundings struct {
	folder func(dir string) folder
	unwrap func(*File) (contents, error)
	admit  func(path string, files []string) error // may be nil
}

// folderIndex remembers each folder that was searched, so that it is read through once.
type folderIndex struct {
	mu   sync.Mutex
	dirs map[string]func() folder
}

func (o *Opener) surroundings(ctx context.Context) surroundings {
	return surroundings{
		folder: func(dir string) folder { return o.folders.get(dir)() },
		unwrap: func(f *File) (contents, error) { return f.unwrap(ctx) },
	}
}

func (x *folderIndex) get(dir string) func() folder {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.dirs == nil {
		x.dirs = map[string]func() folder{}
	}
	if x.dirs[dir] == nil {
		x.dirs[dir] = sync.OnceValue(func() folder { return readFolder(dir) })
	}
	return x.dirs[dir]
}

func readFolder(dir string) folder {
	found := folder{volumes: map[*ceos.File]*ceos.Volume{}}
	for _, path := range filesIn(dir) {
		if file := ceos.Peek(filepath.Base(path), peekCEOS(path)); file != nil {
			found.files = append(found.files, file)
		}
	}
	for _, v := range ceos.Assemble(found.files) {
		for _, file := range v.Files() {
			found.volumes[file] = v
		}
	}
	return found
}

// peekCEOS returns the start of a CEOS file without its wrapper, and nil for
// any other file. One that cannot be read is reported if it is an input itself.
func peekCEOS(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	r := bufio.NewReader(file)
	head, _ := r.Peek(ceos.DetectLen)
	if wrapper, wrapped := unpack.Detect(head); wrapped {
		stream, err := unpack.NewReader(r, wrapper)
		if err != nil {
			return nil
		}
		r = bufio.NewReader(stream)
		head, _ = r.Peek(ceos.DetectLen)
	}
	if !ceos.Detect(head) {
		return nil
	}
	head, _ = io.ReadAll(io.LimitReader(r, ceos.PeekLen))
	return head
}

func readCEOS(f *File, in contents) error {
	dir, name := filepath.Dir(f.Path), filepath.Base(f.Path)
	beside := f.around.folder(dir)
	i := slices.IndexFunc(beside.files, func(file *ceos.File) bool { return file.Name == name })
	if i < 0 { // the file system may not mind the letter case
		i = slices.IndexFunc(beside.files, func(file *ceos.File) bool {
			return strings.EqualFold(file.Name, name) && sameFile(filepath.Join(dir, file.Name), f.Path)
		})
	}
	var err error
	switch {
	case i < 0:
		err = f.readVolumesWithin(name, in)
	case beside.volumes[beside.files[i]] != nil:
		err = f.readVolume(dir, beside.volumes[beside.files[i]])
	default:
		err = beside.files[i].Err
	}
	if errors.Is(err, ceos.ErrForeign) {
		return fmt.Errorf("%w: %w", ErrUnknownFormat, err)
	}
	return err
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// readVolume reads a volume of separate files. Whichever was named, f ends up the same.
func (f *File) readVolume(dir string, outline *ceos.Volume) error {
	var paths []string
	for _, file := range outline.Files() {
		paths = append(paths, filepath.Join(dir, file.Name))
	}
	if f.around.admit != nil {
		if err := f.around.admit(f.Path, paths); err != nil {
			return err
		}
	}
	f.Path, f.Others = paths[0], paths[1:]
	v, err := outline.Load(func(name string) ([]*ceos.File, error) {
		part := &File{Path: filepath.Join(dir, name)}
		f.closers = append(f.closers, part)
		in, err := f.around.unwrap(part)
		if err != nil {
			return nil, err
		}
		if part.Path == f.Path {
			f.Wrapper = part.Wrapper
		}
		return ceos.Scan(name, in, in.size)
	})
	if err != nil {
		return err
	}
	return f.addVolume(v)
}

// readVolumesWithin reads a tape image, or files joined end to end. What cannot be read is a warning if the rest can.
func (f *File) readVolumesWithin(name string, in contents) error {
	files, err := ceos.Scan(name, in, in.size)
	if err != nil {
		return err
	}
	var failures []error
	for _, v := range ceos.Assemble(files) {
		if err := f.addVolume(v); err != nil {
			failures = append(failures, err)
		}
	}
	var harmless error
	for _, file := range files {
		if errors.Is(file.Err, ceos.ErrNoData) {
			harmless = file.Err
		} else if file.Err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", file.Name, file.Err))
		}
	}
	if len(f.Products) == 0 {
		return cmp.Or(cmp.Or(failures...), harmless, ceos.ErrForeign)
	}
	for _, err := range failures {
		f.Products[0].About().Warn("left out part of the tape: " + err.Error())
	}
	return nil
}

func (f *File) addVolume(v *ceos.Volume) error {
	root, err := v.Dataset()
	if err != nil {
		return err
	}
	p, err := interpret(root, ceos.Format, f.options)
	if err == nil {
		f.Products = append(f.Products, p)
	}
	return err
}
