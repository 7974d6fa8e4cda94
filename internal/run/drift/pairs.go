package drift

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/currents"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// pass is what is known of a product before its values are read.
type pass struct {
	file    batch.Input
	index   int // among the file's products
	sources []string
	record  *report.Record // of its file

	tracer     product.Parameter
	middle     time.Time
	start, end time.Time
	footprint  *region.Region
	// scanner names the platform and sensor of a swath, and is empty for other products.
	scanner string
}

// pair is two passes, the earlier first.
type pair [2]*pass

// survey returns the passes in order of time.
func (r *run) survey(ctx context.Context) ([]*pass, error) {
	type finding struct {
		record *report.Record
		passes []*pass
	}
	var all []*pass
	err := batch.Visit(ctx, r.Run, "looking", func(in batch.Input) finding {
		record := &report.Record{Input: in.Path}
		passes, err := r.lookAt(ctx, in, record)
		if err != nil {
			record.Fail(err)
		}
		return finding{record, passes}
	}, func(f finding) {
		r.records = append(r.records, f.record)
		all = append(all, f.passes...)
	})
	slices.SortStableFunc(all, func(a, b *pass) int { return a.middle.Compare(b.middle) })
	return all, err
}

func (r *run) lookAt(ctx context.Context, in batch.Input, record *report.Record) ([]*pass, error) {
	f, err := r.Open(ctx, in)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	record.Warn(f.Warnings()...)
	var passes []*pass
	for i, p := range f.Products {
		found, err := describe(p, r.options.Param)
		if err != nil && !in.Named {
			err = report.Skip(err)
		}
		if err != nil {
			return nil, err
		}
		found.file = in
		found.index = i
		found.sources = batch.Sources(f)
		found.record = record
		passes = append(passes, found)
	}
	return passes, nil
}

func describe(p product.Product, param string) (*pass, error) {
	footprint, err := region.Footprint(p)
	if err != nil {
		return nil, err
	}
	tracer, err := currents.Tracer(p, param)
	if err != nil {
		return nil, err
	}
	info := p.About()
	found := &pass{tracer: tracer, middle: currents.PassTime(p), start: info.Start, end: info.End, footprint: footprint}
	if found.middle.IsZero() {
		return nil, currents.ErrNoTime
	}
	if _, isSwath := p.(*product.Swath); isSwath {
		found.scanner = info.Platform + " " + info.Sensor
	}
	return found, nil
}

// errTooFew is the failure of a run with under two passes.
var errTooFew = errors.New("it takes two or more swaths or maps of one tracer")

// objection returns why two passes, the earlier first, are no pair; or nil.
func (r *run) objection(p pair) error {
	interval := p[1].middle.Sub(p[0].middle)
	switch {
	case !currents.SameTracer(p[0].tracer, p[1].tracer):
		return fmt.Errorf("one has %s and the other %s", p[0].tracer.Name, p[1].tracer.Name)
	case !p[0].footprint.Meets(p[1].footprint, 0):
		return currents.ErrNoOverlap
	case interval < time.Second:
		return fmt.Errorf("%w, %s", currents.ErrSameTime, p[0].middle.Format(time.RFC3339))
	case interval > r.maxInterval:
		return fmt.Errorf("they are %.1f h apart, and option MaxInterval is %g h", interval.Hours(), r.maxInterval.Hours())
	case p[0].scanner != "" && p[0].scanner == p[1].scanner && p[1].start.Sub(p[0].end) < time.Minute:
		return errors.New("they are parts of one pass")
	}
	return nil
}

// pairUp returns every pair. A pass of the same time and place as an earlier one is
// its twin, and is left out. If there is no pair, the error says why not.
func (r *run) pairUp(passes []*pass) ([]pair, error) {
	var pairs []pair
	var distinct []*pass
	for _, later := range passes {
		var own []pair
		isTwin := false
		for _, earlier := range slices.Backward(distinct) {
			if later.middle.Sub(earlier.middle) > r.maxInterval {
				break
			}
			err := r.objection(pair{earlier, later})
			if errors.Is(err, currents.ErrSameTime) {
				later.record.Fail(report.Skip(fmt.Errorf("it has the time and place of %s", earlier.file.Path)))
				isTwin = true
				break
			}
			if err == nil {
				own = append(own, pair{earlier, later})
			}
		}
		if !isTwin {
			slices.Reverse(own)
			pairs = append(pairs, own...)
			distinct = append(distinct, later)
		}
	}
	switch {
	case len(passes) < 2:
		return nil, errTooFew
	case len(pairs) == 0:
		return nil, fmt.Errorf("no two passes make a pair; of %s and %s: %w",
			passes[0].file.Path, passes[1].file.Path, r.objection(pair{passes[0], passes[1]}))
	}
	return pairs, nil
}

// name returns that of the pair's output in a directory, without an extension.
func (p pair) name() string {
	const moment = "20060102T150405"
	tracer := strings.Map(func(r rune) rune {
		if r < '0' || r > 'z' || strings.ContainsRune(`:<>?\`, r) {
			return '_'
		}
		return r
	}, p[0].tracer.Name)
	return fmt.Sprintf("%s_%s.currents.%.40s", p[0].middle.UTC().Format(moment), p[1].middle.UTC().Format(moment), tracer)
}
