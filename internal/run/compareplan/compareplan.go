// Package compareplan pairs the products of two sets of inputs in time, pools the
// statistics of the pairs, and writes their differences.
package compareplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/render"
)

// Options has the fields of job.CompareOptions.
type Options struct {
	compare.Options
	Within time.Duration
	Plot   string `json:"-"`
}

// run is one job.
type run struct {
	*batch.Run
	Options
	seconds *seconds

	agreements []*compare.Agreement
	records    []report.Record
}

// Run compares the inputs with those of with, and writes the differences if first has an output.
// It returns the statistics of each parameter, or in a dry run none.
func Run(ctx context.Context, first, with batch.Settings, o Options) ([]*compare.Agreement, error) {
	if _, err := render.FormatOf(o.Plot); o.Plot != "" && err != nil {
		return nil, report.UsageError{Err: err}
	}
	if len(with.Paths) == 0 {
		return nil, report.Usage("option With names nothing to compare with")
	}
	r := &run{Options: o}
	var err error
	r.Run, err = batch.StartContext(ctx, first)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	r.seconds, err = surveySeconds(ctx, with)
	if err != nil {
		return nil, err
	}
	defer r.seconds.Close()
	r.seconds.protectFrom(r.Run)
	plotFile, err := r.Claim(o.Plot, first.Write.Overwrite)
	if err != nil {
		return nil, err
	}
	defer plotFile.Discard()
	if err := r.measureAll(ctx); err != nil {
		r.emitRecords()
		return nil, err
	}
	if first.Out == "" {
		r.emitRecords()
	} else if err := r.writeAll(ctx); err != nil {
		return r.agreements, err
	}
	if first.DryRun {
		return nil, nil
	}
	return r.agreements, cmp.Or(r.checkOverlap(), plotFile.Draw(r.plots()...))
}

func (r *run) warn(format string, args ...any) {
	r.Emit(report.Warning{Text: fmt.Sprintf(format, args...)})
}

func (r *run) emitRecords() {
	for _, record := range r.records {
		r.Emit(record)
	}
}

func (r *run) plots() []render.Plot {
	var plots []render.Plot
	for _, a := range r.agreements {
		plots = append(plots, render.AgreementPlot(a))
	}
	return plots
}

// pair finds a partner for each wanted parameter of a product. alone says that it is the only first product.
func (r *run) pair(p product.Product, alone bool) (step, error) {
	var s step
	var unpaired error
	about := p.About()
	for _, n := range compare.Wanted(p.Parameters(), r.Parameters) {
		candidates := r.seconds.having(n.Second)
		if len(candidates) == 0 {
			continue
		}
		abouts := make([]*product.Info, len(candidates))
		for i, c := range candidates {
			abouts[i] = c.about
		}
		i, err := compare.Partner(about, abouts, r.Within)
		if err != nil && !(alone && len(candidates) == 1) {
			unpaired = err
			s.warnings = append(s.warnings, fmt.Sprintf("%s of %s is %v", n.First, compare.Describe(about), err))
			continue
		}
		partner := candidates[i].about
		if err != nil || differInPeriod(about, partner) {
			s.warnings = append(s.warnings, fmt.Sprintf("%s is compared with %s, which is not of the same time",
				compare.Describe(about), compare.Describe(partner)))
		}
		s.names = append(s.names, n)
		s.partners = append(s.partners, candidates[i])
	}
	if s.names == nil {
		return s, cmp.Or(unpaired, compare.ErrNothingShared)
	}
	return s, nil
}

// differInPeriod reports whether a composite is paired with one of other days that is no climatology.
func differInPeriod(a, b *product.Info) bool {
	p, q := a.Period, b.Period
	return !p.Start.IsZero() && !q.Start.IsZero() && !q.Climatology && !(p.Start.Equal(q.Start) && p.End.Equal(q.End))
}

// align returns the pair of a step.
func (r *run) align(ctx context.Context, p product.Product, s step, files openFiles) (*compare.Pair, error) {
	o := r.Options.Options
	o.Parameters = s.names
	var partners []product.Product
	for i, c := range s.partners {
		whole, err := files.product(ctx, r.seconds, c)
		if err != nil {
			return nil, err
		}
		// Each gives only its own parameter, since another may have a better partner.
		own := c.parameters[product.IndexOfQuantity(c.parameters, s.names[i].Second)].Name
		partner, err := product.Screen{}.Narrow(whole, []string{own})
		if err != nil {
			return nil, err
		}
		partners = append(partners, partner)
	}
	return compare.Align(p, partners, o)
}

// eachStep calls use for each product of a file that has a partner, and returns the warnings
// of the pairing. It fails with [report.ErrSkipped] if none has.
func (r *run) eachStep(f *convert.File, use func(product.Product, step) error) (warnings []string, err error) {
	var reason error
	used := false
	for _, p := range f.Products {
		s, err := r.pair(p, len(r.Files) == 1 && len(f.Products) == 1)
		if err == nil || len(f.Products) > 1 {
			warnings = append(warnings, s.warnings...)
		}
		if err != nil {
			reason = cmp.Or(reason, err)
			continue
		}
		used = true
		if err := use(p, s); err != nil {
			return warnings, err
		}
	}
	if !used {
		return warnings, report.Skip(reason)
	}
	return warnings, nil
}

// visit is what came of one input.
type visit struct {
	report.Record
	known      []product.Parameter
	steps      []step
	agreements []*compare.Agreement
}

func (r *run) measure(ctx context.Context, in batch.Input, v *visit) error {
	f, err := r.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	files := openFiles{}
	defer files.close()
	v.Warnings = f.Warnings()
	for _, p := range f.Products {
		v.known = append(v.known, p.Parameters()...)
	}
	warnings, err := r.eachStep(f, func(p product.Product, s step) error {
		pair, err := r.align(ctx, p, s, files)
		if err != nil {
			return err
		}
		v.steps = append(v.steps, s)
		v.Warn(pair.Warnings...)
		if r.DryRun {
			return nil
		}
		agreements, err := pair.Agreements(ctx, r.Where.Region)
		if err != nil {
			return err
		}
		for _, a := range agreements {
			if a.Stats().Count == 0 {
				v.Warn(fmt.Sprintf("%s of %s has no value in any cell where its partner has one",
					a.Parameter.Name, compare.Describe(p.About())))
			}
		}
		v.agreements, err = pooled(v.agreements, agreements)
		return err
	})
	v.Warn(warnings...)
	return err
}

// pooled merges each of more into the agreement of its parameter, or adds it.
func pooled(agreements, more []*compare.Agreement) ([]*compare.Agreement, error) {
	for _, a := range more {
		parameters := make([]product.Parameter, len(agreements))
		for i, known := range agreements {
			parameters[i] = known.Parameter
		}
		i := product.IndexOfQuantity(parameters, a.Parameter.Name)
		if i < 0 {
			agreements = append(agreements, a)
		} else if err := agreements[i].Merge(a); err != nil {
			return agreements, err
		}
	}
	return agreements, nil
}

// measureAll pairs every input, and pools the statistics. It keeps the records.
func (r *run) measureAll(ctx context.Context) error {
	var known []product.Parameter
	err := batch.Visit(ctx, r.Run, "comparing", func(in batch.Input) visit {
		v := visit{Record: report.Record{Input: in.Path, Status: report.Read}}
		if err := r.measure(ctx, in, &v); err != nil {
			v.Fail(err)
		}
		return v
	}, func(v visit) {
		for _, p := range v.known {
			if !slices.Contains(product.Names(known), p.Name) {
				known = append(known, p)
			}
		}
		r.enter(v)
	})
	return cmp.Or(err, r.checkPairing(known))
}

func (r *run) enter(v visit) {
	if v.Status == report.Read {
		var err error
		r.agreements, err = pooled(r.agreements, v.agreements)
		if err != nil {
			v.Fail(err)
		}
	}
	for _, s := range v.steps {
		for _, c := range s.partners {
			c.used = true
		}
	}
	if errors.Is(v.Err, compare.ErrUnpaired) { // a skipped input is otherwise not told of in a quiet run
		v.Warn(v.Reason)
	}
	r.records = append(r.records, v.Record)
}

// checkPairing fails if a name is unknown or nothing was paired, and warns of the second products that were not.
func (r *run) checkPairing(known []product.Parameter) error {
	has := func(status report.Status) bool {
		return slices.ContainsFunc(r.records, func(record report.Record) bool { return record.Status == status })
	}
	if len(known) == 0 {
		return cmp.Or(batch.NothingFound(r.records), errors.New("no input has a parameter that can be read"))
	}
	ours, theirs := product.Summarise(product.Names(known)), product.Summarise(r.seconds.names())
	isShared := func(n compare.Names) bool { return len(r.seconds.having(n.Second)) > 0 }
	for _, n := range r.Parameters {
		switch wanted := compare.Wanted(known, []compare.Names{n}); {
		case len(wanted) == 0:
			return fmt.Errorf("no input has the parameter %q: they have %s", n.First, ours)
		case !slices.ContainsFunc(wanted, isShared):
			return fmt.Errorf("nothing in option With has the parameter %q: they have %s", n.Second, theirs)
		}
	}
	wanted := compare.Wanted(known, r.Parameters)
	switch {
	case !slices.ContainsFunc(wanted, isShared):
		return fmt.Errorf("%w: the first have %s, and the second %s; pair two with option Params P=Q",
			compare.ErrNothingShared, ours, theirs)
	case !has(report.Read) && has(report.Failed):
		return errors.New("no input could be compared")
	case !has(report.Read):
		return fmt.Errorf("every input is %w; for other years compare with a climatology, "+
			"and for nearby times give option Within", compare.ErrUnpaired)
	}
	r.warnOfUnused(wanted, isShared)
	return nil
}

func (r *run) warnOfUnused(wanted []compare.Names, isShared func(compare.Names) bool) {
	var lacking []string
	for _, n := range wanted {
		if !isShared(n) {
			lacking = append(lacking, n.First)
		}
	}
	if lacking != nil {
		r.warn("not compared, as nothing in option With has them: %s", product.Summarise(lacking))
	}
	var unused abridged.List
	for _, c := range r.seconds.all {
		isWanted := func(n compare.Names) bool { return product.IndexOfQuantity(c.parameters, n.Second) >= 0 }
		if !c.used && !c.about.Period.Climatology && slices.ContainsFunc(wanted, isWanted) {
			unused.Addf("%s (%s)", c.input.Path, compare.Describe(c.about))
		}
	}
	if unused.Len() > 0 {
		r.warn("unpaired in option With, as no input is of their time: %v", &unused)
	}
}

// checkOverlap fails if no parameter has a pair of values, and warns of cells without a logarithm.
func (r *run) checkOverlap() error {
	cells := 0
	for _, a := range r.agreements {
		cells += a.Stats().Count
		if a.NotPositive > 0 {
			r.warn("cells of %s left out of the statistics because zero or less has no logarithm: %d",
				a.Parameter.Name, a.NotPositive)
		}
	}
	if cells == 0 {
		return errors.New("the comparison is empty: no cell has a value in both products")
	}
	return nil
}

// writeAll writes the differences, as any job writes its products, and reports each input.
func (r *run) writeAll(ctx context.Context) error {
	var mu sync.Mutex
	open := map[string]openFiles{} // by input, until it has been reported
	measured := map[string]report.Record{}
	for _, record := range r.records {
		measured[record.Input] = record
	}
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
