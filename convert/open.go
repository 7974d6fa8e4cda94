package convert

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/octsconv/octsconv/product"
)

// File is an open input. Its products' values can be read until it is closed.
type File struct {
	Path    string // of a CEOS volume in several files, its first image file
	Wrapper string // gzip, bzip2 or compress; empty if the file is not wrapped
	// Products has one product, or the maps of a series, or the scenes on a tape.
	Products []product.Product
	// Others lists the further files that the products are read from.
	Others []string

	options product.Options
	around  surroundings
	closers []io.Closer
}

// Opener opens files. It is safe for concurrent use, and the zero Opener is ready.
type Opener struct {
	Options product.Options
	// Companions lists files among which to look for the OC2 product that has
	// an OC1 product's flags, if it is not in the same folder.
	Companions []string
	// Admit, unless nil, is asked before a product whose files all open it, as
	// those of a CEOS volume do, is read by way of path. An error ends the opening.
	Admit func(path string, files []string) error

	index   companionIndex
	folders folderIndex
}

// Open opens one file with the default options.
func Open(ctx context.Context, path string) (*File, error) { return new(Opener).Open(ctx, path) }

// Open opens a file. Its errors do not repeat the path. The context bounds only
// the opening, which takes long only if the file is wrapped.
func (o *Opener) Open(ctx context.Context, path string) (*File, error) {
	f, err := o.open(ctx, path, o.Admit)
	if err != nil {
		return nil, err
	}
	o.findFlags(ctx, f)
	return f, nil
}

func (o *Opener) openAlone(ctx context.Context, path string) (*File, error) {
	return o.open(ctx, path, nil)
}

func (o *Opener) open(ctx context.Context, path string, admit func(string, []string) error) (*File, error) {
	f := &File{Path: path, options: o.Options, around: o.surroundings(ctx)}
	f.around.admit = admit
	in, err := f.unwrap(ctx)
	if err == nil {
		err = f.read(in)
	}
	if err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// Close closes every file that the products are read from.
func (f *File) Close() error {
	var errs []error
	for _, c := range slices.Backward(f.closers) {
		errs = append(errs, c.Close())
	}
	f.closers = nil
	return errors.Join(errs...)
}

// Warnings lists what a user should hear of the products, each thing once.
func (f *File) Warnings() []string {
	var all product.Info
	for _, p := range f.Products {
		for _, text := range p.About().Warnings {
			all.Warn(text)
		}
	}
	return all.Warnings
}

// SHA256 returns the digest of the file as it is on disk, in hexadecimal.
func (f *File) SHA256() (string, error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return "", fmt.Errorf("taking the SHA-256: %w", err)
	}
	return hex.EncodeToString(digest.Sum(nil)), nil
}
