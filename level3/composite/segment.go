package composite

import (
	"slices"
	"sync"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/memory"
)

// segment is a total's bins within one range of bin numbers, in memory or in its
// temporary file. The zero segment is empty.
type segment struct {
	table *binning.Table // nil if it is empty or in the file
	// The table has taken that many bytes of that budget.
	taken  int64
	budget *memory.Budget
	block  memory.Block
	// shape has no bins, but the grid, sums, rule and parameters of those in the file.
	shape *binning.Table

	bins         int
	observations int64
	graded       bool
}

func segmentOf(table *binning.Table) segment {
	return segment{table: table, bins: table.Len(), observations: table.Observations(), graded: len(table.Quality) > 0}
}

// The columns of a segment, in the order in which they lie in the file. The sum and
// the sum of squares of each parameter follow, and then any quality levels.
const (
	columnBins = iota
	columnNObs
	columnNScenes
	columnFlagsSet
	columnWeights
	columnTimeRec
	firstParamColumn
)

// columnsOf returns the memory of each column, of a table that has them all.
func columnsOf(t *binning.Table) (columns [][]byte) {
	for _, words := range [...][]uint32{t.Bins, t.NObs, t.NScenes, t.FlagsSet} {
		columns = append(columns, bytesOf(words))
	}
	columns = append(columns, bytesOf(t.Weights), bytesOf(t.TimeRec))
	for _, p := range t.Params {
		columns = append(columns, bytesOf(p.Sum), bytesOf(p.SumSquared))
	}
	return append(columns, t.Quality)
}

func bytesOf[T dataset.Number](values []T) []byte { return dataset.ArrayOf(values...).Bytes() }

// bytesBefore returns the bytes that one bin has in the columns before that one.
func bytesBefore(column int) int {
	return 4*min(column, columnWeights) + 8*max(column-columnWeights, 0)
}

// sizeOf returns the bytes of memory that a table takes.
func sizeOf(t *binning.Table) int {
	return cap(t.Bins)*bytesBefore(firstParamColumn+2*len(t.Params)) + cap(t.Quality)
}

// spareTables are for segments that are read from the file, which would otherwise all be garbage.
var spareTables = sync.Pool{New: func() any { return new(binning.Table) }}

// load returns a segment's bins. Those from the file are a copy, to be given to [segment.release] after use.
func (t *Total) load(s *segment) (*binning.Table, error) {
	if s.table != nil {
		return s.table, nil
	}
	n := s.bins
	if n == 0 {
		return &binning.Table{}, nil
	}
	table := spareTables.Get().(*binning.Table)
	table.Grid, table.Sums, table.Keep = s.shape.Grid, s.shape.Sums, s.shape.Keep
	for _, words := range [...]*[]uint32{&table.Bins, &table.NObs, &table.NScenes, &table.FlagsSet} {
		*words = sized(*words, n)
	}
	table.Weights, table.TimeRec = sized(table.Weights, n), sized(table.TimeRec, n)
	table.Params = sized(table.Params, len(s.shape.Params))
	for i, p := range table.Params {
		name := s.shape.Params[i].Name
		table.Params[i] = binning.Param{Name: name, Sum: sized(p.Sum, n), SumSquared: sized(p.SumSquared, n)}
	}
	table.Quality = table.Quality[:0]
	if s.graded {
		table.Quality = sized(table.Quality, n)
	}
	return table, t.spill.Read(s.block, 0, columnsOf(table)...)
}

// release ends the use of what load returned, unless the segment now holds that in memory.
func (s *segment) release(table *binning.Table) {
	if table != s.table {
		spareTables.Put(table)
	}
}

// store makes a table the segment's bins: in memory if the budget allows, and otherwise in
// the file. If that cannot be written, they stay in memory as far as the reserve goes.
func (t *Total) store(s *segment, table *binning.Table) error {
	s.budget.Return(s.taken)
	block := s.block
	*s = segmentOf(table)
	s.block = block
	if s.chargeTo(t.memory.shared()) {
		return nil
	}
	err := t.spill.Write(&s.block, columnsOf(table)...)
	if err != nil && s.chargeTo(t.memory.reserve) {
		return nil
	}
	s.table = nil
	s.shape = &binning.Table{Grid: table.Grid, Sums: table.Sums, Keep: table.Keep}
	for _, p := range table.Params {
		s.shape.Params = append(s.shape.Params, binning.Param{Name: p.Name})
	}
	return err
}

// chargeTo takes the memory of the segment's table from a budget, and reports whether that had enough.
func (s *segment) chargeTo(budget *memory.Budget) bool {
	size := int64(sizeOf(s.table))
	if !budget.Take(size) {
		return false
	}
	s.taken, s.budget = size, budget
	return true
}

// readColumn fills dst from one of a segment's columns, beginning at that offset in bytes.
func readColumn(dst []byte, s *segment, spill *memory.Spill, column, offset int) error {
	if s.table == nil {
		return spill.Read(s.block, int64(s.bins*bytesBefore(column)+offset), dst)
	}
	copy(dst, columnsOf(s.table)[column][offset:])
	return nil
}

// within returns the parts of tables with bins from first up to end.
func within(tables []*binning.Table, first, end uint32) (parts []*binning.Table) {
	for _, t := range tables {
		if n := t.Len(); n > 0 && t.Bins[0] < end && t.Bins[n-1] >= first {
			parts = append(parts, t.Range(first, end))
		}
	}
	return slices.DeleteFunc(parts, isEmpty)
}

func isEmpty(t *binning.Table) bool { return t.Len() == 0 }
