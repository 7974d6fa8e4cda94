package job

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strings"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

// ValidateOptions say how strictly to check.
type ValidateOptions struct {
	validate.Options
}

// Validate checks each input. One that fails a check is a failed input.
func (r Runner) Validate(ctx context.Context, in Inputs, opts ValidateOptions) (report.Run[report.Validation], error) {
	c := newCollector[report.Validation](r)
	if !(opts.Tolerance >= 0) || math.IsInf(opts.Tolerance, 0) {
		return c.finish(report.Usage("option Tolerance must be a number of percentage points, 0 or more"))
	}
	run, err := batch.StartContext(ctx, r.reading(in, c.emit))
	if err != nil {
		return c.finish(err)
	}
	defer run.Close()
	err = batch.Visit(ctx, run, "validating",
		func(in batch.Input) report.Validation { return examine(ctx, run, in, opts.Options) },
		func(v report.Validation) { c.emit(v) })
	return c.finish(cmp.Or(err, batch.NothingFound(c.run.Results)))
}

func examine(ctx context.Context, run *batch.Run, in batch.Input, opts validate.Options) report.Validation {
	v := report.Validation{Record: report.Record{Input: in.Path, Status: report.Read}}
	f, err := run.Open(ctx, in)
	switch {
	case errors.Is(err, report.ErrSkipped):
	case err != nil:
		v.Checks, err = validate.Refused(ctx, in.Path, err, opts)
	default:
		defer f.Close()
		v.Warnings = f.Warnings()
		v.Checks, err = validate.File(ctx, f, opts)
	}
	if err == nil && !v.Checks.Valid() {
		err = failedChecks(v.Checks)
	}
	if err != nil {
		v.Fail(err)
	}
	return v
}

func failedChecks(checks validate.Report) error {
	var names []string
	for _, check := range checks {
		if check.Status == validate.Failed {
			names = append(names, check.Name)
		}
	}
	return errors.New("it fails the checks " + strings.Join(names, ", "))
}
