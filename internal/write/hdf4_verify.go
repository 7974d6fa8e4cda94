package write

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/run/output"
)

// verifyHDF4 checks that the files read back as the tree that they were written from.
func verifyHDF4(out *output.Set, root *dataset.Group) error {
	// The external files have temporary names, so they get their own in another folder.
	folder, err := os.MkdirTemp("", "octsconv-verify-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	for _, path := range out.Paths()[1:] {
		f, err := out.Beside(filepath.Base(path))
		if err != nil {
			return err
		}
		if err := linkOrCopy(f.File, filepath.Join(folder, filepath.Base(path))); err != nil {
			return err
		}
	}
	info, err := out.Main().Stat()
	if err != nil {
		return err
	}
	written, err := hdfmap.NewReader(out.Main(), info.Size(), folder)
	if err != nil {
		return err
	}
	defer written.Close()
	return dataset.Compare(readable(root), readable(written.Root))
}

func linkOrCopy(f *os.File, path string) error {
	if os.Link(f.Name(), path) == nil {
		return nil
	}
	twin, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(twin, io.NewSectionReader(f, 0, 1<<62))
	return errors.Join(err, twin.Close())
}
