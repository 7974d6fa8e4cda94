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
	"github.com/octsconv/octsconv/product"
)

// Task is one output to be made.
type Task struct {
	Name string // in a directory, without an extension
	// Make does the work, and is not called if the output is finished or another shard's.
	Make func(context.Context) ([]product.Product, error)
}

// Ready returns the task of writing products that are there.
func Ready(name string, products ...product.Product) Task {
	return Task{name, func(context.Context) ([]product.Product, error) { return products, nil }}
}

// Planner says what to make of a file. It should be quick, and may fail with [ErrSkipped].
type Planner func(Input, *convert.File) ([]Task, error)

// Transform makes the outputs of each input on its own. Where two would get one
// name, the later input's is numbered; every shard works out the same names.
// An Out that is one file takes the products of all the inputs.
func (r *Run) Transform(ctx context.Context, plan Planner, report Reporter) error {
	report.Begin(len(r.Files))
	if r.OneFile {
		return r.gather(ctx, plan, report)
	}
	if len(r.Files) > r.Jobs {
		// Each file leaves some megabytes of garbage and little else is live, so the collector
		// would run for nearly every one. A block that is never touched spaces its runs out.
		defer runtime.KeepAlive(make([]byte, 24<<20))
	}
	names, found := newNames(len(r.Files)), false
	var passedOver error
	type result struct {
		Record
		err error
	}
	err := Each(ctx, len(r.Files), r.Jobs, func(i int) result {
		record, err := r.transform(ctx, i, plan, names)
		return result{record, err}
	}, func(res result) {
		if !errors.Is(res.err, ErrSkipped) {
			found = true
		} else if !errors.Is(res.err, convert.ErrUnknownFormat) && !errors.Is(res.err, errPart) {
			passedOver = cmp.Or(passedOver, fmt.Errorf("no input suits: %s: %w", res.Input, res.err))
		}
		report.Done(res.Record)
	})
	if err == nil && !found {
		return cmp.Or(passedOver, ErrNoProducts)
	}
	return err
}

func (r *Run) transform(ctx context.Context, i int, plan Planner, names *names) (Record, error) {
	record := Record{Input: r.Files[i].Path}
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
		if record.Status == Elsewhere {
			record.Status, record.Warnings = UpToDate, f.Warnings()
		}
		r.carryOut(ctx, &record, r.Plan(task.Name, Sources(f)), task, f)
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
func (r *Run) carryOut(ctx context.Context, record *Record, plan *output.Plan, task Task, source *convert.File) {
	if paths := plan.Finished(); paths != nil {
		record.Outputs = append(record.Outputs, paths...)
		return
	}
	opts, heard := r.Write, product.Info{Warnings: record.Warnings}
	opts.Warn = heard.Warn
	// The last few files would leave cores idle, and a few goroutines too many cost little.
	opts.Workers = min(max(2, runtime.GOMAXPROCS(0)/min(r.Jobs, len(r.Files))), mostWorkers)
	products, err := task.Make(ctx)
	if err == nil && opts.Verify && source != nil {
		opts.SourceSHA256, err = source.SHA256()
	}
	var paths []string
	if err == nil {
		for _, p := range products {
			for _, text := range p.About().Warnings {
				heard.Warn(text)
			}
		}
		paths, err = write.Products(ctx, plan, products, opts)
	}
	record.Outputs, record.Warnings = append(record.Outputs, paths...), heard.Warnings
	if err != nil {
		record.Fail(err)
	} else if record.Status != Failed {
		record.Status = Written
	}
}

// names hands out output names in the order of the inputs, however these overtake each other.
type names struct {
	turns []chan struct{} // turns[i] is closed when input i may claim
	uses  map[string]int
	tasks int
}

func newNames(inputs int) *names {
	n := &names{turns: make([]chan struct{}, inputs+1), uses: map[string]int{}}
	for i := range n.turns {
		n.turns[i] = make(chan struct{})
	}
	close(n.turns[0])
	return n
}

// claim makes the names of an input's tasks unique, also where letter case does
// not count, and returns the index of the first among all tasks.
func (n *names) claim(input int, tasks []Task) (first int) {
	<-n.turns[input]
	defer close(n.turns[input+1])
	for i, task := range tasks {
		wanted := strings.ToLower(task.Name)
		for n.uses[strings.ToLower(tasks[i].Name)] > 0 {
			n.uses[wanted]++
			tasks[i].Name = fmt.Sprintf("%s.%d", task.Name, n.uses[wanted])
		}
		n.uses[strings.ToLower(tasks[i].Name)] = 1
	}
	first, n.tasks = n.tasks, n.tasks+len(tasks)
	return first
}

// SkipIfUnrelated turns the failure to find a parameter into [ErrSkipped], if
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
	return fmt.Errorf("%w: %w", ErrSkipped, err)
}
