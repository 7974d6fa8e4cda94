package binning

import (
	"errors"
	"fmt"
	"slices"
)

// TimeEpoch is 1993-01-01 00:00 UTC in Unix seconds, the origin of [Table.TimeRec].
const TimeEpoch = 725846400

// Table holds filled bins in columns of equal length. A scene with n pixels in
// a bin has the weight sqrt(n) there, so that one well-sampled scene does not
// drown the others. Every column but Bins, FlagsSet and Quality is a sum over scenes.
//
// The zero Table is empty, and takes its grid, kind of sums, rule and parameters
// from the first table added to it.
type Table struct {
	Grid *Grid
	Sums Sums
	Keep Keep // the rule by which tables are added to this one

	Bins    []uint32  // bin numbers, strictly ascending
	NObs    []uint32  // pixels
	NScenes []uint32  // scenes
	Weights []float64 // sqrt(n) for each scene
	Params  []Param

	// TimeRec is the sum, unweighted, of every pixel's time in seconds since
	// [TimeEpoch], so TimeRec/NObs is the mean time of observation. That is
	// the time_rec of NASA's published netCDF files, except that leap seconds
	// are not counted: at most 10 s, where NASA's float32 resolves 32 s or more.
	//
	// Leave it nil for a file that has no such sum: NASDA's and NASA's HDF4
	// files hold 16 bits of another meaning, and l2bin V2026.2 writes 0.
	// [Table.Add] then makes it NaN in the bins that the file fills.
	TimeRec []float64

	// FlagsSet is the OR of the pixels' flag words. Nil stands for all 0.
	FlagsSet []uint32

	// Quality is the level of each bin's observations, 0 for the best. Nil stands
	// for all [Ungraded].
	Quality []uint8
}

// Param is one parameter's columns. Below, x is a pixel's value, or its natural
// logarithm for [Log] sums. [Sums.Mean] and [Deviation] give the statistics.
type Param struct {
	Name       string
	Sum        []float64 // sum(x)/sqrt(n) for each scene
	SumSquared []float64 // sum(x*x)/sqrt(n) for each scene
}

// Len returns the number of filled bins.
func (t *Table) Len() int { return len(t.Bins) }

// Observations returns the number of pixels in all bins.
func (t *Table) Observations() int64 {
	var total int64
	for _, n := range t.NObs {
		total += int64(n)
	}
	return total
}

// Range returns the bins numbered from first up to, but not including, end. The
// result shares t's memory. t must be one that [Table.Check] accepts.
func (t *Table) Range(first, end uint32) *Table {
	i, _ := slices.BinarySearch(t.Bins, first)
	j, _ := slices.BinarySearch(t.Bins, max(first, end))
	view := *t
	view.Params = slices.Clone(t.Params)
	view.eachColumn(
		func(c []uint32) []uint32 { return section(c, i, j) },
		func(c []float64) []float64 { return section(c, i, j) })
	view.Quality = section(t.Quality, i, j)
	return &view
}

func section[T number](column []T, i, j int) []T {
	if len(column) == 0 {
		return nil
	}
	return column[i:j:j]
}

// DeleteFunc removes the bins for whose index del returns true, and returns their
// number. The table does not change until del has seen every index.
func (t *Table) DeleteFunc(del func(i int) bool) (deleted int) {
	kept := make([]uint32, 0, t.Len())
	for i := range t.Len() {
		if !del(i) {
			kept = append(kept, uint32(i))
		}
	}
	deleted = t.Len() - len(kept)
	if deleted > 0 {
		t.eachColumn(
			func(c []uint32) []uint32 { return gather(c, kept) },
			func(c []float64) []float64 { return gather(c, kept) })
		t.Quality = gather(t.Quality, kept)
	}
	return deleted
}

// gather keeps the values at ascending indices, in place.
func gather[T number](column []T, indices []uint32) []T {
	if len(column) == 0 {
		return column
	}
	for i, at := range indices {
		column[i] = column[at]
	}
	return column[:len(indices)]
}

// Reset removes every bin. The table keeps its grid, kind of sums and
// parameters, and its memory for the next [Table.Add].
func (t *Table) Reset() {
	t.eachColumn(
		func(c []uint32) []uint32 { return c[:0] },
		func(c []float64) []float64 { return c[:0] })
	t.Quality = t.Quality[:0]
}

type number interface{ uint8 | uint32 | float64 }

// eachColumn replaces every column but Quality by what the function for its type makes of it.
func (t *Table) eachColumn(integers func([]uint32) []uint32, floats func([]float64) []float64) {
	for _, column := range [...]*[]uint32{&t.Bins, &t.NObs, &t.NScenes, &t.FlagsSet} {
		*column = integers(*column)
	}
	t.Weights, t.TimeRec = floats(t.Weights), floats(t.TimeRec)
	for i := range t.Params {
		p := &t.Params[i]
		p.Sum, p.SumSquared = floats(p.Sum), floats(p.SumSquared)
	}
}

// Check returns an error unless the table has a grid, its columns are of one
// length, and its bin numbers ascend within the grid.
func (t *Table) Check() error {
	if t.Grid == nil {
		return errors.New("the table of bins has no grid")
	}
	if err := t.checkLengths(); err != nil {
		return err
	}
	previous, last := uint32(0), uint32(t.Grid.Bins())
	for _, bin := range t.Bins {
		if bin == 0 || bin > last {
			return fmt.Errorf("bin %d is not on the grid of %d rows, whose bins are 1 to %d", bin, t.Grid.Rows(), last)
		}
		if bin <= previous {
			return fmt.Errorf("bin %d follows bin %d, but bin numbers must ascend", bin, previous)
		}
		previous = bin
	}
	return nil
}

func (t *Table) checkLengths() (err error) {
	check := func(name, suffix string, length int, optional bool) {
		if err == nil && length != t.Len() && (length > 0 || !optional) {
			err = fmt.Errorf("column %q has %d values for %d bins", name+suffix, length, t.Len())
		}
	}
	check("nobs", "", len(t.NObs), false)
	check("nscenes", "", len(t.NScenes), false)
	check("weights", "", len(t.Weights), false)
	check("time_rec", "", len(t.TimeRec), true)
	check("flags_set", "", len(t.FlagsSet), true)
	check("qual_l3", "", len(t.Quality), true)
	for _, p := range t.Params {
		check(p.Name, "_sum", len(p.Sum), false)
		check(p.Name, "_sum_squared", len(p.SumSquared), false)
	}
	return err
}

func (t *Table) paramNames() []string {
	names := make([]string, len(t.Params))
	for i, p := range t.Params {
		names[i] = p.Name
	}
	return names
}

func emptyTable(grid *Grid, sums Sums, params []string) *Table {
	t := &Table{Grid: grid, Sums: sums, Params: make([]Param, len(params))}
	for i, name := range params {
		t.Params[i].Name = name
	}
	return t
}
