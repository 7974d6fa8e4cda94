package composite

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/base/memory"
)

// Total is a sum of scenes or binned products: bins, as in a [binning.Table], with
// a description of what they hold. It takes 32 bytes for each filled bin and 16 more
// for each parameter. The zero Total is empty, and keeps all in memory; one from
// [Memory.NewTotal] is bounded. It is not safe for concurrent use.
type Total struct {
	about  description
	memory *Memory

	// segments[i] has the bins from i*rangeBins. They change in place.
	segments []segment
	spill    *memory.Spill
	// pending are yet to be added to the segments, in order. They never change.
	pending      []*binning.Table
	pendingBytes int
	// failure is an addition that left the segments part done.
	failure atomic.Pointer[error]
}

const (
	// rangeBins keeps the work on a range in the processor's cache.
	rangeBins = 1 << 15
	// An addition passes over all that is there, so small tables are gathered and
	// added together, up to these limits. A day of two parameters is added at one go.
	maxPendingBytes  = 112 << 20
	maxPendingTables = 256
)

func totalOf(about description, table *binning.Table) *Total {
	return &Total{about: about, pending: []*binning.Table{table}, pendingBytes: sizeOf(table)}
}

// Period returns the days that the total stands for: the period of its parts if
// they have the same, and otherwise one of kind [binning.All] that spans them.
func (t *Total) Period() binning.Period { return t.about.Period }

// Observations returns the number of pixels in the total.
func (t *Total) Observations() (n int64) {
	if t.isRanked() && !t.isOneTable() {
		t.flush() // some may give way to others
	}
	for _, s := range t.segments {
		n += s.observations
	}
	for _, table := range t.pending {
		n += table.Observations()
	}
	return n
}

// Add adds other to t, on all cores. Both can be added to afterwards.
//
// It refuses, and leaves t as it was, if their grids, kinds of sums, parameters,
// units or Keep rules differ. It merges different sensors, with a warning. A count
// that outgrows 32 bits spoils t: this or a later call reports it, and so does every
// call after that.
func (t *Total) Add(other *Total) error {
	if err := t.admit(other); err != nil || other.about.grid == nil {
		return err
	}
	return t.addAdmitted(other)
}

func (t *Total) addAdmitted(other *Total) error {
	if err := other.settle(); err != nil {
		t.spoil(err)
		return err
	}
	if other.segments != nil {
		t.flush()
		t.eachRange(func(i int) error {
			table, err := other.load(&other.segments[i])
			defer other.segments[i].release(table)
			if err != nil {
				return err
			}
			return t.addToRange(i, table)
		})
		return t.err()
	}
	return t.enqueue(other.pending...)
}

// enqueue makes tables pending, which nothing may change afterwards.
func (t *Total) enqueue(tables ...*binning.Table) error {
	for _, table := range tables {
		t.pending = append(t.pending, table)
		t.pendingBytes += sizeOf(table)
	}
	full := t.pendingBytes >= t.memory.maxPending() || len(t.pending) >= maxPendingTables
	// A lone table is copied only to keep within a bound.
	if full && (t.memory != nil || !t.isOneTable()) {
		t.flush()
	}
	return t.err()
}

// Absorb is [Total.Add] for a total that is no longer needed. It gives the same
// bits, but can take over other's memory, and leaves other empty.
func (t *Total) Absorb(other *Total) error {
	wasEmpty := t.about.grid == nil && t.segments == nil
	if err := t.admit(other); err != nil || other.about.grid == nil {
		return err
	}
	defer other.Close()
	// Adding the smaller to the larger saves a tenth of the time of binning a day into one file. The
	// sum of two numbers does not depend on their order, though the choice between equal ranks does.
	if t.memory == other.memory && (wasEmpty || !t.isRanked() && t.Observations() < other.Observations()) {
		t.segments, other.segments = other.segments, t.segments
		t.spill, other.spill = other.spill, t.spill
		t.pending, other.pending = other.pending, t.pending
		t.pendingBytes, other.pendingBytes = other.pendingBytes, t.pendingBytes
	}
	if err := other.settle(); err != nil {
		t.spoil(err)
		return err
	}
	var tables []*binning.Table
	for _, s := range other.list().segments {
		tables = append(tables, s.table)
	}
	if len(t.pending) == 0 || slices.Contains(tables, nil) {
		return t.addAdmitted(other)
	}
	return t.enqueue(tables...) // they join the pass that is due
}

// Close empties the total, gives its memory back to its [Memory] and removes its
// temporary file. The product of a bounded total cannot be read afterwards.
func (t *Total) Close() {
	for _, s := range t.segments {
		s.budget.Return(s.taken)
	}
	t.spill.Close()
	*t = Total{memory: t.memory}
}

// RemoveSparse removes the bins that have fewer observations than that, and
// returns their number. It is for a total to which nothing more will be added.
func (t *Total) RemoveSparse(minObservations int) int {
	if minObservations <= 1 || t.about.grid == nil {
		return 0
	}
	t.flush()
	var removed atomic.Int64
	t.eachRange(func(i int) error {
		table, err := t.load(&t.segments[i])
		defer t.segments[i].release(table)
		if err != nil || isEmpty(table) {
			return err
		}
		isSparse := func(i int) bool { return int64(table.NObs[i]) < int64(minObservations) }
		removed.Add(int64(table.DeleteFunc(isSparse)))
		return t.store(&t.segments[i], table)
	})
	step := fmt.Sprintf("left out the bins of fewer than %d observations", minObservations)
	t.about.History = append(slices.Clip(t.about.History), step)
	return int(removed.Load())
}

// admit takes in the description of a total that is to be added.
func (t *Total) admit(other *Total) error {
	if other == t {
		return errors.New("cannot add a total to itself")
	}
	if err := other.err(); err != nil || other.about.grid == nil {
		return err
	}
	if err := t.about.admit(&other.about); err != nil {
		return err
	}
	t.about.merge(&other.about)
	return nil
}

func (t *Total) isRanked() bool { return t.about.graded || !t.about.keep.IsZero() }

func (t *Total) isOneTable() bool { return t.segments == nil && len(t.pending) == 1 }

// settle leaves the total's bins either all in its segments or in one pending table.
func (t *Total) settle() error {
	if !t.isOneTable() {
		t.flush()
	}
	return t.err()
}

// flush adds the pending tables.
func (t *Total) flush() {
	pending := t.pending
	t.pending, t.pendingBytes = nil, 0
	if len(pending) > 0 {
		t.eachRange(func(i int) error {
			return t.addToRange(i, within(pending, uint32(i*rangeBins), uint32((i+1)*rangeBins))...)
		})
	}
}

func (t *Total) err() error {
	if failure := t.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// spoil records a failure, unless err is nil or there has been one.
func (t *Total) spoil(err error) {
	if err != nil {
		t.failure.CompareAndSwap(nil, &err)
	}
}

func rangesOf(grid *binning.Grid) int { return grid.Bins()/rangeBins + 1 }

func (t *Total) makeSegments(grid *binning.Grid) {
	t.segments = append(t.segments, make([]segment, max(rangesOf(grid)-len(t.segments), 0))...)
	if t.spill == nil {
		t.spill = new(memory.Spill)
	}
}

// eachRange works on every range, on all cores. A failure spoils the total.
func (t *Total) eachRange(work func(i int) error) {
	t.makeSegments(t.about.grid)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range rangesOf(t.about.grid) {
		workers.Go(func() error { return work(i) })
	}
	t.spoil(workers.Wait())
}

// addToRange may be called for different ranges at once.
func (t *Total) addToRange(i int, parts ...*binning.Table) error {
	parts = slices.DeleteFunc(slices.Clone(parts), isEmpty)
	if err := t.err(); err != nil || len(parts) == 0 {
		return err
	}
	s := &t.segments[i]
	table, err := t.load(s)
	defer s.release(table)
	if err != nil {
		return err
	}
	if err := table.Add(parts...); err != nil {
		return err
	}
	return t.store(s, table)
}
