package job

import (
	"context"
	"errors"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// FlagsOptions say what to count besides each flag.
type FlagsOptions struct {
	// Where, unless zero, has the pixels that match it counted too. It may compare values.
	Where flags.Expr
}

// Flags counts the pixels of each scene that have each flag.
func (r Runner) Flags(ctx context.Context, in Inputs, opts FlagsOptions) (report.FlagsRun, error) {
	c := newCollector[report.FlagCounts](r)
	run, err := batch.Start(r.reading(in, c.emit))
	if err != nil {
		return report.FlagsRun{}, err
	}
	var totals flagTotals
	counted := map[product.SceneKey]string{}
	err = batch.Visit(ctx, run, "counting", func(in batch.Input) countedFile {
		o := countedFile{}
		o.Record = report.Record{Input: in.Path, Status: report.Read}
		if err := o.count(ctx, run, in, opts.Where); err != nil {
			o.Fail(err)
		}
		return o
	}, func(o countedFile) {
		// The parts of one scene show the same pixels.
		if other, seen := counted[o.scene]; !seen || other == o.suite {
			for _, counts := range o.Arrays {
				totals.add(counts)
			}
			if o.suite != "" {
				counted[o.scene] = o.suite
			}
		}
		c.emit(o.FlagCounts)
	})
	if err == nil && c.run.Count(report.Skipped) == len(c.run.Results) {
		err = errors.New("there is no product with flags among the inputs")
	}
	account, err := c.finish(err)
	return report.FlagsRun{Run: account, Totals: totals}, err
}

// countedFile is a result, with the scene of a product that is one part of it.
type countedFile struct {
	report.FlagCounts
	scene product.SceneKey
	suite string
}

func (o *countedFile) count(ctx context.Context, run *batch.Run, in batch.Input, where flags.Expr) error {
	f, err := run.OpenHeaders(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	var all flagTotals
	for _, p := range f.Products {
		s, ok := p.(*product.Swath)
		if !ok {
			continue
		}
		if err := s.MissingFlags(); err != nil {
			return err
		}
		for _, words := range flagFields(s) {
			c, err := countFlags(ctx, s, words, where)
			if err != nil {
				return err
			}
			all.add(c)
		}
		if s.IsPart() {
			o.scene, o.suite = s.Scene(), s.Suite
		}
	}
	switch {
	case all == nil && in.Named:
		return product.ErrNoFlags
	case all == nil:
		return report.Skip(product.ErrNoFlags)
	}
	for _, c := range all {
		c.Files = 1
	}
	o.Arrays = all
	o.Warnings = f.Warnings()
	return nil
}

func flagFields(s *product.Swath) []*product.FlagField {
	var list []*product.FlagField
	if s.Flags != nil {
		list = append(list, s.Flags)
	}
	for _, field := range s.Fields {
		if field.Flags != nil && !slices.Contains(list, field.Flags) {
			list = append(list, field.Flags)
		}
	}
	return list
}
