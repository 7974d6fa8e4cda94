package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// Task is one output to be made.
type Task struct {
	Name string // in a directory, without an extension
	// Make does the work, and is not called if the output is finished or another shard's.
	// Its context ends once the output is written, so it can free what the products read from.
	Make func(context.Context) ([]product.Product, error)
	// Review, unless nil, is called once the output is written, and returns warnings about it.
	Review func() []string
}

// Ready returns the task of writing products that are there.
func Ready(name string, products ...product.Product) Task {
	return Task{Name: name, Make: func(context.Context) ([]product.Product, error) { return products, nil }}
}

// Planner says what to make of a file. It should be quick, and may fail with [report.ErrSkipped].
type Planner func(Input, *convert.File) ([]Task, error)

// Transform makes the outputs of each input on its own. Where two would get one
// name, the later input's is numbered; every shard works out the same names.
// An Out that is one file takes the products of all the inputs.
func (r *Run) Transform(ctx context.Context, stage string, plan Planner) error {
	defer r.Close()
	r.Emit(report.Stage{Name: stage, Steps: len(r.Files)})
	defer spaceOutCollections(len(r.Files))()
	if r.OneFile {
		return r.gather(ctx, plan)
	}
	names := newNames(len(r.Files))
	var skips skipTally
	type result struct {
		report.Record
		err error // also of an input that falls to another shard
	}
	err := Each(ctx, len(r.Files), r.Jobs, func(i int) result {
		record, err := r.transform(ctx, i, plan, names)
		return result{record, err}
	}, func(res result) {
		skips.add(res.Input, res.err)
		r.account(res.Record)
	})
	return cmp.Or(err, skips.err())
}

func (r *Run) transform(ctx context.Context, i int, plan Planner, names *names) (report.Record, error) {
	record := report.Record{Input: r.Files[i].Path}
	f, tasks, err := r.planInput(ctx, r.Files[i], plan)
	first := names.claim(i, tasks)
	if err != nil {
		if r.Shard.Has(i) {
			record.Fail(err)
		}
		return record, err
	}
	defer f.Close()
	for n, task := range tasks {
		if !r.Shard.Has(first + n) {
			continue
		}
		if record.Status == OtherShard {
			record.Status = report.UpToDate
			record.Warnings = f.Warnings()
		}
		plan := r.Plan(task.Name, Sources(f))
		plan.FormerIsCurrent = SameAsFormer(f.Products...)
		r.carryOut(ctx, &record, plan, task, f)
	}
	return record, nil
}

func (r *Run) planInput(ctx context.Context, in Input, plan Planner) (*convert.File, []Task, error) {
	f, err := r.Open(ctx, in)
	if err != nil {
		return nil, nil, err
	}
	tasks, err := plan(in, f)
	if err != nil {
		_ = f.Close()
		return nil, nil, err
	}
	return f, tasks, nil
}

// mostWorkers bounds the memory that one output takes on a machine of many cores.
const mostWorkers = 8

// carryOut makes one output unless it is finished, and adds the outcome to the
// record. source is the file that it is made from, if that is just one.
func (r *Run) carryOut(ctx context.Context, record *report.Record, plan *output.Plan, task Task, source *convert.File) {
	if paths := plan.Finished(); paths != nil {
		record.Outputs = append(record.Outputs, paths...)
		return
	}
	if r.DryRun {
		record.Outputs = append(record.Outputs, plan.Path)
		settle(record, report.Planned, plan.Check())
		return
	}
	opts := r.Write
	opts.Warn = func(text string) { record.Warn(text) }
	// The last few files would leave cores idle, and a few goroutines too many cost little.
	opts.Workers = min(max(2, runtime.GOMAXPROCS(0)/min(r.Jobs, len(r.Files))), mostWorkers)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	products, err := task.Make(ctx)
	if err == nil && opts.Verify && source != nil {
		opts.SourceSHA256, err = source.SHA256()
	}
	var paths []string
	if err == nil {
		for _, p := range products {
			record.Warn(p.About().Warnings...)
		}
		paths, err = write.Products(ctx, plan, products, opts)
	}
	if err == nil && task.Review != nil {
		record.Warn(task.Review()...)
	}
	record.Outputs = append(record.Outputs, paths...)
	settle(record, report.Written, err)
}

// settle gives a record that status, unless this output or an earlier one failed.
func settle(record *report.Record, status report.Status, err error) {
	if err != nil {
		record.Fail(err)
	} else if record.Status != report.Failed {
		record.Status = status
	}
}

// account reports an input, unless it is another shard's, and counts it as a step.
func (r *Run) account(record report.Record) {
	if record.Status != OtherShard {
		r.Emit(record)
	}
	r.Emit(report.Step{})
}

// SkipIfUnrelated turns the failure to find a parameter into [report.ErrSkipped], if
// the input was found in a directory and has none of those that are wanted.
func SkipIfUnrelated(in Input, wanted []string, err error) error {
	unknown, ok := errors.AsType[*product.UnknownParameterError](err)
	if !ok || in.Named {
		return err
	}
	for _, name := range wanted {
		if slices.ContainsFunc(unknown.Known, func(known string) bool { return strings.EqualFold(known, name) }) {
			return err
		}
	}
	return fmt.Errorf("%w: %w", report.ErrSkipped, err)
}
