// Package derivejob makes Level-2 products from the Level-1 scenes of the CZCS
// and of the Ocean Color Experiment.
package derivejob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/level2/oce"
	"github.com/octsconv/octsconv/product"
)

// Options say how to derive, and which part of each result to keep.
type Options struct {
	CZCS   czcs.Options
	Params []string
	Mask   flags.Expr
}

// Run derives a product from each scene of the inputs.
func Run(ctx context.Context, s batch.Settings, opts Options, report batch.Reporter) error {
	if err := opts.CZCS.Validate(); err != nil {
		return batch.UsageError{Err: err}
	}
	c := opts.CZCS
	recipe := fmt.Sprintf("derive %d %v %v %t %q %v", cmp.Or(c.Algorithm, czcs.Algorithm4), c.Epsilons, c.ClearWater, c.TapeScaling, opts.Params, opts.Mask)
	run, err := batch.Start(s, recipe)
	if err != nil {
		return err
	}
	return run.Transform(ctx, opts.plan, report)
}

func (o Options) plan(in batch.Input, f *convert.File) ([]batch.Task, error) {
	var tasks []batch.Task
	for _, p := range f.Products {
		scene, ok := p.(*product.Swath)
		if !ok || scene.Level == product.Level2 || scene.Sensor != "CZCS" && scene.Sensor != "OCE" {
			return nil, unsuited(in, p.About())
		}
		result := product.Swath{Info: scene.Derive(product.Level2, "")}
		result.Suite = "OC"
		tasks = append(tasks, batch.Task{Name: batch.Name(f, &result), Make: func(context.Context) ([]product.Product, error) {
			s, err := o.derive(scene)
			if err != nil {
				return nil, err
			}
			narrowed, err := product.Narrow(s, o.Params, o.Mask)
			return []product.Product{narrowed}, err
		}})
	}
	return tasks, nil
}

// unsuited fails an input that the user named, and passes over one that was found.
func unsuited(in batch.Input, info *product.Info) error {
	what := cmp.Or(strings.TrimSpace(info.Sensor+" "+string(info.Level)), "a file of no known layout")
	err := fmt.Errorf("derive takes CZCS Level 1A or 1B, or OCE radiances, not %s", what)
	if in.Named {
		return err
	}
	return fmt.Errorf("%w: %w", batch.ErrSkipped, err)
}

func (o Options) derive(scene *product.Swath) (*product.Swath, error) {
	if scene.Sensor == "OCE" {
		s, err := oce.Derive(scene)
		if err == nil && o.CZCS != (czcs.Options{}) {
			s.Warn("--algorithm, --epsilon, --clear-water and --tape-scaling are for the CZCS, and do nothing here")
		}
		return s, err
	}
	s, err := czcs.Derive(scene, o.CZCS)
	if !errors.Is(err, czcs.ErrNoClearWater) {
		return s, err
	}
	remedy := "give the epsilons with --epsilon E443,E520,E550 (1,1,1 for a grey marine haze)"
	if o.CZCS.ClearWater != nil {
		remedy = "pick another pixel with --clear-water, or " + remedy
	}
	return nil, fmt.Errorf("%w; %s", err, remedy)
}
