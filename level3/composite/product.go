package composite

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/memory"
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
	if err := t.settle(); err != nil {
		return nil, err
	}
	l := t.list()
	if len(l.segments) == 0 {
		return nil, ErrEmpty
	}
	d := &t.about
	b := &product.Bins{
		Info:    d.Info,
		Grid:    d.grid,
		Sums:    d.sums,
		Keep:    d.keep,
		Number:  l.column("bin_num", dataset.Uint32, columnBins),
		NObs:    l.column("nobs", dataset.Uint32, columnNObs),
		NScenes: l.column("nscenes", dataset.Uint32, columnNScenes),
		Weights: l.column("weights", dataset.Float64, columnWeights),
	}
	if d.hasTimes {
		b.TimeRec = l.column("time_rec", dataset.Float64, columnTimeRec)
		b.TimeIsSum = true
	}
	if d.hasFlags {
		b.FlagsSet = l.column("flags_set", dataset.Uint32, columnFlagsSet)
		b.FlagSet = d.flagSet
	}
	for i, p := range d.params {
		b.Fields = append(b.Fields, &product.BinField{
			Parameter:  p,
			Sum:        l.column(p.Name+"_sum", dataset.Float64, firstParamColumn+2*i),
			SumSquared: l.column(p.Name+"_sum_squared", dataset.Float64, firstParamColumn+2*i+1),
		})
	}
	if d.graded {
		b.Quality = l.column("qual_l3", dataset.Uint8, firstParamColumn+2*len(d.params))
	}
	return b, nil
}

// list is the segments that have bins, laid end to end.
type list struct {
	segments []segment
	ends     []int // the number of bins up to the end of each segment
	spill    *memory.Spill
}

func (t *Total) list() list {
	segments := t.segments
	if t.isOneTable() {
		segments = []segment{segmentOf(t.pending[0])}
	}
	l := list{spill: t.spill}
	n := 0
	for _, s := range segments {
		if s.bins > 0 {
			n += s.bins
			l.segments = append(l.segments, s)
			l.ends = append(l.ends, n)
		}
	}
	return l
}

func (l list) column(name string, t dataset.Type, column int) *dataset.Variable {
	read := func(dst dataset.Array, slab dataset.Slab) error {
		rest := dst.Bytes()
		at := slab.Start[0]
		for i, _ := slices.BinarySearch(l.ends, at+1); len(rest) > 0; i++ {
			s := &l.segments[i]
			n := min(len(rest)/t.Size(), l.ends[i]-at)
			part := rest[:n*t.Size()]
			offset := (s.bins - (l.ends[i] - at)) * t.Size()
			if isQuality := t == dataset.Uint8; isQuality && !s.graded {
				copy(part, slices.Repeat([]uint8{binning.Ungraded}, n))
			} else if err := readColumn(part, s, l.spill, column, offset); err != nil {
				return err
			}
			rest = rest[len(part):]
			at += n
		}
		return nil
	}
	dims := []dataset.Dim{{Name: "bin", Len: l.ends[len(l.ends)-1]}}
	return &dataset.Variable{Name: name, Type: t, Dims: dims, Source: dataset.SourceFunc(read)}
}
