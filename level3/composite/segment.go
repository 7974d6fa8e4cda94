package composite

import (
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/memory"
)

// segment is a total's bins within one range of bin numbers, in memory or in its
// temporary file. The zero segment is empty.
type segment struct {
	table *binning.Table // nil if it is empty or in the file
	taken int64          // of the budget, for the table
	block memory.Block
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

// load returns a segment's bins. Those from the file are a copy.
func (t *Total) load(s *segment) (*binning.Table, error) {
	if s.table != nil {
		return s.table, nil
	}
	n := s.bins
	table := &binning.Table{}
	if n == 0 {
		return table, nil
	}
	table.Grid, table.Sums, table.Keep = s.shape.Grid, s.shape.Sums, s.shape.Keep
	for _, words := range [...]*[]uint32{&table.Bins, &table.NObs, &table.NScenes, &table.FlagsSet} {
		*words = make([]uint32, n)
	}
	table.Weights, table.TimeRec = make([]float64, n), make([]float64, n)
	for _, p := range s.shape.Params {
		param := binning.Param{Name: p.Name, Sum: make([]float64, n), SumSquared: make([]float64, n)}
		table.Params = append(table.Params, param)
	}
	if s.graded {
		table.Quality = make([]uint8, n)
	}
	return table, t.spill.Read(s.block, 0, columnsOf(table)...)
}

// store makes a table the segment's bins: in memory if the budget allows, and otherwise in the file.
func (t *Total) store(s *segment, table *binning.Table) error {
	budget := t.memory.shared()
	budget.Return(s.taken)
	block := s.block
	*s = segmentOf(table)
	s.block = block
	if size := int64(sizeOf(table)); budget.Take(size) {
		s.taken = size
		return nil
	}
	s.table = nil
	s.shape = &binning.Table{Grid: table.Grid, Sums: table.Sums, Keep: table.Keep}
	for _, p := range table.Params {
		s.shape.Params = append(s.shape.Params, binning.Param{Name: p.Name})
	}
	return t.spill.Write(&s.block, columnsOf(table)...)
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
