package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/job/report"
)

// errPart is why a file is skipped whose product another input stands for.
var errPart = errors.New("part of the same product as")

// Open opens an input. One that need not be a product, and is none, fails with [report.ErrSkipped].
func (r *Run) Open(ctx context.Context, in Input) (*convert.File, error) {
	if in.Err != nil {
		return nil, in.Err
	}
	f, err := r.opener.Open(ctx, in.Path)
	readWithItsData := errors.Is(err, tape.ErrHeaderFile) || errors.Is(err, ceos.ErrNoData)
	if readWithItsData && (!in.Named || len(r.Files) > 1) {
		return nil, report.Skip(err)
	}
	if errors.Is(err, convert.ErrUnknownFormat) && !in.expectsProduct() {
		return nil, report.Skip(convert.ErrUnknownFormat)
	}
	return f, err
}

// admitOnce lets a product of several files be read only by way of the first of them that is an input.
func (r *Run) admitOnce(path string, files []string) error {
	own, err := os.Stat(path)
	if err != nil {
		return err
	}
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil || !r.inputs.has(info) {
			continue
		}
		if os.SameFile(info, own) {
			break
		}
		return report.Skip(fmt.Errorf("%w %s", errPart, filepath.Base(file)))
	}
	return nil
}

// Sources lists the files that a file's products are read from.
func Sources(f *convert.File) []string { return append([]string{f.Path}, f.Others...) }
