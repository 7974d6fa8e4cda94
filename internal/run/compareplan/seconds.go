package compareplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// second is one of the products to compare with, whose file is closed.
type second struct {
	input      batch.Input
	index      int // among the products of its file
	about      *product.Info
	parameters []product.Parameter
	used       bool
}

// seconds is all that the inputs may be compared with.
type seconds struct {
	*batch.Run
	all []*second
}

// surveySeconds opens each file once, for the time and the parameters of its products.
// One that cannot be read ends the run, since another might be taken in its place.
func surveySeconds(ctx context.Context, s batch.Settings) (*seconds, error) {
	run, err := batch.StartContext(ctx, s)
	if err != nil {
		return nil, fmt.Errorf("option With: %w", err)
	}
	type survey struct {
		report.Record
		found []*second
	}
	list := &seconds{Run: run}
	var records []report.Record
	var failure error
	err = batch.Visit(ctx, run, "surveying", func(in batch.Input) survey {
		v := survey{Record: report.Record{Input: in.Path, Status: report.Read}}
		f, err := run.Open(ctx, in)
		if err != nil {
			v.Fail(err)
			return v
		}
		defer f.Close()
		v.Warnings = f.Warnings()
		for i, p := range f.Products {
			about := p.About().Derive(p.About().Level, "") // which does not hold on to the file
			v.found = append(v.found, &second{input: in, index: i, about: &about, parameters: p.Parameters()})
		}
		return v
	}, func(v survey) {
		list.all = append(list.all, v.found...)
		records = append(records, v.Record)
		for _, text := range v.Warnings {
			s.Emit(report.Warning{Subject: v.Input, Text: text})
		}
		if v.Status == report.Failed {
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", v.Input, v.Err))
		}
	})
	if _, lacks := errors.AsType[*product.UnknownParameterError](failure); lacks && !s.Calc.IsZero() {
		run.Close()
		s.Calc = calc.Options{} // the formulas are for the first inputs alone
		return surveySeconds(ctx, s)
	}
	if err := cmp.Or(err, failure, batch.NothingFound(records)); err != nil {
		run.Close()
		return nil, fmt.Errorf("option With: %w", err)
	}
	return list, nil
}

// protectFrom keeps the outputs of another run from replacing these files.
func (s *seconds) protectFrom(run *batch.Run) {
	for _, in := range s.Files {
		run.Protect(in.Path, s.Holder(in.Path))
	}
	for _, path := range s.Paths {
		run.Protect(strings.TrimPrefix(path, "@"))
	}
}

// having returns the products that have a parameter.
func (s *seconds) having(name string) []*second {
	lacks := func(c *second) bool { return product.IndexOfQuantity(c.parameters, name) < 0 }
	return slices.DeleteFunc(slices.Clone(s.all), lacks)
}

func (s *seconds) names() []string {
	var names []string
	for _, c := range s.all {
		names = append(names, product.Names(c.parameters)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// step is a first product and what it is compared with.
type step struct {
	names    []compare.Names
	partners []*second // one for each of the names
	warnings []string
}

// openFiles is the files of second products that one input needs.
type openFiles map[string]*convert.File

// product returns a second product, and opens its file if need be.
func (o openFiles) product(ctx context.Context, s *seconds, c *second) (product.Product, error) {
	if o[c.input.Path] == nil {
		f, err := s.Open(ctx, c.input)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.input.Path, err)
		}
		f.Park()
		o[c.input.Path] = f
	}
	products := o[c.input.Path].Products
	if c.index >= len(products) {
		return nil, fmt.Errorf("%s has changed since the run began", c.input.Path)
	}
	return products[c.index], nil
}

func (o openFiles) close() {
	for _, f := range o {
		_ = f.Close() // it was only read
	}
}
