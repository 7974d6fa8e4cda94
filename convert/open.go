package convert

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/internal/container/filetree"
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

	opener  *Opener
	options product.Options
	admit   func(path string, files []string) error // may be nil
	stored  *filetree.File                          // the bytes at Path, with any wrapper

	held    []*filetree.File // everything that the products read from
	closers []io.Closer
}

// Opener opens files. It is safe for concurrent use, and the zero Opener is ready.
// It lists a folder or an archive only once, so it does not see files that are added later.
//
// A tar or zip archive, compressed or not, is a folder: "order.tar/scene.nc" names a member.
type Opener struct {
	Options product.Options
	// FS, unless nil, holds the files in place of the disk. It must be set before the first use.
	FS fs.FS
	// Companions lists files among which to look for the part of a scene that has
	// another part's flags, if it is not in the same folder.
	Companions []string
	// Admit, unless nil, is asked before a product whose files all open it, as
	// those of a CEOS volume do, is read by way of path. An error ends the opening.
	Admit func(path string, files []string) error

	makeTree sync.Once
	files    *filetree.Tree
	lenders  byPlace[lenders]
	volumes  byPlace[ceosFolder]
}

// Open opens one file with the default options.
func Open(ctx context.Context, path string) (*File, error) { return OpenFS(ctx, nil, path) }

// OpenFS opens the named file of fsys with the default options. Its external files,
// and the other part of its scene, are looked for in fsys too. A file that is no
// [io.ReaderAt] is first copied, if large to a temporary file.
func OpenFS(ctx context.Context, fsys fs.FS, name string) (*File, error) {
	o := &Opener{FS: fsys}
	f, err := o.Open(ctx, name)
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	f.closers = slices.Insert(f.closers, 0, io.Closer(o))
	return f, nil
}

// NewReader opens the file in r, which has that size, with the default options.
// Nothing is beside it: see [Opener.NewReader].
func NewReader(ctx context.Context, r io.ReaderAt, size int64) (*File, error) {
	return (&Opener{FS: noFiles{}}).NewReader(ctx, r, size, "")
}

type noFiles struct{}

func (noFiles) Open(string) (fs.File, error) { return nil, fs.ErrNotExist }

// Open opens a file. Its errors do not repeat the path. The context bounds only
// the opening, which takes long only if the file is wrapped.
func (o *Opener) Open(ctx context.Context, path string) (*File, error) {
	return o.openWithFlags(ctx, &File{Path: path})
}

// NewReader opens the file in r, which has that size, as if it were at path: its
// external files and the other part of its scene are looked for beside that.
// Closing the file does not close r.
func (o *Opener) NewReader(ctx context.Context, r io.ReaderAt, size int64, path string) (*File, error) {
	if size < 0 {
		return nil, fmt.Errorf("a file cannot have %d bytes", size)
	}
	return o.openWithFlags(ctx, &File{Path: path, stored: o.tree().FromReader(r, size)})
}

// Close frees the archives that are kept open for their other members. Open files
// stay readable, and the Opener can be used again.
func (o *Opener) Close() error {
	o.tree().Release()
	return nil
}

func (o *Opener) tree() *filetree.Tree {
	o.makeTree.Do(func() {
		shared, ok := o.FS.(filetree.Beside) // as a job has, which has listed the archives already
		if ok {
			o.files = shared.Tree
		} else {
			o.files = filetree.New(o.FS)
		}
	})
	return o.files
}

func (o *Opener) openWithFlags(ctx context.Context, f *File) (*File, error) {
	f.admit = o.Admit
	if err := o.open(ctx, f); err != nil {
		return nil, err
	}
	o.findFlags(ctx, f)
	return f, nil
}

// open reads the products of a file that has only its path so far.
func (o *Opener) open(ctx context.Context, f *File) error {
	f.opener = o
	f.options = o.Options
	err := f.readProducts(ctx)
	if err != nil {
		_ = f.Close()
	}
	return err
}

func (f *File) readProducts(ctx context.Context) error {
	if f.isStore(ctx) {
		return f.readStore(ctx)
	}
	in, err := f.unwrap(ctx)
	if err != nil {
		return err
	}
	return f.read(in)
}

// adopt makes another file part of this one, to be parked and closed with it.
func (f *File) adopt(other *File) {
	f.closers = append(f.closers, other)
	f.held = append(f.held, other.held...)
}

// Park lets the file give up its descriptors and unpacked copies while it is not
// being read, and get them again when it is. Any number of files can be open so.
func (f *File) Park() {
	for _, file := range f.held {
		file.Park()
	}
}

// Close closes every file that the products are read from.
func (f *File) Close() error {
	var errs []error
	for _, c := range slices.Backward(f.closers) {
		errs = append(errs, c.Close())
	}
	f.closers = nil
	f.held = nil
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

// SHA256 returns the digest of the file as it is stored, wrapper and all, in hexadecimal.
func (f *File) SHA256() (string, error) {
	stored := f.stored
	if stored == nil || f.held == nil { // it was never opened, or has been closed
		var err error
		stored, err = cmp.Or(f.opener, new(Opener)).tree().Open(context.Background(), f.Path)
		if err != nil {
			return "", &fs.PathError{Op: "open", Path: f.Path, Err: err}
		}
		defer stored.Close()
	}
	digest := sha256.New()
	if _, err := io.Copy(digest, io.NewSectionReader(stored, 0, stored.Size())); err != nil {
		return "", fmt.Errorf("taking the SHA-256: %w", err)
	}
	return hex.EncodeToString(digest.Sum(nil)), nil
}

// byPlace remembers what a search of each folder found, so that an archive is
// read through once and not once for each file.
type byPlace[T any] struct {
	mu       sync.Mutex
	searches map[string]func() T
}

func (b *byPlace[T]) get(place string, search func() T) T {
	b.mu.Lock()
	if b.searches == nil {
		b.searches = map[string]func() T{}
	}
	found := b.searches[place]
	if found == nil {
		found = sync.OnceValue(search)
		b.searches[place] = found
	}
	b.mu.Unlock()
	return found()
}
