package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// gather writes the products of all the inputs to the one output file.
func (r *Run) gather(ctx context.Context, plan Planner) error {
	if r.Shard.N > 1 {
		return report.Usage("option Shard needs a directory as the output")
	}
	var (
		records = make([]report.Record, len(r.Files))
		used    []*convert.File
		tasks   []Task
		sources []string
		refusal error
	)
	for i, in := range r.Files {
		records[i].Input = in.Path
		f, more, err := r.planInput(ctx, in, plan)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			records[i].Fail(err)
			if errors.Is(err, catalog.ErrOutside) {
				refusal = cmp.Or(refusal, errNothingSelected)
			} else if records[i].Status == report.Skipped && !errors.Is(err, convert.ErrUnknownFormat) {
				refusal = cmp.Or(refusal, fmt.Errorf("no input suits: %s: %w", in.Path, err))
			}
			continue
		}
		defer f.Close()
		if len(r.Files) > 1 {
			f.Park()
		}
		records[i].Warnings = f.Warnings()
		used, tasks, sources = append(used, f), append(tasks, more...), append(sources, Sources(f)...)
	}
	if len(tasks) > 1 && !r.Format().HoldsSeries() {
		return r.tooMany(len(tasks))
	}
	outcome := report.Record{Status: report.UpToDate}
	var usage error
	if len(tasks) > 0 {
		var only *convert.File
		if len(used) == 1 {
			only = used[0]
		}
		plan := r.Plan("", sources)
		plan.FormerIsCurrent = !slices.ContainsFunc(
			used,
			func(f *convert.File) bool { return !SameAsFormer(f.Products...) },
		)
		r.carryOut(ctx, &outcome, plan, Task{Make: func(ctx context.Context) ([]product.Product, error) {
			products, err := makeAll(ctx, tasks)
			if len(products) > 1 &&
				slices.ContainsFunc(products, func(p product.Product) bool { return p.About().Level != product.Level3Mapped }) {
				usage = r.tooMany(len(products))
			}
			if _, ok := errors.AsType[*product.OverlapError](err); ok {
				usage = err // said once, not for each input
			}
			return products, cmp.Or(err, usage)
		}, Review: func() []string { return reviewAll(tasks) }}, only)
	}
	if err := cmp.Or(ctx.Err(), usage); err != nil {
		return err
	}
	if !r.reportAll(records, outcome) {
		return cmp.Or(refusal, report.ErrNoProducts)
	}
	return nil
}

func (r *Run) tooMany(products int) error {
	return report.UsageError{
		Err: fmt.Errorf(
			"%d products cannot go into the one file %s, as only maps make a series in netCDF or GIF; "+
				"give a directory as the output, or make a mosaic with map",
			products, r.Out,
		),
	}
}

func makeAll(ctx context.Context, tasks []Task) ([]product.Product, error) {
	var products []product.Product
	for _, task := range tasks {
		more, err := task.Make(ctx)
		if err != nil {
			return nil, err
		}
		products = append(products, more...)
	}
	return products, nil
}

func reviewAll(tasks []Task) (warnings []string) {
	for _, task := range tasks {
		if task.Review != nil {
			warnings = append(warnings, task.Review()...)
		}
	}
	return warnings
}

// reportAll gives the inputs that were used the outcome, and reports whether any was not skipped.
func (r *Run) reportAll(records []report.Record, outcome report.Record) (found bool) {
	heard := map[string]bool{}
	for _, record := range records {
		for _, text := range record.Warnings {
			heard[text] = true
		}
	}
	for _, record := range records {
		if record.Status == OtherShard {
			record.Status, record.Outputs = outcome.Status, outcome.Outputs
			record.Error, record.Reason, record.Err = outcome.Error, outcome.Reason, outcome.Err
			for _, text := range outcome.Warnings {
				if !heard[text] {
					record.Warnings, heard[text] = append(record.Warnings, text), true
				}
			}
		}
		found = found || record.Status != report.Skipped
		r.account(record)
	}
	return found
}
