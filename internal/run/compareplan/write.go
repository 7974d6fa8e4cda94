package compareplan

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// writeAll writes the differences, as any job writes its products, and reports each input.
func (r *run) writeAll(ctx context.Context) error {
	var mu sync.Mutex
	open := map[string]openFiles{} // by input, until it has been reported
	measured := map[string]report.Record{}
	for _, record := range r.records {
		measured[record.Input] = record
	}
	r.Write.Masked = true
	emit := r.Emit
	r.Emit = func(event report.Event) {
		if record, ok := event.(report.Record); ok {
			mu.Lock()
			open[record.Input].close()
			delete(open, record.Input)
			mu.Unlock()
			record.Warn(measured[record.Input].Warnings...)
			event = record
		}
		emit(event)
	}
	defer func() {
		r.Emit = emit
		for _, files := range open {
			files.close()
		}
	}()
	return r.Transform(ctx, "writing", func(in batch.Input, f *convert.File) ([]batch.Task, error) {
		if err := measured[in.Path].Err; err != nil {
			return nil, err
		}
		files := openFiles{}
		mu.Lock()
		open[in.Path] = files
		mu.Unlock()
		return r.plan(ctx, f, files)
	})
}

func (r *run) plan(ctx context.Context, f *convert.File, files openFiles) ([]batch.Task, error) {
	var tasks []batch.Task
	_, err := r.eachStep(f, func(p product.Product, s step) error {
		pair, err := r.align(ctx, p, s, files)
		if err != nil {
			return err
		}
		whole := pair.Product()
		name := batch.Name(f, whole)
		if len(s.names) == 1 { // NASA's maps have one parameter to a file
			name += "." + safeName.ReplaceAllString(s.names[0].First, "_")
		}
		tasks = append(tasks, batch.Task{Name: name, Make: func(ctx context.Context) ([]product.Product, error) {
			if r.Where.Region == nil {
				return []product.Product{whole}, nil
			}
			cut, err := r.Where.Region.Cut(ctx, whole)
			return []product.Product{cut}, err
		}})
		return nil
	})
	// An output is out of date once either of its products changes.
	for _, path := range slices.Sorted(maps.Keys(files)) {
		f.Others = append(slices.Clip(f.Others), batch.Sources(files[path])...)
	}
	return tasks, err
}

var safeName = regexp.MustCompile(`[^A-Za-z0-9]+`)
