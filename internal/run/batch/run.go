// Package batch runs a job over many inputs: it finds them, works on several at
// once, names and guards the outputs, and accounts for each input.
package batch

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"runtime"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
)

// Run is one job at work.
type Run struct {
	Settings
	Files []Input // in the order of the arguments, and within a directory by name

	// Margin is how far, in degrees, a product may lie outside the selected region and still be read.
	Margin float64

	opener    *convert.Opener
	preparer  *preparer
	inputs    fileSet
	protected fileSet // further files that the run reads
}

// Start checks the settings and finds the inputs.
func Start(s Settings) (*Run, error) {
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
	r := &Run{Settings: s, inputs: fileSet{}, protected: fileSet{}, opener: &convert.Opener{Options: s.Read}}
	r.Jobs = cmp.Or(s.Jobs, runtime.GOMAXPROCS(0))
	f := finder{seen: r.inputs, leaveOut: r.isOwnOutput()}
	for _, arg := range s.Paths {
		f.add(arg)
	}
	r.Protect(f.lists...)
	if region := s.Where.Region; region != nil {
		r.Protect(region.File)
		for _, text := range region.Warnings {
			r.Emit(report.Warning{Subject: "option Region", Text: text})
		}
	}
	r.Files = f.inputs
	if len(r.Files) == 0 {
		return nil, report.ErrNoProducts
	}
	r.preparer = &preparer{calc: s.Calc, timeOfDay: s.Where.TimeOfDay, inputs: r.Files, open: r.openSelected}
	r.opener.Admit = r.admitOnce
	for _, in := range r.Files {
		r.opener.Companions = append(r.opener.Companions, in.Path)
	}
	return r, nil
}

// Protect keeps every output from replacing those files, which the run reads
// besides its inputs. It must be called before any output is planned.
func (r *Run) Protect(paths ...string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			r.protected.add(info)
		}
	}
}

// reads reports whether a file is one of the inputs, or protected.
func (r *Run) reads(info fs.FileInfo) bool { return r.inputs.has(info) || r.protected.has(info) }

// Visit calls work for each input, several at once, as one stage of that name. It
// hands the results to done in the order of the inputs, one at a time.
func Visit[T any](ctx context.Context, r *Run, stage string, work func(Input) T, done func(T)) error {
	r.Emit(report.Stage{Name: stage, Steps: len(r.Files)})
	return Each(ctx, len(r.Files), r.Jobs, func(i int) T { return work(r.Files[i]) }, func(result T) {
		done(result)
		r.Emit(report.Step{})
	})
}
