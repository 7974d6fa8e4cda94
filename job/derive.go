package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/level2/oce"
	"github.com/octsconv/octsconv/product"
)

// DeriveOptions say how to derive, and which part of each result to keep.
type DeriveOptions struct {
	CZCS   czcs.Options
	Params []string
	Mask   flags.Expr
}

// Formats lists the formats that [Runner.Derive] can write.
func (DeriveOptions) Formats() []string { return []string{"netcdf", "png"} }

func (DeriveOptions) name() string { return "derive" }

// Derive makes a Level-2 product from each Level-1 scene of the inputs.
func (r Runner) Derive(
	ctx context.Context, in Inputs, out Output, opts DeriveOptions,
) (report.Run[report.Record], error) {
	c := newCollector[report.Record](r)
	if err := opts.CZCS.Validate(); err != nil {
		return c.finish(report.UsageError{Err: err})
	}
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	return c.finish(run.Transform(ctx, "deriving", opts.plan))
}

func (o DeriveOptions) plan(in batch.Input, f *convert.File) ([]batch.Task, error) {
	var tasks []batch.Task
	for _, p := range f.Products {
		scene, ok := p.(*product.Swath)
		if !ok || scene.Level == product.Level2 || scene.Sensor != "CZCS" && scene.Sensor != "OCE" {
			return nil, unsuited(in, p.About())
		}
		result := product.Swath{Info: scene.Derive(product.Level2, "")}
		result.Suite = "OC"
		tasks = append(
			tasks,
			batch.Task{Name: batch.Name(f, &result), Make: func(context.Context) ([]product.Product, error) {
				s, err := o.derive(scene)
				if err != nil {
					return nil, err
				}
				narrowed, err := product.Narrow(s, o.Params, o.Mask)
				return []product.Product{narrowed}, err
			}},
		)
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
	return report.Skip(err)
}

func (o DeriveOptions) derive(scene *product.Swath) (*product.Swath, error) {
	if scene.Sensor == "OCE" {
		s, err := oce.Derive(scene)
		if err == nil && o.CZCS != (czcs.Options{}) {
			s.Warn(
				"option Algorithm, option Epsilons, option ClearWater and option TapeScaling are for the CZCS, " +
					"and do nothing here",
			)
		}
		return s, err
	}
	s, err := czcs.Derive(scene, o.CZCS)
	if !errors.Is(err, czcs.ErrNoClearWater) {
		return s, err
	}
	remedy := "give the epsilons with option Epsilons E443,E520,E550 (1,1,1 for a grey marine haze)"
	if o.CZCS.ClearWater != nil {
		remedy = "pick another pixel with option ClearWater, or " + remedy
	}
	return nil, fmt.Errorf("%w; %s", err, remedy)
}
