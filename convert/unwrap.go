package convert

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/container/unpack"
)

// contents is a file that is being opened, without its wrapper.
type contents struct {
	io.ReaderAt
	size int64
	head []byte          // the first headLen bytes, or all
	ctx  context.Context // bounds the opening
}

const headLen = 16 << 10 // takes in the longest tape record, and the next

// hold makes a file part of f, and reads its start.
func (f *File) hold(ctx context.Context, file *filetree.File) (contents, error) {
	f.closers = append(f.closers, file)
	f.held = append(f.held, file)
	in := contents{file, file.Size(), make([]byte, min(file.Size(), headLen)), ctx}
	n, err := file.ReadAt(in.head, 0)
	if n == len(in.head) {
		return in, nil
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return in, err
}

func (f *File) unwrap(ctx context.Context) (contents, error) {
	tree := f.opener.tree()
	if f.stored == nil {
		var err error
		f.stored, err = tree.Open(ctx, f.Path)
		if err != nil {
			return contents{}, err
		}
	}
	in, err := f.hold(ctx, f.stored)
	format, wrapped := unpack.Detect(in.head)
	if err != nil || !wrapped {
		return in, err
	}
	f.Wrapper = string(format)
	wanted := func(start []byte) bool { return isRecognised(start[:headLen]) }
	unpacked, err := tree.Unwrap(ctx, f.stored, format, wanted)
	if err != nil {
		return in, explainDamage(in, err)
	}
	return f.hold(ctx, unpacked)
}

// beside returns the files around f, and its name among them. Those that are
// opened through it are parked with f.
func (f *File) beside(in contents) (filetree.Beside, string) {
	return filetree.Beside{
		Tree:    f.opener.tree(),
		Context: context.WithoutCancel(in.ctx),
		Opened:  func(_ string, file *filetree.File) { f.held = append(f.held, file) },
	}, filepath.ToSlash(f.Path)
}

// filesIn returns the paths of the files in a folder that are not hidden.
func (o *Opener) filesIn(ctx context.Context, dir string) []string {
	entries, _ := o.tree().ReadDir(ctx, dir) // what cannot be listed is not found
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && e.Name()[0] != '.' {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}
