// Package validatejob validates files, and sums up an archive.
package validatejob

import (
	"context"
	"errors"
	"math"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/validate"
)

// Result is the verdict on one file.
type Result struct {
	File     string          `json:"file"`
	Valid    bool            `json:"valid"`
	Checks   validate.Report `json:"checks"`
	Warnings []string        `json:"warnings,omitempty"`

	Skipped bool `json:"-"` // the file is no product, and need not be one
}

// Summary accounts for a run.
type Summary struct {
	Valid, Invalid, Skipped int
	// Checks counts the files by check and outcome.
	Checks map[string]map[validate.Status]int
}

func (s *Summary) add(r Result) {
	switch {
	case r.Skipped:
		s.Skipped++
	case r.Valid:
		s.Valid++
	default:
		s.Invalid++
	}
	for _, c := range r.Checks {
		if s.Checks[c.Name] == nil {
			s.Checks[c.Name] = map[validate.Status]int{}
		}
		s.Checks[c.Name][c.Status]++
	}
}

// Run validates each input. It tells begin how many results done will get.
func Run(ctx context.Context, s batch.Settings, opts validate.Options, begin func(files int), done func(Result)) (Summary, error) {
	summary := Summary{Checks: map[string]map[validate.Status]int{}}
	if !(opts.Tolerance >= 0) || math.IsInf(opts.Tolerance, 0) {
		return summary, batch.Usage("--tolerance must be a number of percentage points, 0 or more")
	}
	run, err := batch.Start(s, "")
	if err != nil {
		return summary, err
	}
	begin(len(run.Files))
	err = batch.Each(ctx, len(run.Files), run.Jobs, func(i int) Result { return examine(ctx, run, run.Files[i], opts) }, func(r Result) {
		summary.add(r)
		done(r)
	})
	if err == nil && summary.Valid+summary.Invalid == 0 {
		err = batch.ErrNoProducts
	}
	return summary, err
}

func examine(ctx context.Context, run *batch.Run, in batch.Input, opts validate.Options) Result {
	r := Result{File: in.Path}
	f, err := run.Open(ctx, in)
	switch {
	case errors.Is(err, batch.ErrSkipped):
		r.Skipped = true
	case err != nil:
		r.Checks, err = validate.Refused(ctx, in.Path, err, opts)
	default:
		defer f.Close()
		r.Warnings = f.Warnings()
		r.Checks, err = validate.File(ctx, f, opts)
	}
	r.Valid = err == nil && r.Checks.Valid()
	return r
}
