// Package batch runs a command over many inputs: it finds them, works on several
// at once, names and guards the outputs, and accounts for each input. Its
// sub-packages are the commands' jobs.
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/layout/ceos"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
)

// Settings are what every command may be told.
type Settings struct {
	Inputs []string // files, directories and @lists
	Read   product.Options
	Jobs   int // inputs at once; 0 for one on each core
	Shard  Shard

	Out       string // a file if it has a format's extension, or else a directory; empty if nothing is written
	Overwrite bool
	Write     write.Options // with no Format, Out's or else netCDF
}

// UsageError is a request that makes no sense, whatever the inputs hold.
type UsageError struct{ Err error }

func (e UsageError) Error() string { return e.Err.Error() }

func (e UsageError) Unwrap() error { return e.Err }

// Usage returns a [UsageError] with that text.
func Usage(text string) error { return UsageError{errors.New(text)} }

// ErrSkipped marks an input that is passed over, and is no failure.
var ErrSkipped = errors.New("skipped")

// errPart is why a file is skipped whose product another input stands for.
var errPart = errors.New("part of the same product as")

// ErrNoProducts is the failure of a run that found nothing to work on.
var ErrNoProducts = errors.New("there is no product among the inputs")

// Run is one command at work.
type Run struct {
	Settings
	Files   []Input // in the order of the arguments, and within a directory by name
	OneFile bool    // whether Out is a file

	recipe string
	opener *convert.Opener
	inputs fileSet
}

// Start checks the settings and finds the inputs. The recipe is the command's
// name with all of its own options that affect an output.
func Start(s Settings, recipe string) (*Run, error) {
	r := &Run{Settings: s, inputs: fileSet{}, opener: &convert.Opener{Options: s.Read}}
	if s.Jobs < 0 {
		return nil, Usage("--jobs cannot be negative")
	}
	r.Jobs = cmp.Or(s.Jobs, runtime.GOMAXPROCS(0))
	if err := r.prepareOutput(recipe); err != nil {
		return nil, UsageError{err}
	}
	f := finder{seen: r.inputs, leaveOut: r.isOwnOutput()}
	for _, arg := range s.Inputs {
		f.add(arg)
	}
	if r.Files = f.inputs; len(r.Files) == 0 {
		return nil, ErrNoProducts
	}
	r.opener.Admit = r.admitOnce
	for _, in := range r.Files {
		r.opener.Companions = append(r.opener.Companions, in.Path)
	}
	return r, nil
}

func (r *Run) prepareOutput(recipe string) (err error) {
	if r.Out == "" {
		return nil
	}
	w := &r.Write
	info, statErr := os.Stat(r.Out)
	byName := write.FormatOf(r.Out)
	r.OneFile = byName != "" && (statErr != nil || !info.IsDir())
	switch {
	case r.OneFile && w.Format != "" && !w.Format.Fits(r.Out):
		return fmt.Errorf("--format %s writes %s files, not %s", w.Format, w.Format.Extension(), r.Out)
	case r.OneFile:
		w.Format = cmp.Or(w.Format, byName)
	case statErr == nil && !info.IsDir():
		return fmt.Errorf("%s is a file, and its extension names no format", r.Out)
	}
	w.Format, w.SharedFolder, w.Software = cmp.Or(w.Format, write.NetCDF), !r.OneFile, release.Software()
	if w.Verify && !w.Format.Verifies() {
		return fmt.Errorf("--verify cannot read %s back", w.Format)
	}
	r.recipe = fmt.Sprintf("%s %+v %s", recipe, r.Read, w.Recipe())
	w.Created, err = release.Now()
	return err
}

// isOwnOutput returns the test that keeps a search from finding what this
// command has written: the output, or what the same recipe left in it.
func (r *Run) isOwnOutput() func(string, fs.FileInfo) bool {
	out, err := os.Stat(r.Out)
	return func(path string, info fs.FileInfo) bool {
		if err != nil {
			return false
		}
		if os.SameFile(info, out) {
			return info.IsDir() || output.MadeBy(path, r.recipe)
		}
		return r.inputs.has(out) && output.MadeBy(path, r.recipe)
	}
}

// Open opens an input. One that need not be a product, and is none, fails with [ErrSkipped].
func (r *Run) Open(ctx context.Context, in Input) (*convert.File, error) {
	if in.Err != nil {
		return nil, in.Err
	}
	f, err := r.opener.Open(ctx, in.Path)
	if (errors.Is(err, tape.ErrHeaderFile) || errors.Is(err, ceos.ErrNoData)) && (!in.Named || len(r.Files) > 1) {
		return nil, fmt.Errorf("%w: %w", ErrSkipped, err) // it is read with its data files
	}
	if errors.Is(err, convert.ErrUnknownFormat) && !in.expectsProduct() {
		return nil, fmt.Errorf("%w: %w", ErrSkipped, convert.ErrUnknownFormat)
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
		return fmt.Errorf("%w: %w %s", ErrSkipped, errPart, filepath.Base(file))
	}
	return nil
}

// Plan returns the plan for an output made from those files: Out itself if that
// is a file, or else the file of that name, without an extension, in it.
func (r *Run) Plan(name string, from []string) *output.Plan {
	path := r.Out
	if !r.OneFile {
		path = filepath.Join(r.Out, name+r.Write.Format.Extension())
	}
	return &output.Plan{Path: path, Recipe: r.recipe, Inputs: from, IsInput: r.inputs.has, Overwrite: r.Overwrite, Named: r.OneFile, Durable: r.Write.Verify}
}

// Sources lists the files that a file's products are read from.
func Sources(f *convert.File) []string { return append([]string{f.Path}, f.Others...) }

// Name returns the name for a product's output: from its contents, or from its
// file's name if its layout is not known.
func Name(f *convert.File, p product.Product) string {
	if name := product.FileName(p); name != "" {
		return name
	}
	name := filepath.Base(f.Path)
	if f.Wrapper != "" && filepath.Ext(name) != "" && len(filepath.Ext(name)) <= len(".bz2") && write.FormatOf(name) == "" {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	if write.FormatOf(name) != "" {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return cmp.Or(strings.TrimLeft(name, "."), "unnamed")
}
