package binplan

import (
	"context"
	"fmt"
	"iter"
	"sync"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// loaded is what a swath gives: a total for each of its days.
type loaded struct {
	totals []*composite.Total
	counts binning.Counts
	err    error
}

// load yields the swaths in order. They are binned ahead, several at once.
func (r *run) load(ctx context.Context, inputs []*input, opts composite.Options) iter.Seq2[*input, loaded] {
	return func(yield func(*input, loaded) bool) {
		var workers sync.WaitGroup
		defer workers.Wait()
		binners := make(chan *composite.Binner, r.Jobs) // nil until first used
		for range min(r.Jobs, len(inputs)) {
			binners <- nil
		}
		var queue []func() loaded
		for i, in := range inputs {
			for next := i + len(queue); next < len(inputs) && len(queue) < 2*cap(binners); next++ {
				ahead := inputs[next]
				result := sync.OnceValue(func() loaded { return r.loadInput(ctx, ahead, opts, binners) })
				queue = append(queue, result)
				workers.Go(func() { result() })
			}
			result := queue[0]()
			queue[0], queue = nil, queue[1:]
			if ctx.Err() != nil || !yield(in, result) {
				return
			}
		}
	}
}

func (r *run) loadInput(
	ctx context.Context, in *input, opts composite.Options, binners chan *composite.Binner,
) (l loaded) {
	binner := <-binners
	defer func() { binners <- binner }()
	l.err = ctx.Err()
	if l.err == nil && binner == nil {
		binner, l.err = composite.NewBinner(opts)
	}
	if l.err == nil {
		l.totals, l.counts, l.err = r.binSwath(ctx, in, binner)
	}
	return l
}

func (r *run) binSwath(
	ctx context.Context, in *input, binner *composite.Binner,
) ([]*composite.Total, binning.Counts, error) {
	swath, f, err := reopen[*product.Swath](ctx, r, in)
	if err != nil {
		return nil, binning.Counts{}, err
	}
	defer f.Close()
	if in.oc1 != nil {
		oc1, f, err := reopen[*product.Swath](ctx, r, in.oc1)
		if err == nil {
			defer f.Close()
			swath, err = composite.Join(oc1, swath)
		}
		if err != nil {
			return nil, binning.Counts{}, fmt.Errorf("joining %s: %w", in.oc1.file.Path, err)
		}
	}
	return binner.Bin(swath)
}
