// Package batch runs a job over many inputs: it finds them, works on several at
// once, names and guards the outputs, and accounts for each input.
package batch

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"os"
	"runtime"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/job/report"
)

// Run is one job at work.
type Run struct {
	Settings
	Files []Input // in the order of the arguments, and within a directory by name
	// Margin is how far, in degrees, a product may lie outside the selected region and still be read.
	Margin float64

	tree      *filetree.Tree
	opener    *convert.Opener
	preparer  *preparer
	inputs    *fileSet // with the folders and archives that were searched
	protected *fileSet // further files that the run reads
}

// Start is [StartContext] for a search that cannot be interrupted.
func Start(s Settings) (*Run, error) { return StartContext(context.Background(), s) }

// StartContext checks the settings and finds the inputs. That takes long if it must unpack an archive.
func StartContext(ctx context.Context, s Settings) (*Run, error) {
	switch {
	case len(s.Paths) == 0:
		return nil, report.Usage("no input was given")
	case s.Jobs < 0:
		return nil, report.Usage("option Workers cannot be negative")
	case !s.Shard.isValid():
		return nil, report.Usage("a shard is K/N with K from 1 to N, not " + s.Shard.String())
	}
	if err := s.Where.Validate(); err != nil {
		return nil, report.UsageError{Err: err}
	}
	r := &Run{Settings: s, tree: filetree.New(s.FS), inputs: newFileSet(), protected: newFileSet()}
	r.Jobs = cmp.Or(s.Jobs, runtime.GOMAXPROCS(0))
	if err := r.findInputs(ctx); err != nil {
		r.Close()
		return nil, err
	}
	r.opener = &convert.Opener{Options: s.Read, FS: filetree.Beside{Tree: r.tree}, Admit: r.admitOnce}
	r.preparer = &preparer{calc: s.Calc, timeOfDay: s.Where.TimeOfDay, inputs: r.Files, open: r.openSelected}
	for _, in := range r.Files {
		r.opener.Companions = append(r.opener.Companions, in.Path)
	}
	if region := s.Where.Region; region != nil {
		r.Protect(region.File)
		for _, text := range region.Warnings {
			r.Emit(report.Warning{Subject: "option Region", Text: text})
		}
	}
	return r, nil
}

func (r *Run) findInputs(ctx context.Context) error {
	isOwnOutput := r.isOwnOutput()
	isDocument := r.isDocument()
	f := finder{ctx: ctx, tree: r.tree, seen: r.inputs}
	f.leaveOut = func(path string, info fs.FileInfo) bool { return isOwnOutput(path, info) || isDocument(info) }
	for _, arg := range r.Paths {
		f.add(arg, r.FS == nil)
	}
	r.Files = f.inputs
	r.protectInTree(f.support)
	if len(r.Files) == 0 {
		return cmp.Or(ctx.Err(), report.ErrNoProducts)
	}
	return ctx.Err()
}

// Close frees the unpacked archives. The run can go on after it, at the cost of unpacking them again.
func (r *Run) Close() { r.tree.Release() }

// Opener returns what opens the run's files, whatever the selection.
func (r *Run) Opener() *convert.Opener { return r.opener }

// Stat describes a file among the inputs or beside them, which may be in an archive.
func (r *Run) Stat(path string) (fs.FileInfo, error) { return r.tree.Stat(context.Background(), path) }

// Stream returns the bytes of such a file, as it is stored.
func (r *Run) Stream(ctx context.Context, path string) (io.ReadCloser, error) {
	return r.tree.Stream(ctx, path)
}

// Holder returns the path of the outermost archive that holds such a file, or "" if none does.
func (r *Run) Holder(path string) string { return r.tree.Holder(context.Background(), path) }

// Protect keeps every output from replacing those files on the disk, which the run reads besides its inputs.
func (r *Run) Protect(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			r.protected.add(info)
		}
	}
}

func (r *Run) protectInTree(paths []string) {
	for _, path := range paths {
		if info, err := r.Stat(path); err == nil {
			r.protected.add(info)
		}
	}
}

// Reads reports whether a file is one of the inputs, or protected.
func (r *Run) Reads(info fs.FileInfo) bool { return r.inputs.has(info) || r.protected.has(info) }

// Visit calls work for each input, several at once, as one stage of that name. It
// hands the results to done in the order of the inputs, one at a time.
func Visit[T any](ctx context.Context, r *Run, stage string, work func(Input) T, done func(T)) error {
	r.Emit(report.Stage{Name: stage, Steps: len(r.Files)})
	defer spaceOutCollections(len(r.Files))()
	return Each(ctx, len(r.Files), r.Jobs, func(i int) T { return work(r.Files[i]) }, func(result T) {
		done(result)
		r.Emit(report.Step{})
	})
}
