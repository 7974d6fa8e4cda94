// Package convertjob writes each input's products in another format.
package convertjob

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/job"
	"github.com/octsconv/octsconv/product"
)

// Options say which part of each product to keep.
type Options struct {
	Params []string
	Mask   flags.Expr
}

// Run converts the inputs.
func Run(ctx context.Context, s job.Settings, opts Options, report job.Reporter) error {
	run, err := job.Start(s, fmt.Sprintf("convert %q %v", opts.Params, opts.Mask))
	if err != nil {
		return err
	}
	return run.Transform(ctx, opts.plan, report)
}

func (o Options) plan(in job.Input, f *convert.File) ([]job.Task, error) {
	tasks := make([]job.Task, len(f.Products))
	for i, whole := range f.Products {
		p, err := product.Narrow(whole, o.Params, o.Mask)
		if err != nil {
			return nil, job.SkipIfUnrelated(in, o.Params, err)
		}
		tasks[i] = job.Ready(job.Name(f, p), p)
	}
	return tasks, nil
}
