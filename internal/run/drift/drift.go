// Package drift pairs the passes of a run, tracks the currents of each pair, and writes the vectors.
package drift

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/octsconv/octsconv/currents"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// run is the job at work.
type run struct {
	*batch.Run
	options     currents.Options
	maxInterval time.Duration
	format      format

	records []*report.Record // one for each file
	outputs int              // written, planned or found finished
	// firstObstacle is why the first pair that gave no flow gave none.
	firstObstacle error
}

// Run measures the currents among the inputs.
func Run(ctx context.Context, started *batch.Run, opts currents.Options, maxInterval time.Duration) error {
	r := &run{Run: started, options: opts, maxInterval: maxInterval, format: formatNamed(started.Write.Format)}
	if where := r.Where.Region; where != nil && opts.Bounds == nil {
		r.options.Bounds = new(where.Bounds())
	}
	if len(r.Write.Attributes) > 0 && r.format.name != "netcdf" && r.format.name != "parquet" {
		r.Emit(report.Warning{Subject: r.Out, Text: "option Attributes is used only for netCDF and Parquet"})
	}
	passes, err := r.survey(ctx)
	if err != nil {
		return err
	}
	pairs, err := r.pairUp(passes)
	if err == nil {
		err = r.trackAll(ctx, pairs)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	r.account(err == nil)
	return err
}

// account reports each file; of a run that is given up, only those with a fault of their own.
func (r *run) account(complete bool) {
	for _, record := range r.records {
		if record.Status == "" && complete && r.Shard.N <= 1 {
			record.Fail(report.Skip(errors.New("it is in no pair that gives a flow")))
		}
		if record.Status != "" {
			r.Emit(*record)
		}
	}
}

func (r *run) trackAll(ctx context.Context, pairs []pair) error {
	r.Emit(report.Stage{Name: "tracking", Steps: len(pairs)})
	if r.OneFile {
		if r.format.isFigure && len(pairs) > 1 {
			return report.Usage(fmt.Sprintf("a figure shows one pair, and there are %d; give a directory", len(pairs)))
		}
		return cmp.Or(r.makeOutput(ctx, r.Out, pairs), r.checkOutputs())
	}
	uses := map[string]int{}
	for i, p := range pairs {
		name := p.name()
		uses[name]++
		if uses[name] > 1 {
			name += fmt.Sprint(".", uses[name])
		}
		if !r.Shard.Has(i) {
			r.Emit(report.Step{})
			continue
		}
		if err := r.makeOutput(ctx, filepath.Join(r.Out, name+r.format.extension), pairs[i:i+1]); err != nil {
			return err
		}
	}
	return r.checkOutputs()
}

// checkOutputs fails a run that made nothing. A shard may rightly have nothing to do.
func (r *run) checkOutputs() error {
	if r.outputs > 0 || r.Shard.N > 1 {
		return nil
	}
	return fmt.Errorf("nothing was written: %w", r.firstObstacle)
}

// makeOutput tracks the pairs, and writes their vectors to one file, unless that is finished.
func (r *run) makeOutput(ctx context.Context, path string, pairs []pair) error {
	var sources []string
	for _, p := range pairs {
		sources = slices.Concat(sources, p[0].sources, p[1].sources)
	}
	plan := r.Plan("", sources)
	plan.Path = path
	status := report.Written
	switch {
	case plan.Finished() != nil:
		status = report.UpToDate
	case r.DryRun:
		status = report.Planned
	}
	if status != report.UpToDate {
		if err := plan.Check(); err != nil {
			return err
		}
	}
	accounts := make([]report.Pair, len(pairs))
	for i, p := range pairs {
		accounts[i] = report.Pair{First: p[0].file.Path, Second: p[1].file.Path, Start: p[0].middle, End: p[1].middle}
		accounts[i].Status = status
	}
	if status == report.Written {
		if err := r.trackInto(ctx, plan, pairs, accounts); err != nil {
			return err
		}
	}
	for i, account := range accounts {
		if account.Status == status {
			account.Output = path
			r.credit(pairs[i], status, path)
		}
		r.Emit(account)
	}
	return nil
}

func (r *run) credit(p pair, status report.Status, path string) {
	r.outputs++
	for _, member := range p {
		record := member.record
		if record.Status != report.Failed && record.Status != report.Written {
			record.Status = status
			record.Reason = ""
		}
		if !slices.Contains(record.Outputs, path) {
			record.Outputs = append(record.Outputs, path)
		}
	}
}

// trackInto tracks each pair into its account, and writes the flows that there are.
func (r *run) trackInto(ctx context.Context, plan *output.Plan, pairs []pair, accounts []report.Pair) error {
	result := &result{options: r.Write}
	for i, p := range pairs {
		account := &accounts[i]
		result.options.Warn = func(text string) { account.Warnings = append(account.Warnings, text) }
		var writeErr error
		err := r.withProducts(ctx, p, func(first, second product.Product) error {
			flow, err := currents.Track(ctx, first, second, r.options)
			if err != nil {
				return err
			}
			r.keepWithinRegion(flow)
			account.Counts = &flow.Counts
			account.PixelSize = flow.PixelSize
			account.PixelSpeed = flow.PixelSpeed()
			account.Warnings = flow.Warnings
			result.add(flow, first.About(), second.About())
			if r.format.isFigure { // which reads the tracer, so its file must still be open
				writeErr = r.format.writeTo(ctx, plan, result)
			}
			flow.Tracer = nil
			return nil
		})
		if err := cmp.Or(ctx.Err(), writeErr); err != nil {
			return err
		}
		if err != nil {
			r.giveUp(p, account, err)
		}
		r.Emit(report.Step{})
	}
	if len(result.flows) == 0 || r.format.isFigure {
		return nil
	}
	return r.format.writeTo(ctx, plan, result)
}

// giveUp records why a pair gives no flow. Only a pair that has nothing to track is no failure.
func (r *run) giveUp(p pair, account *report.Pair, err error) {
	r.firstObstacle = cmp.Or(r.firstObstacle, err)
	account.Status = report.Skipped
	account.Reason = err.Error()
	if !errors.Is(err, currents.ErrNoOverlap) && !errors.Is(err, currents.ErrAllCloud) {
		account.Status = report.Failed
		p[1].record.Fail(fmt.Errorf("with %s: %w", p[0].file.Path, err))
	}
}

// keepWithinRegion drops the vectors that are in the box around a region's polygons, but not in them.
func (r *run) keepWithinRegion(flow *currents.Flow) {
	if r.Where.Region == nil {
		return
	}
	flow.Vectors = slices.DeleteFunc(flow.Vectors, func(v currents.Vector) bool {
		return !r.Where.Region.Contains(v.Lat, v.Lon)
	})
	if outside := flow.Counts.Kept - len(flow.Vectors); outside > 0 {
		flow.Warnings = append(flow.Warnings,
			fmt.Sprintf("%d of the kept vectors are outside the region, and left out", outside))
	}
}

func (r *run) withProducts(ctx context.Context, p pair, use func(first, second product.Product) error) error {
	var products [2]product.Product
	for i, member := range p {
		f, err := r.Open(ctx, member.file)
		if err != nil {
			return err
		}
		defer f.Close()
		if member.index >= len(f.Products) {
			return fmt.Errorf("%s has changed during the run", member.file.Path)
		}
		products[i] = f.Products[member.index]
	}
	return use(products[0], products[1])
}
