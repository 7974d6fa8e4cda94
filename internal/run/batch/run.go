// Package batch runs a job over many inputs: it finds them, works on several at
// once, names and guards the outputs, and accounts for each input.
package batch

import (
	"cmp"
	"context"
	"runtime"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
)

// Run is one job at work.
type Run struct {
	Settings
	Files []Input // in the order of the arguments, and within a directory by name

	opener *convert.Opener
	inputs fileSet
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
	r := &Run{Settings: s, inputs: fileSet{}, opener: &convert.Opener{Options: s.Read}}
	r.Jobs = cmp.Or(s.Jobs, runtime.GOMAXPROCS(0))
	f := finder{seen: r.inputs, leaveOut: r.isOwnOutput()}
	for _, arg := range s.Paths {
		f.add(arg)
	}
	r.Files = f.inputs
	if len(r.Files) == 0 {
		return nil, report.ErrNoProducts
	}
	r.opener.Admit = r.admitOnce
	for _, in := range r.Files {
		r.opener.Companions = append(r.opener.Companions, in.Path)
	}
	return r, nil
}

// Visit calls work for each input, several at once, as one stage of that name. It
// hands the results to done in the order of the inputs, one at a time.
func Visit[T any](ctx context.Context, r *Run, stage string, work func(Input) T, done func(T)) error {
	r.Emit(report.Stage{Name: stage, Steps: len(r.Files)})
	return Each(ctx, len(r.Files), r.Jobs, func(i int) T { return work(r.Files[i]) }, func(result T) {
		done(result)
		r.Emit(report.Step{})
	})
}
