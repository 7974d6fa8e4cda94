package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// gather writes the products of all the inputs to the one output file.
func (r *Run) gather(ctx context.Context, plan Planner) error {
	if r.Shard.N > 1 {
		return report.Usage("option Shard needs a directory as the output")
	}
	records := make([]report.Record, len(r.Files))
	var used []*convert.File
	var tasks []Task
	var skips skipTally
	for i, in := range r.Files {
		records[i].Input = in.Path
		f, more, err := r.planInput(ctx, in, plan)
		skips.add(in.Path, err)
		if err != nil {
			records[i].Fail(err)
		} else {
			defer f.Close()
			f.Park() // a series may have more inputs than a process has descriptors
			records[i].Warnings = f.Warnings()
			used = append(used, f)
			tasks = append(tasks, more...)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	outcome, err := r.writeTogether(ctx, used, tasks)
	if err != nil {
		return err
	}
	r.reportAll(records, outcome)
	if outcome.Status == report.Skipped && !slices.ContainsFunc(records, hasFailed) {
		return cmp.Or(skips.unsuited, report.ErrNoProducts)
	}
	return skips.err()
}

// writeTogether makes one output of all the tasks. Its error is a fault of the
// request as a whole, which is said once and not for each input.
func (r *Run) writeTogether(ctx context.Context, used []*convert.File, tasks []Task) (report.Record, error) {
	outcome := report.Record{Status: report.UpToDate}
	if len(tasks) == 0 {
		return outcome, nil
	}
	if len(tasks) > 1 && !r.Format().HoldsSeries() {
		return outcome, r.tooMany(len(tasks))
	}
	var sources []string
	formerIsCurrent := true
	for _, f := range used {
		sources = append(sources, Sources(f)...)
		formerIsCurrent = formerIsCurrent && SameAsFormer(f.Products...)
	}
	plan := r.Plan("", sources)
	plan.FormerIsCurrent = formerIsCurrent
	var only *convert.File
	if len(used) == 1 {
		only = used[0]
	}
	var refusal error
	whole := Task{Review: func() []string { return reviewAll(tasks) }}
	whole.Make = func(ctx context.Context) ([]product.Product, error) {
		products, err := makeAll(ctx, tasks)
		if len(products) > 1 && slices.ContainsFunc(products, isNoMap) {
			refusal = r.tooMany(len(products))
		}
		if _, ok := errors.AsType[*product.OverlapError](err); ok {
			refusal = err
		}
		return products, cmp.Or(err, refusal)
	}
	r.carryOut(ctx, &outcome, plan, whole, only)
	return outcome, cmp.Or(ctx.Err(), refusal)
}

func hasFailed(record report.Record) bool { return record.Status == report.Failed }

func isNoMap(p product.Product) bool { return p.About().Level != product.Level3Mapped }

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

// reportAll gives the inputs that were used the outcome.
func (r *Run) reportAll(records []report.Record, outcome report.Record) {
	heard := map[string]bool{}
	for _, record := range records {
		for _, text := range record.Warnings {
			heard[text] = true
		}
	}
	for _, record := range records {
		if record.Status == OtherShard {
			record.Status = outcome.Status
			record.Outputs = outcome.Outputs
			record.Error = outcome.Error
			record.Reason = outcome.Reason
			record.Err = outcome.Err
			for _, text := range outcome.Warnings {
				if !heard[text] {
					record.Warnings = append(record.Warnings, text)
					heard[text] = true
				}
			}
		}
		r.account(record)
	}
}
