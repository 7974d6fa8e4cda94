package inwater

import (
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

func (d *derivation) bins(from *product.Bins) (*product.Bins, error) {
	if err := from.Check(); err != nil {
		return nil, err
	}
	means := make([]*dataset.Variable, len(from.Fields))
	for i, f := range from.Fields {
		means[i] = from.Mean(f)
	}
	values := make([]*dataset.Variable, len(d.chosen))
	for i, f := range d.chosen {
		values[i] = d.variable(f, means)
	}
	kept, err := withValues(values)
	if err != nil {
		return nil, err
	}
	b := &product.Bins{
		Info:      d.describe(&from.Info, "bin means"),
		Grid:      from.Grid,
		Sums:      binning.Linear,
		Keep:      from.Keep,
		Number:    pick(from.Number, kept),
		NObs:      pick(from.NObs, kept),
		NScenes:   pick(from.NScenes, kept),
		Weights:   pick(from.Weights, kept),
		TimeRec:   pick(from.TimeRec, kept),
		FlagsSet:  pick(from.FlagsSet, kept),
		Quality:   pick(from.Quality, kept),
		TimeIsSum: from.TimeIsSum,
		FlagSet:   from.FlagSet,
	}
	b.Assume("Each bin's sums are those of its one derived value, so its standard deviation means nothing.")
	if lost := from.Len() - len(kept); lost > 0 {
		b.Warn(fmt.Sprintf("%d of the %d bins are left out, as a formula does not hold for their means", lost, from.Len()))
	}
	for i, f := range d.chosen {
		value := pick(values[i], kept)
		b.Fields = append(b.Fields, &product.BinField{
			Parameter:  f.Parameter,
			Sum:        weighted(f.Name+"_sum", value, b.Weights, 1),
			SumSquared: weighted(f.Name+"_sum_squared", value, b.Weights, 2),
		})
	}
	return b, nil
}

// withValues returns the indices at which every variable has a value.
func withValues(variables []*dataset.Variable) ([]int32, error) {
	const step = 1 << 15
	kept := make([]int32, 0, variables[0].Len())
	values := make([]float32, step)
	for slab := range variables[0].Slabs(step) {
		failed := make([]bool, slab.Len())
		for _, v := range variables {
			if err := dataset.Read(values, v, slab); err != nil {
				return nil, err
			}
			for i := range failed {
				failed[i] = failed[i] || values[i] != values[i]
			}
		}
		for i := range failed {
			if !failed[i] {
				kept = append(kept, int32(slab.Start[0]+i))
			}
		}
	}
	return kept, nil
}

// pick returns the elements of a list at ascending indices, or nil for no list.
func pick(list *dataset.Variable, indices []int32) *dataset.Variable {
	if list == nil {
		return nil
	}
	size := list.Type.Size()
	read := func(dst dataset.Array, slab dataset.Slab) error {
		wanted := indices[slab.Start[0]:][:slab.Len()]
		first := int(wanted[0])
		span := dataset.Span(first, int(wanted[len(wanted)-1])-first+1)
		buffer := scratch.Get[byte](span.Len() * size)
		defer buffer.Release()
		if err := list.ReadSlab(dataset.ArrayOver(list.Type, buffer.Values), span); err != nil {
			return err
		}
		for i, index := range wanted {
			copy(dst.Bytes()[i*size:][:size], buffer.Values[(int(index)-first)*size:])
		}
		return nil
	}
	dims := []dataset.Dim{{Name: list.Dims[0].Name, Len: len(indices)}}
	return &dataset.Variable{Name: list.Name, Type: list.Type, Dims: dims, Source: dataset.SourceFunc(read)}
}

// weighted returns the weights times a power of the values.
func weighted(name string, values, weights *dataset.Variable, power int) *dataset.Variable {
	return dataset.Compute(name, values.Dims, func(dst []float32, slab dataset.Slab) error {
		x := scratch.Get[float32](len(dst))
		defer x.Release()
		err := errors.Join(dataset.Read(x.Values, values, slab), dataset.Read(dst, weights, slab))
		for range power {
			for i := range dst {
				dst[i] *= x.Values[i]
			}
		}
		return err
	})
}
