package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// errPart is why a file is skipped whose product another input stands for.
var errPart = errors.New("part of the same product as")

var errExternal = fmt.Errorf("%w: it is an external file, of use only with its main file", convert.ErrUnknownFormat)

// Open opens an input, with only the products that are selected. It fails with
// [report.ErrSkipped] if there is none, or if a file that need not be a product is none.
func (r *Run) Open(ctx context.Context, in Input) (*convert.File, error) {
	f, err := r.openSelected(ctx, in)
	if err != nil {
		return nil, err
	}
	if err := r.preparer.prepare(ctx, f); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

func (r *Run) openSelected(ctx context.Context, in Input) (*convert.File, error) {
	if in.Err != nil {
		return nil, in.Err
	}
	f, err := r.opener.Open(ctx, in.Path)
	if isReadWithItsData(err) && (!in.Named || len(r.Files) > 1) {
		return nil, report.Skip(err)
	}
	if errors.Is(err, convert.ErrUnknownFormat) && !in.expectsProduct() {
		if in.isExternal() {
			err = errExternal
		}
		return nil, report.Skip(err)
	}
	if err != nil {
		return nil, err
	}
	r.protectInTree(f.Others)
	if err := r.keepSelected(f); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// isReadWithItsData reports whether a file holds only the header of a tape or a volume.
func isReadWithItsData(err error) bool {
	return errors.Is(err, tape.ErrHeaderFile) || errors.Is(err, ceos.ErrNoData)
}

// keepSelected takes out of a file the products that are outside the selection,
// and fails with [report.ErrSkipped] if that leaves none.
func (r *Run) keepSelected(f *convert.File) error {
	var kept []product.Product
	var reason error
	for _, p := range f.Products {
		switch err := r.Where.Check(p, r.Margin); {
		case err == nil:
			kept = append(kept, p)
		case errors.Is(err, catalog.ErrOutside):
			reason = cmp.Or(reason, err)
		default:
			return err
		}
	}
	if len(kept) == 0 {
		return report.Skip(reason)
	}
	f.Products = kept
	return nil
}

// admitOnce lets a product of several files be read only by way of the first of them that is an input.
func (r *Run) admitOnce(path string, files []string) error {
	own, err := r.Stat(path)
	if err != nil {
		return err
	}
	for _, file := range files {
		info, err := r.Stat(file)
		if err != nil || !r.inputs.has(info) {
			continue
		}
		if filetree.SameFile(info, own) {
			break
		}
		return report.Skip(fmt.Errorf("%w %s", errPart, filepath.Base(file)))
	}
	return nil
}

// StoredSize returns the bytes of an input as it is stored, without its external files.
// Those of a store are the bytes of all the files in it.
func (r *Run) StoredSize(in Input, f *convert.File) int64 {
	if !in.IsStore() {
		return in.Size()
	}
	var size int64
	for _, path := range f.Others {
		if info, err := r.Stat(path); err == nil {
			size += info.Size()
		}
	}
	return size
}

// Sources lists the files that a file's products are read from.
func Sources(f *convert.File) []string { return append([]string{f.Path}, f.Others...) }
