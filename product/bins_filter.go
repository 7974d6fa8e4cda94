package product

import (
	"slices"
	"sort"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Filter returns a product of only some of the bins. drop is shown the list a
// run at a time, from the index start, and sets dst to whether each is left out.
// The new product has no Source, which would still hold them all.
func (b *Bins) Filter(drop func(dst []bool, start int) error) (*Bins, error) {
	var kept keptRuns
	dropped := make([]bool, min(stripLen, b.Len()))
	for start := 0; start < b.Len(); start += stripLen {
		dropped = dropped[:min(stripLen, b.Len()-start)]
		if err := drop(dropped, start); err != nil {
			return nil, err
		}
		for i, gone := range dropped {
			if !gone {
				kept.add(start + i)
			}
		}
	}
	c := *b
	c.Source, c.Origins = nil, nil
	for _, v := range []**dataset.Variable{
		&c.Number, &c.NObs, &c.NScenes, &c.Weights, &c.TimeRec, &c.FlagsSet, &c.Quality,
	} {
		*v = kept.of(*v)
	}
	c.Fields = slices.Clone(b.Fields)
	for i, f := range b.Fields {
		own := *f
		own.Sum, own.SumSquared = kept.of(f.Sum), kept.of(f.SumSquared)
		c.Fields[i] = &own
	}
	return &c, nil
}

// keptRuns lists runs of elements that follow each other, in order.
type keptRuns []keptRun

// keptRun is n elements from the index from of the whole list, and to of the new one.
type keptRun struct{ from, to, n int }

func (k keptRuns) len() int {
	if len(k) == 0 {
		return 0
	}
	return k[len(k)-1].to + k[len(k)-1].n
}

func (k *keptRuns) add(index int) {
	if last := len(*k) - 1; last >= 0 && (*k)[last].from+(*k)[last].n == index {
		(*k)[last].n++
		return
	}
	*k = append(*k, keptRun{index, k.len(), 1})
}

// of returns a view of the kept elements of v, or nil if v is nil.
func (k keptRuns) of(v *dataset.Variable) *dataset.Variable {
	if v == nil {
		return nil
	}
	view := v.Clone()
	view.Dims = []dataset.Dim{{Name: v.Dims[0].Name, Len: k.len()}}
	view.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
		return k.read(dst, v, s.Start[0], s.Count[0])
	})
	return view
}

// read reads v a block at a time, since the runs can be as short as one element.
func (k keptRuns) read(dst dataset.Array, v *dataset.Variable, start, count int) error {
	buffer := scratch.Get[byte](stripLen * v.Type.Size())
	defer buffer.Release()
	block := dataset.ArrayOver(v.Type, buffer.Values)
	low, high := 0, 0 // the elements of v that are in the block
	next := sort.Search(len(k), func(i int) bool { return k[i].to+k[i].n > start })
	for done := 0; done < count; {
		run := k[next]
		from := run.from + start + done - run.to
		if from >= high {
			low, high = from, min(from+min(stripLen, 64*count), v.Len())
			if err := v.ReadSlab(block.Slice(0, high-low), dataset.Span(low, high-low)); err != nil {
				return err
			}
		}
		n := min(run.from+run.n-from, high-from, count-done)
		dataset.Copy(dst.Slice(done, done+n), block.Slice(from-low, from-low+n))
		done += n
		if from+n == run.from+run.n {
			next++
		}
	}
	return nil
}
