// Package convertjob writes each input's products in another format.
package convertjob

import (
	"context"
	"fmt"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/product"
)

// Options say which part of each product to keep.
type Options struct {
	Params []string
	Mask   flags.Expr
}

// Run converts the inputs.
func Run(ctx context.Context, s batch.Settings, opts Options, report batch.Reporter) error {
	run, err := batch.Start(s, fmt.Sprintf("convert %q %v", opts.Params, opts.Mask))
	if err != nil {
		return err
	}
	return run.Transform(ctx, opts.plan, report)
}

func (o Options) plan(in batch.Input, f *convert.File) ([]batch.Task, error) {
	tasks := make([]batch.Task, len(f.Products))
	for i, whole := range f.Products {
		p, err := product.Narrow(whole, o.Params, o.Mask)
		if err != nil {
			return nil, batch.SkipIfUnrelated(in, o.Params, err)
		}
		tasks[i] = batch.Ready(batch.Name(f, p), p)
	}
	return tasks, nil
}
