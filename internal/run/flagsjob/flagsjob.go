// Package flagsjob counts the flags of scenes.
package flagsjob

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

// Result has the counts of one file, or says why it has none.
type Result struct {
	batch.Record `json:"-"`

	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	*Counts
	// Arrays has every array of flags, if there are several. Counts is the first.
	Arrays  Totals   `json:"arrays,omitempty"`
	Notices []string `json:"warnings,omitempty"`
}

// All returns the counts of each array.
func (r *Result) All() Totals {
	if r.Arrays == nil && r.Counts != nil {
		return Totals{r.Counts}
	}
	return r.Arrays
}

var errNoCompanion = errors.New("its flags are in the OC2 product of the same orbit and start time, which is neither beside it nor among the inputs")

// Run counts the flags of each input, and the pixels that match where unless
// that is zero. It tells begin how many results done will get.
func Run(ctx context.Context, s batch.Settings, where flags.Expr, begin func(files int), done func(Result)) (Totals, error) {
	run, err := batch.Start(s, "")
	if err != nil {
		return nil, err
	}
	begin(len(run.Files))
	var totals Totals
	counted, found := map[level2.SceneKey]string{}, false
	err = batch.Each(ctx, len(run.Files), run.Jobs, func(i int) outcome {
		in := run.Files[i]
		o := outcome{Result: Result{Record: batch.Record{Input: in.Path}, File: in.Path}}
		if err := o.count(ctx, run, in, where); err != nil {
			o.Fail(err)
			o.Error = o.Record.Error
		}
		return o
	}, func(o outcome) {
		found = found || o.Status != batch.Skipped
		// The OC1 and the OC2 product of a scene show the same pixels.
		if other, seen := counted[o.scene]; !seen || other == o.suite {
			for _, c := range o.All() {
				totals.add(c)
			}
			if o.suite != "" {
				counted[o.scene] = o.suite
			}
		}
		done(o.Result)
	})
	if err == nil && !found {
		err = errors.New("there is no product with flags among the inputs")
	}
	return totals, err
}

// outcome is a result, with the scene of an OC1 or OC2 product.
type outcome struct {
	Result
	scene level2.SceneKey
	suite string
}

func (o *outcome) count(ctx context.Context, run *batch.Run, in batch.Input, where flags.Expr) error {
	f, err := run.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	var all Totals
	for _, p := range f.Products {
		s, ok := p.(*product.Swath)
		if !ok {
			continue
		}
		if level2.LacksFlags(s) {
			return errNoCompanion
		}
		for _, words := range flagFields(s) {
			c, err := count(ctx, words, s.Whole(), where)
			if err != nil {
				return err
			}
			all.add(c)
		}
		if s.Suite != s.Family() {
			o.scene, o.suite = level2.KeyOf(s), s.Suite
		}
	}
	switch {
	case all == nil && in.Named:
		return product.ErrNoFlags
	case all == nil:
		return fmt.Errorf("%w: %w", batch.ErrSkipped, product.ErrNoFlags)
	case len(all) > 1:
		o.Arrays = all
	}
	for _, c := range all {
		c.Files = 1
	}
	o.Counts, o.Warnings, o.Notices = all[0], f.Warnings(), f.Warnings()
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
