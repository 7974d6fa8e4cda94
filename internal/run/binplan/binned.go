package binplan

import (
	"context"
	"errors"
	"slices"

	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// Binned inputs are read side by side. Each takes a file handle or a few, and
// about a megabyte for each of its columns.
const (
	maxOpenProducts = 16
	maxOpenColumns  = 128
	columnBytes     = 1 << 20
)

// batchLen returns how many of the inputs are taken in one go: a run of swaths,
// or some binned products that go into the same targets.
func (p *pass) batchLen(inputs []*input) int {
	first := inputs[0]
	belongs := func(in *input) bool { return in.isSwath }
	if !first.isSwath {
		const listColumns = 6
		columns := int(min(maxOpenColumns, p.job.workingBytes/columnBytes))
		limit := max(1, min(maxOpenProducts, columns/(listColumns+2*len(p.series.params))))
		inputs = inputs[:min(limit, len(inputs))]
		periods := p.periodsOf(first.days[0])
		belongs = func(in *input) bool {
			// A day of scenes that is still open comes before the next day's bins.
			inTurn := len(p.openDays) == 0 || in.days[0].Start.Equal(first.days[0].Start)
			return !in.isSwath && inTurn && slices.Equal(p.periodsOf(in.days[0]), periods)
		}
	}
	if n := slices.IndexFunc(inputs, func(in *input) bool { return !belongs(in) }); n >= 0 {
		return n
	}
	return len(inputs)
}

// errSpoiled says that part of a damaged input is in the open targets, which must be begun again.
var errSpoiled = errors.New("a damaged input was partly added")

// addBinned adds a batch of binned products straight to their targets.
func (p *pass) addBinned(ctx context.Context, batch []*input) error {
	var inputs []*input
	var products []*product.Bins
	for _, in := range batch {
		bins, f, err := reopen[*product.Bins](ctx, p.job, in)
		if err == nil {
			defer f.Close()
			if p.checkFirst && !in.read {
				_, err = composite.AddProducts(ctx, nil, p.opts, bins)
			}
		}
		if err != nil {
			p.advance(in)
			in.reject(err)
			continue
		}
		inputs = append(inputs, in)
		products = append(products, bins)
	}

	periods := p.periodsOf(batch[0].days[0])
	var totals []*composite.Total
	for _, period := range periods {
		if t := p.targets[period]; !t.finished {
			totals = append(totals, p.totalOf(t))
		}
	}
	contributions, err := composite.AddProducts(ctx, totals, p.opts, products...)
	if fault, ok := errors.AsType[*composite.ProductError](err); ok {
		p.advance(inputs[fault.Index])
		inputs[fault.Index].reject(fault.Err)
		p.checkFirst = true
		return errSpoiled
	}
	for i, c := range contributions {
		in := inputs[i]
		p.advance(in)
		in.read = true
		in.record.Observations = &c.Observations
		in.record.Warn(c.Warnings...)
		if c.Observations > 0 {
			for _, period := range periods {
				p.targets[period].admit(in)
			}
		}
	}
	return err
}
