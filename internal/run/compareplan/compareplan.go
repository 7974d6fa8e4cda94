// Package compareplan pairs the products of two sets of inputs in time, pools the
// statistics of the pairs, and writes their differences.
package compareplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/compare"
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
		return nil, err
	}
	if first.DryRun {
		return nil, nil
	}
	if err := r.dropEmpty(); err != nil {
		return nil, err
	}
	return r.agreements, plotFile.Draw(r.plots()...)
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
	var empty abridged.List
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
		var names []string
		for _, a := range agreements {
			if a.Stats().Count == 0 {
				names = append(names, a.Parameter.Name)
			}
		}
		if names != nil {
			empty.Addf("%s of %s", product.Summarise(names), compare.Describe(p.About()))
		}
		v.agreements, err = pooled(v.agreements, agreements)
		return err
	})
	v.Warn(warnings...)
	if empty.Len() > 0 {
		v.Warn("no cell has a value in both products: " + empty.Join("; "))
	}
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

// dropEmpty drops the parameters without a pair of values, and fails if that leaves
// none. It warns of cells without a logarithm.
func (r *run) dropEmpty() error {
	for _, a := range r.agreements {
		if a.NotPositive > 0 {
			r.warn("cells of %s left out of the statistics because zero or less has no logarithm: %d",
				a.Parameter.Name, a.NotPositive)
		}
	}
	r.agreements = slices.DeleteFunc(r.agreements, func(a *compare.Agreement) bool { return a.Stats().Count == 0 })
	if len(r.agreements) == 0 {
		return errors.New("the comparison is empty: no cell has a value in both products")
	}
	return nil
}
