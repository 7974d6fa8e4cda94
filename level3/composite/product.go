package composite

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// ErrEmpty is the failure to make a product of no observation.
var ErrEmpty = errors.New("no observation falls in any bin")

// Product returns the total as a binned product. That shares the total's
// memory, and must not be read after anything more is added.
//
// It has TimeRec only if every part had sums of times, FlagsSet only if every
// part had the same flags, and Quality if any part had quality levels.
func (t *Total) Product() (*product.Bins, error) {
	tables, err := t.tables()
	if err != nil {
		return nil, err
	}
	if len(tables) == 0 {
		return nil, ErrEmpty
	}
	l := newList(tables)
	d := &t.about
	b := &product.Bins{
		Info:    d.Info,
		Grid:    d.grid,
		Sums:    d.sums,
		Keep:    d.keep,
		Number:  column(l, "bin_num", func(t *binning.Table) []uint32 { return t.Bins }),
		NObs:    column(l, "nobs", func(t *binning.Table) []uint32 { return t.NObs }),
		NScenes: column(l, "nscenes", func(t *binning.Table) []uint32 { return t.NScenes }),
		Weights: column(l, "weights", func(t *binning.Table) []float64 { return t.Weights }),
	}
	if d.hasTimes {
		b.TimeRec = column(l, "time_rec", func(t *binning.Table) []float64 { return t.TimeRec })
		b.TimeIsSum = true
	}
	if d.hasFlags {
		b.FlagsSet = column(l, "flags_set", func(t *binning.Table) []uint32 { return t.FlagsSet })
		b.FlagSet = d.flagSet
	}
	if d.graded {
		b.Quality = column(l, "qual_l3", levelsOf)
	}
	for i, p := range d.params {
		sums := func(t *binning.Table) []float64 { return t.Params[i].Sum }
		squares := func(t *binning.Table) []float64 { return t.Params[i].SumSquared }
		b.Fields = append(b.Fields, &product.BinField{
			Parameter:  p,
			Sum:        column(l, p.Name+"_sum", sums),
			SumSquared: column(l, p.Name+"_sum_squared", squares),
		})
	}
	return b, nil
}

func levelsOf(t *binning.Table) []uint8 {
	if len(t.Quality) == 0 {
		return slices.Repeat([]uint8{binning.Ungraded}, t.Len())
	}
	return t.Quality
}

// list is tables laid end to end.
type list struct {
	tables []*binning.Table
	ends   []int // the number of bins up to the end of each table
}

func newList(tables []*binning.Table) list {
	l := list{tables: tables}
	n := 0
	for _, t := range tables {
		n += t.Len()
		l.ends = append(l.ends, n)
	}
	return l
}

func column[T uint8 | uint32 | float64](l list, name string, of func(*binning.Table) []T) *dataset.Variable {
	dims := []dataset.Dim{{Name: "bin", Len: l.ends[len(l.ends)-1]}}
	return dataset.Compute(name, dims, func(dst []T, s dataset.Slab) error {
		at := s.Start[0]
		for i, _ := slices.BinarySearch(l.ends, at+1); len(dst) > 0; i++ {
			values := of(l.tables[i])
			n := copy(dst, values[len(values)-(l.ends[i]-at):])
			dst = dst[n:]
			at += n
		}
		return nil
	})
}
