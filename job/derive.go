package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/octs"
	"github.com/octsconv/octsconv/product"
)

// DeriveOptions say how to derive, and which part of each result to keep.
type DeriveOptions struct {
	CZCS   czcs.Options
	Params []string
	Mask   flags.Expr
	// Coefficients chooses the in-water algorithms.
	Coefficients inwater.Coefficients
	// OCTS steers the atmospheric correction of OCTS.
	OCTS octs.Options
}

// Formats lists the formats that [Runner.Derive] can write.
func (DeriveOptions) Formats() []string {
	// References point into the input, which does not hold the results.
	return slices.DeleteFunc(ConvertOptions{}.Formats(), func(format string) bool { return format == "references" })
}

func (DeriveOptions) name() string { return "derive" }

// Derive makes a Level-2 product from each Level-1 scene of the inputs, and applies
// the in-water algorithms to each swath, bins or map that has water reflectances.
// The results of a large OCTS scene are kept in a temporary file until they are written.
func (r Runner) Derive(
	ctx context.Context, in Inputs, out Output, opts DeriveOptions,
) (report.Run[report.Record], error) {
	c := newCollector[report.Record](r)
	if err := cmp.Or(opts.CZCS.Validate(), opts.OCTS.Validate(), opts.Coefficients.Validate()); err != nil {
		return c.finish(report.UsageError{Err: err})
	}
	run, err := startWriting(r, in, out, opts, c.emit)
	if err != nil {
		return c.finish(err)
	}
	d := &deriver{DeriveOptions: opts, asNASDA: run.Write.Format == string(write.HDF4), oneFile: run.OneFile}
	defer d.temporaryFiles.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	run.Write.Masked = !opts.Mask.IsZero()
	return c.finish(run.Transform(ctx, "deriving", d.plan))
}

// deriver is one run of Derive.
type deriver struct {
	DeriveOptions
	asNASDA        bool // the outputs are in NASDA's layout
	oneFile        bool
	temporaryFiles sync.WaitGroup
}

// derivation is one output that can be made of a product.
type derivation struct {
	level product.Level
	suite string
	make  func(context.Context) (product.Product, error)
}

// unsuitedError says why nothing can be derived from a product that is sound.
type unsuitedError struct{ error }

func (e unsuitedError) Unwrap() error { return e.error }

// plan fails an unsuited input that the user named, and passes over one that was found.
func (d *deriver) plan(in batch.Input, f *convert.File) ([]batch.Task, error) {
	var tasks []batch.Task
	for _, p := range f.Products {
		row := retrievalFor(p)
		derivations, err := row.plan(d, p)
		if _, unsuited := errors.AsType[unsuitedError](err); unsuited && !in.Named {
			return nil, report.Skip(err)
		}
		if err != nil {
			return nil, batch.SkipIfUnrelated(in, d.Params, err)
		}
		for _, one := range derivations {
			result := product.Container{Info: p.About().Derive(one.level, "")}
			result.Suite = one.suite
			tasks = append(tasks, batch.Task{Name: batch.Name(f, &result), Make: d.maker(one, row.uses)})
		}
	}
	return tasks, nil
}

func (d *deriver) maker(one derivation, used optionGroups) func(context.Context) ([]product.Product, error) {
	return func(ctx context.Context) ([]product.Product, error) {
		p, err := one.make(ctx)
		if err != nil {
			return nil, err
		}
		d.warnOfUnused(p.About(), used)
		p, err = product.Narrow(p, d.Params, d.Mask)
		return []product.Product{p}, err
	}
}

// optionGroups is a set of the groups of [DeriveOptions].
type optionGroups uint8

const (
	czcsOptions optionGroups = 1 << iota
	octsOptions
	inWaterOptions
)

func (o DeriveOptions) warnOfUnused(info *product.Info, used optionGroups) {
	if used&czcsOptions == 0 && o.CZCS != (czcs.Options{}) {
		info.Warn("option Algorithm, option Epsilons, option ClearWater and option TapeScaling " +
			"are for the CZCS's Level 1, and do nothing here")
	}
	if used&octsOptions == 0 && !o.OCTS.IsZero() {
		info.Warn("option Ozone, option Pressure, option Wind, option Gains and option Gases " +
			"are for the visible Level 1B of OCTS, and do nothing here")
	}
	if used&inWaterOptions == 0 && o.Coefficients != "" {
		info.Warn("option Coefficients does nothing here, as this product has an algorithm of its own")
	}
}

// notDerivable is the refusal of a product, with the reason if there is more to say.
func notDerivable(info *product.Info, reason error) error {
	what := cmp.Or(strings.TrimSpace(info.Sensor+" "+string(info.Level)), "a file of no known layout")
	err := fmt.Errorf("derive takes OCTS Level 1B, CZCS Level 1A or 1B, OCE radiances, "+
		"or a product with Rrs or nLw, not %s", what)
	if reason != nil {
		err = fmt.Errorf("%w: %w", err, reason)
	}
	return unsuitedError{err}
}
