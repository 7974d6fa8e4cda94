package convert

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/container/zarr"
)

// isStore reports whether the file is the folder of a Zarr store.
func (f *File) isStore(ctx context.Context) bool {
	return f.stored == nil && f.opener.tree().IsStore(ctx, f.Path)
}

// openStore reads the structure of a Zarr store, and notes its files. The contents are
// those of the root's metadata, which stands for the store where one file must, with a size for the limits.
func (f *File) openStore(ctx context.Context) (*dataset.Group, contents, error) {
	tree := f.opener.tree()
	var err error
	f.stored, err = tree.Open(ctx, filepath.Join(f.Path, zarr.MetadataName))
	if errors.Is(err, fs.ErrNotExist) {
		err = damage.Unsupportedf("Zarr version 2 is unsupported; save it as version 3 or as netCDF")
	}
	if err != nil {
		return nil, contents{}, err
	}
	in, err := f.hold(ctx, f.stored)
	if err != nil {
		return nil, in, err
	}
	files := filetree.Beside{Tree: tree, Context: context.WithoutCancel(ctx)}
	folder := filepath.ToSlash(filepath.Clean(f.Path))
	root, err := zarr.Open(files, folder)
	if err != nil {
		return nil, in, err
	}
	// A chunk that is all fill takes only its entry in an index, which is far less than deflate makes of it.
	const sparseness = 16
	in.size = 0
	err = fs.WalkDir(files, folder, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			in.size += sparseness * info.Size()
			f.Others = append(f.Others, filepath.FromSlash(name))
		}
		return err
	})
	return root, in, err
}
