package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/layout/ceos"
)

// ceosFolder is the CEOS files of a folder, sorted into volumes.
type ceosFolder struct {
	files   map[string]*ceos.File // by name
	volumes map[*ceos.File]*ceos.Volume
}

func (o *Opener) readCEOSFolder(ctx context.Context, dir string) ceosFolder {
	found := ceosFolder{files: map[string]*ceos.File{}, volumes: map[*ceos.File]*ceos.Volume{}}
	var files []*ceos.File
	for _, path := range o.filesIn(ctx, dir) {
		if file := ceos.Peek(filepath.Base(path), o.peekCEOS(ctx, path)); file != nil {
			files = append(files, file)
			found.files[file.Name] = file
		}
	}
	for _, v := range ceos.Assemble(files) {
		for _, file := range v.Files() {
			found.volumes[file] = v
		}
	}
	return found
}

// peekCEOS returns the start of a CEOS file without its wrapper, and nil for
// any other file. One that cannot be read is reported if it is an input itself.
func (o *Opener) peekCEOS(ctx context.Context, path string) []byte {
	stream, err := o.tree().Stream(ctx, path)
	if err != nil {
		return nil
	}
	defer stream.Close()
	r, _, err := filetree.Peek(stream)
	if err != nil {
		return nil
	}
	if head, _ := r.Peek(ceos.DetectLen); !ceos.Detect(head) {
		return nil
	}
	head, _ := io.ReadAll(io.LimitReader(r, ceos.PeekLen))
	return head
}

func readCEOS(f *File, in contents) error {
	dir, name := filepath.Dir(f.Path), filepath.Base(f.Path)
	folder := f.opener.volumes.get(dir, func() ceosFolder { return f.opener.readCEOSFolder(in.ctx, dir) })
	own := folder.files[name]
	if own == nil { // the file system may not mind the letter case
		beside, slashed := f.beside(in)
		stored := beside.InAnyCase(slashed)
		if stored != "" && f.opener.sameFile(in.ctx, filepath.Join(dir, stored), f.Path) {
			own = folder.files[stored]
		}
	}
	var err error
	switch {
	case own == nil:
		err = f.readVolumesWithin(name, in)
	case folder.volumes[own] != nil:
		err = f.readVolume(in.ctx, dir, folder.volumes[own])
	default:
		err = own.Err
	}
	if errors.Is(err, ceos.ErrForeign) {
		return fmt.Errorf("%w: %w", ErrUnknownFormat, err)
	}
	return err
}

func (o *Opener) sameFile(ctx context.Context, a, b string) bool {
	infoA, errA := o.tree().Stat(ctx, a)
	infoB, errB := o.tree().Stat(ctx, b)
	return errA == nil && errB == nil && filetree.SameFile(infoA, infoB)
}

// readVolume reads a volume of separate files. Whichever was named, f ends up the same.
func (f *File) readVolume(ctx context.Context, dir string, outline *ceos.Volume) error {
	var paths []string
	for _, file := range outline.Files() {
		paths = append(paths, filepath.Join(dir, file.Name))
	}
	if f.admit != nil {
		if err := f.admit(f.Path, paths); err != nil {
			return err
		}
	}
	f.Path = paths[0]
	f.Others = paths[1:]
	v, err := outline.Load(func(name string) ([]*ceos.File, error) {
		part := &File{Path: filepath.Join(dir, name), opener: f.opener}
		in, err := part.unwrap(ctx)
		f.adopt(part)
		if err != nil {
			return nil, err
		}
		if part.Path == f.Path {
			f.Wrapper = part.Wrapper
			f.stored = part.stored
		}
		return ceos.Scan(name, in, in.size)
	})
	if err != nil {
		return err
	}
	return f.addVolume(v)
}

// readVolumesWithin reads a tape image, or files joined end to end. What cannot be
// read is a warning if the rest can.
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
