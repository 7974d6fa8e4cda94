package composite

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/binning"
)

// Total is a sum of scenes or binned products, in memory: 32 bytes for each
// filled bin and 16 more for each parameter. The zero Total is empty. It is not
// safe for concurrent use.
type Total struct {
	about description

	// ranges[i] has the bins from i*rangeBins, or is nil. They change in place.
	ranges []*binning.Table
	// pending are yet to be added to ranges, in order. They never change.
	pending      []*binning.Table
	pendingBytes int
	// failure is an addition that left the ranges part done.
	failure atomic.Pointer[error]
}

const (
	// rangeBins keeps the work on a range in the processor's cache.
	rangeBins = 1 << 15
	// An addition passes over all that is there, so small tables are gathered
	// and added together, up to these limits. A day of two parameters is added at one go.
	maxPendingBytes  = 112 << 20
	maxPendingTables = 256
)

func totalOf(about description, table *binning.Table) *Total {
	return &Total{about: about, pending: []*binning.Table{table}, pendingBytes: bytesOf(table)}
}

func bytesOf(t *binning.Table) int { return t.Len() * (32 + 16*len(t.Params)) }

// Period returns the days that the total stands for: the period of its parts if
// they have the same, and otherwise one of kind [binning.All] that spans them.
func (t *Total) Period() binning.Period { return t.about.Period }

// Observations returns the number of pixels in the total.
func (t *Total) Observations() (n int64) {
	for _, tables := range [...][]*binning.Table{t.ranges, t.pending} {
		for _, table := range tables {
			if table != nil {
				n += table.Observations()
			}
		}
	}
	return n
}

// Add adds other to t, on all cores. Both can be added to afterwards.
//
// It refuses, and leaves t as it was, if their grids, kinds of sums, parameters,
// units or Keep rules differ. It merges different sensors, with a warning.
// A count that outgrows 32 bits spoils t: this or a later call
// reports it, and so does every call after that.
func (t *Total) Add(other *Total) error {
	tables, err := t.admit(other)
	if err != nil {
		return err
	}
	for _, table := range tables {
		t.pending = append(t.pending, table)
		t.pendingBytes += bytesOf(table)
	}
	// Other's ranges cannot wait, as they may change. A lone table need never be copied.
	full := t.pendingBytes >= maxPendingBytes || len(t.pending) >= maxPendingTables
	if other.ranges != nil || full && !t.isOneTable() {
		t.flush()
	}
	return t.err()
}

// Absorb is [Total.Add] for a total that is no longer needed. It gives the same
// bits, but can take over other's memory, and leaves other empty.
func (t *Total) Absorb(other *Total) error {
	if _, err := other.tables(); err != nil {
		return err
	}
	if other.ranges == nil || other.about.grid == nil {
		err := t.Add(other)
		if err == nil {
			*other = Total{}
		}
		return err
	}
	if _, err := t.admit(other); err != nil {
		return err
	}
	t.flush()
	t.eachRange(func(i int) []*binning.Table {
		// Addition commutes, so the smaller can go into the larger. Keeping an extreme does not, in a tie.
		ours, theirs := t.ranges[i], other.ranges[i]
		if ours == nil || theirs != nil && theirs.Len() > ours.Len() && t.about.keep.IsZero() {
			t.ranges[i], theirs = theirs, ours
		}
		if theirs == nil {
			return nil
		}
		return []*binning.Table{theirs}
	})
	*other = Total{}
	return t.err()
}

// RemoveSparse removes the bins that have fewer observations than that, and
// returns their number. It is for a total to which nothing more will be added.
func (t *Total) RemoveSparse(minObservations int) (removed int) {
	if minObservations <= 1 {
		return 0
	}
	t.flush()
	for _, table := range t.ranges {
		if table != nil {
			removed += table.DeleteFunc(func(i int) bool { return int64(table.NObs[i]) < int64(minObservations) })
		}
	}
	step := fmt.Sprintf("left out the bins of fewer than %d observations", minObservations)
	t.about.History = append(slices.Clip(t.about.History), step)
	return removed
}

// admit takes in other's description, and returns its tables.
func (t *Total) admit(other *Total) ([]*binning.Table, error) {
	if other == t {
		return nil, errors.New("cannot add a total to itself")
	}
	tables, err := other.tables()
	if err != nil || other.about.grid == nil {
		return nil, err
	}
	if err := t.about.admit(&other.about); err != nil {
		return nil, err
	}
	t.about.merge(&other.about)
	return tables, nil
}

func (t *Total) isOneTable() bool { return t.ranges == nil && len(t.pending) == 1 }

// tables returns all the bins, ascending, in tables that are not empty.
func (t *Total) tables() (filled []*binning.Table, err error) {
	if !t.isOneTable() {
		t.flush()
	}
	for _, tables := range [...][]*binning.Table{t.ranges, t.pending} {
		for _, table := range tables {
			if table != nil && table.Len() > 0 {
				filled = append(filled, table)
			}
		}
	}
	return filled, t.err()
}

// flush adds the pending tables.
func (t *Total) flush() {
	pending := t.pending
	t.pending, t.pendingBytes = nil, 0
	if len(pending) > 0 {
		t.eachRange(func(i int) []*binning.Table {
			return within(pending, uint32(i*rangeBins), uint32((i+1)*rangeBins))
		})
	}
}

func (t *Total) err() error {
	if failure := t.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (t *Total) spoil(err error) { t.failure.CompareAndSwap(nil, &err) }

func rangesOf(grid *binning.Grid) int { return grid.Bins()/rangeBins + 1 }

func (t *Total) makeRanges(n int) {
	t.ranges = append(t.ranges, make([]*binning.Table, max(n-len(t.ranges), 0))...)
}

// eachRange adds to each range the tables that partsOf gives for it.
func (t *Total) eachRange(partsOf func(i int) []*binning.Table) {
	n := rangesOf(t.about.grid)
	t.makeRanges(n)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		if parts := partsOf(i); len(parts) > 0 {
			workers.Go(func() error {
				t.addToRange(i, parts)
				return nil
			})
		}
	}
	_ = workers.Wait() // a failure spoils the total
}

// addToRange may be called for different ranges at once.
func (t *Total) addToRange(i int, parts []*binning.Table) {
	if t.err() != nil || !slices.ContainsFunc(parts, func(part *binning.Table) bool { return part.Len() > 0 }) {
		return
	}
	if t.ranges[i] == nil {
		t.ranges[i] = new(binning.Table)
	}
	if err := t.ranges[i].Add(parts...); err != nil {
		t.spoil(err)
	}
}

// within returns the parts of tables with bins from first up to end.
func within(tables []*binning.Table, first, end uint32) (parts []*binning.Table) {
	for _, t := range tables {
		if n := t.Len(); n > 0 && t.Bins[0] < end && t.Bins[n-1] >= first {
			if part := t.Range(first, end); part.Len() > 0 {
				parts = append(parts, part)
			}
		}
	}
	return parts
}
