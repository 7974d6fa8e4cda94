package binning

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Add adds tables to t, bin by bin and in the order given. They are only read,
// and must not share memory with t. Afterwards t has every column, but Quality
// only if some table has.
//
// In each bin, only the tables of the best quality level are added. If t has a
// [Keep] rule, the bin becomes a copy of that one among them whose mean of the
// rule's parameter is the most extreme.
//
// Floating-point addition is not associative, so equal bits need an equal
// order: add scenes to their day in a fixed order, and days to every longer
// period by date. Nothing else changes a bit of the result, neither how the
// tables are spread over calls nor how the bins are cut into ranges. Each call
// passes over all of t, so one call with many tables is faster than many calls.
//
// Add refuses, and leaves t as it was, if a table fails [Table.Check], if the
// grids, kinds of sums or parameters (and their order) differ, if the kind of
// sums is unknown, or if a count would not fit 32 bits.
func (t *Table) Add(tables ...*Table) error {
	if len(tables) == 0 {
		return nil
	}
	if slices.Contains(tables, t) {
		return errors.New("cannot add a table of bins to itself")
	}
	total := t
	if t.Grid == nil && t.Len() == 0 {
		total = emptyTable(tables[0].Grid, tables[0].Sums, tables[0].paramNames())
		total.Keep = cmp.Or(t.Keep, tables[0].Keep)
	}
	key, err := total.Keep.indexIn(total.paramNames())
	if err != nil {
		return err
	}
	all := append([]*Table{total}, tables...)
	entries := 0
	for _, table := range all {
		if err := total.admit(table); err != nil {
			return err
		}
		entries += table.Len()
	}

	buffer := scratch.Get[uint32](entries + min(entries, total.Grid.Bins()))
	defer buffer.Release()
	bins, places := unite(all, buffer.Values[:entries], buffer.Values[entries:entries])
	if err := errors.Join(
		checkCounts("observations", all, bins, places, func(t *Table) []uint32 { return t.NObs }),
		checkCounts("scenes", all, bins, places, func(t *Table) []uint32 { return t.NScenes }),
	); err != nil {
		return err
	}

	graded := slices.ContainsFunc(all, func(table *Table) bool { return len(table.Quality) > 0 })
	total.widen(bins, places[0], graded)
	for i, table := range tables {
		if graded || key >= 0 {
			total.addRankedAt(places[i+1], table, key)
		} else {
			total.addAt(places[i+1], table)
		}
	}
	*t = *total
	return nil
}

// admit returns why other cannot be added to t, if it cannot.
func (t *Table) admit(other *Table) error {
	if err := other.Check(); err != nil {
		return err
	}
	switch {
	case other.Grid.Rows() != t.Grid.Rows():
		return fmt.Errorf("cannot add bins of a %d-row grid to those of a %d-row grid",
			other.Grid.Rows(), t.Grid.Rows())
	case other.Sums != Linear && other.Sums != Log:
		return errors.New("cannot add bins without knowing whether their sums are linear or log")
	case other.Sums != t.Sums:
		return fmt.Errorf("cannot add %v sums to %v sums", other.Sums, t.Sums)
	case !slices.EqualFunc(other.Params, t.Params, func(a, b Param) bool { return a.Name == b.Name }):
		return fmt.Errorf("cannot add bins of %q to bins of %q", other.paramNames(), t.paramNames())
	}
	return nil
}

// checkCounts returns an error if a column of counts would overflow.
func checkCounts(what string, tables []*Table, bins []uint32, places [][]uint32, column func(*Table) []uint32) error {
	var bound uint64
	for _, t := range tables {
		bound += uint64(orOf(column(t)))
	}
	if bound <= math.MaxUint32 {
		return nil
	}
	totals := make([]uint64, len(bins))
	for k, t := range tables {
		for i, n := range column(t) {
			place := places[k][i]
			totals[place] += uint64(n)
			if totals[place] > math.MaxUint32 {
				return fmt.Errorf(
					"bin %d would hold more than %d %s: use a finer grid or a shorter period",
					bins[place], uint32(math.MaxUint32), what,
				)
			}
		}
	}
	return nil
}

// orOf returns the OR of the words, which is at least their maximum and quicker to find.
func orOf(words []uint32) (or uint32) {
	for ; len(words) >= 4; words = words[4:] {
		or |= words[0] | words[1] | words[2] | words[3]
	}
	for _, word := range words {
		or |= word
	}
	return or
}

// widen makes room for bins, which include t's own at the places given.
func (t *Table) widen(bins, places []uint32, graded bool) {
	if graded {
		if len(t.Quality) == 0 {
			t.Quality = slices.Repeat([]uint8{Ungraded}, t.Len())
		}
		t.Quality = spread(t.Quality, places, len(bins))
	}
	timeless := len(t.TimeRec) == 0
	t.eachColumn(
		func(c []uint32) []uint32 { return spread(c, places, len(bins)) },
		func(c []float64) []float64 { return spread(c, places, len(bins)) })
	copy(t.Bins, bins)
	if timeless {
		t.forgetTimes(places)
	}
}

// spread returns a column of n values, with column[i] at places[i] and 0
// elsewhere. It works in place if it can.
func spread[T number](column []T, places []uint32, n int) []T {
	if len(column) == n {
		return column
	}
	if cap(column) < n {
		// A table that grows is likely to grow again.
		wider := make([]T, n, n+max(n/16, len(column)/8))
		for i, v := range column {
			wider[places[i]] = v
		}
		return wider
	}
	wider := column[:n]
	clear(wider[len(column):])
	for i, v := range slices.Backward(column) {
		wider[i] = 0
		wider[places[i]] = v
	}
	return wider
}

func (t *Table) addAt(places []uint32, other *Table) {
	addPair(t.NObs, t.NScenes, places, other.NObs, other.NScenes)
	for i, p := range other.Params {
		addPair(t.Params[i].Sum, t.Params[i].SumSquared, places, p.Sum, p.SumSquared)
	}
	if len(other.TimeRec) > 0 {
		addPair(t.Weights, t.TimeRec, places, other.Weights, other.TimeRec)
	} else {
		for i, place := range places {
			t.Weights[place] += other.Weights[i]
		}
		t.forgetTimes(places)
	}
	flagsSet := t.FlagsSet
	for i, word := range other.FlagsSet {
		flagsSet[places[i]] |= word
	}
}

// addPair adds two columns in one pass, which shares the work of finding each place.
//
//go:noinline
func addPair[T number](a, b []T, places []uint32, fromA, fromB []T) {
	b, fromA, fromB = b[:len(a)], fromA[:len(places)], fromB[:len(places)]
	for i, place := range places {
		a[place] += fromA[i]
		b[place] += fromB[i]
	}
}

func (t *Table) forgetTimes(places []uint32) {
	for _, place := range places {
		t.TimeRec[place] = math.NaN()
	}
}
