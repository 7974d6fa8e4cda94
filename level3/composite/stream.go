package composite

import (
	"context"
	"sync"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/product"
)

// ProductError says which of the products given to [AddProducts] is at fault.
type ProductError struct {
	Index int
	Err   error
}

func (e *ProductError) Error() string { return e.Err.Error() }

func (e *ProductError) Unwrap() error { return e.Err }

// Contribution says what a binned product gave to a total.
type Contribution struct {
	// Observations are those of the bins that were read, whether or not others outrank them.
	Observations int64
	// Warnings tell of bins that were left out for their quality level, or for a sum that is not finite.
	Warnings []string
}

// AddProducts adds the parameters and region that o asks for of binned products, in
// order, to each of the totals, and returns what each product gave. The totals do
// not need the products' files to stay open.
//
// The products are read side by side, a range of bins at a time, so one call
// with many is faster than many calls, and none is ever in memory whole. How
// they are spread over calls changes no bit.
//
// A [*ProductError] refuses a product whose grid, kind of sums, parameters or
// units differ from the others', whose kind of sums is not known, whose bin
// numbers do not ascend within the grid, or whose weights are not positive. Any
// error spoils the totals, as a count that outgrows 32 bits spoils its own (see
// [Total.Add]). With no totals, it finds out whether the products are sound.
func AddProducts(ctx context.Context, totals []*Total, o Options, products ...*product.Bins) ([]Contribution, error) {
	if len(products) == 0 {
		return nil, nil
	}
	readers, err := newReaders(totals, o, products)
	if err == nil {
		err = stream(ctx, totals, readers)
	}
	if err != nil {
		for _, t := range totals {
			t.spoil(err)
		}
		return nil, err
	}
	contributions := make([]Contribution, len(readers))
	for i, r := range readers {
		contributions[i] = r.account()
		if r.observations > 0 {
			for _, t := range totals {
				t.about.merge(&r.about)
			}
		}
	}
	return contributions, nil
}

// AddBins is [AddProducts] with the observations of each product alone. Its
// warnings go to the totals.
//
// Deprecated: use AddProducts.
func AddBins(
	ctx context.Context, totals []*Total, o Options, products ...*product.Bins,
) (observations []int64, err error) {
	contributions, err := AddProducts(ctx, totals, o, products...)
	for i, c := range contributions {
		observations = append(observations, c.Observations)
		for _, t := range totals {
			for _, text := range c.Warnings {
				t.about.Warn(binsName(products[i]) + ": " + text)
			}
		}
	}
	return observations, err
}

func newReaders(totals []*Total, o Options, products []*product.Bins) ([]*reader, error) {
	readers := make([]*reader, len(products))
	for i, b := range products {
		r, err := newReader(b, o)
		for _, t := range totals {
			if err == nil {
				err = t.about.admit(&r.about)
			}
		}
		readers[i] = r
		for _, earlier := range readers[:i] { // the first may not know its units
			if err == nil {
				err = earlier.about.admit(&r.about)
			}
		}
		if err != nil {
			return nil, &ProductError{i, err}
		}
	}
	return readers, nil
}

// feed passes ranges from a reader's goroutine to the adders, and their memory back.
type feed struct {
	filled, spare chan *binning.Table
	err           error // why filled was closed early
}

// rangesAhead lets a reader go on while its last range is being added.
const rangesAhead = 2

func (f *feed) run(ctx context.Context, r *reader, ranges int) {
	defer close(f.filled)
	for i := range ranges {
		select {
		case <-ctx.Done():
			f.err = ctx.Err()
			return
		case table := <-f.spare:
			f.err = r.read(table, uint32((i+1)*rangeBins))
			if f.err != nil {
				return
			}
			f.filled <- table
		}
	}
}

// stream adds every range of the readers to the totals.
func stream(ctx context.Context, totals []*Total, readers []*reader) error {
	ranges := rangesOf(readers[0].about.grid)
	for _, t := range totals {
		t.flush()
		t.makeSegments(readers[0].about.grid)
	}
	var feeders sync.WaitGroup
	defer feeders.Wait()
	reading, stop := context.WithCancel(ctx)
	defer stop()
	feeds := make([]feed, len(readers))
	for k, r := range readers {
		f := &feeds[k]
		f.filled = make(chan *binning.Table, rangesAhead)
		f.spare = make(chan *binning.Table, rangesAhead)
		for range rangesAhead {
			f.spare <- r.newTable()
		}
		feeders.Go(func() { f.run(reading, r, ranges) })
	}

	var adders sync.WaitGroup
	defer adders.Wait()
	for i := range ranges {
		parts := make([]*binning.Table, len(feeds))
		for k := range feeds {
			parts[k] = <-feeds[k].filled
			if ctx.Err() != nil {
				return ctx.Err()
			} else if parts[k] == nil {
				return &ProductError{k, feeds[k].err}
			}
		}
		adders.Go(func() {
			for _, t := range totals {
				t.spoil(t.addToRange(i, parts...))
			}
			for k, part := range parts {
				feeds[k].spare <- part
			}
		})
	}
	return nil
}
