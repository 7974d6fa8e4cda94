package cf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

func readBins(info product.Info) (*product.Bins, error) {
	root := info.Source
	rows, _ := root.Attrs.Int("seagrid_rows")
	grid, err := binning.NewGrid(rows)
	if err != nil {
		return nil, fmt.Errorf("attribute seagrid_rows: %w", err)
	}
	if clock := root.Variable("time"); clock != nil && clock.Len() == 1 {
		steps, err := readSteps(info, 1)
		if err != nil {
			return nil, err
		}
		info = steps[0]
	}
	b := &product.Bins{
		Info:    info,
		Grid:    grid,
		Absent:  strings.Fields(root.Attrs.Text("absent_parameters")),
		Origins: map[*dataset.Variable]*dataset.Variable{},
	}
	if b.TimeOfDay == "" && (b.Suite == "NSST" || b.Suite == "SST4") {
		b.TimeOfDay = product.Nighttime // which the first release did not record
	}
	b.Sums, _ = binning.ParseSums(root.Attrs.Text("sums"))
	b.Keep, _ = binning.ParseKeep(root.Attrs.Text(attrKeep))
	if err := readBinColumns(b); err != nil {
		return nil, err
	}
	if err := b.Check(); err != nil {
		return nil, err
	}
	// A few bins show an edit to them all. Damage is reported when the values are needed.
	remarks, _ := EditedMeans(b, 256)
	for _, text := range remarks {
		b.Warn(text)
	}
	return b, nil
}

// readBinColumns finds the variables of the bins, which another program may have packed.
func readBinColumns(b *product.Bins) (err error) {
	root := b.Source
	r := binColumnReader{bins: b}
	b.Number = root.Variable("bin_num")
	if b.Number != nil && (scene.IsPacked(b.Number) || b.Number.Type == dataset.Float32 && b.Grid.Bins() > 1<<24) {
		return errors.New("variable bin_num is packed or rounded, so it no longer tells the bins apart; " +
			"save the file again without changing that variable")
	}
	b.NObs = r.counts(root.Variable("nobs"))
	b.NScenes = r.counts(root.Variable("nscenes"))
	b.Weights = r.values(root.Variable("weights"))
	b.TimeRec = r.values(root.Variable("time_rec"))
	b.TimeIsSum = b.TimeRec != nil && b.TimeRec.Type.IsFloat()
	// The first release carried the levels of NASA's bins along in a group.
	b.Quality = r.levels(root.Find(varBinQuality))
	if words := root.Variable("flags_set"); words != nil && scene.IsPacked(words) {
		b.Warn("flags_set is left out: packing has changed its bits")
	} else if words != nil {
		b.FlagsSet = words
		b.FlagSet, err = readFlagSet(words)
		if err != nil {
			return fmt.Errorf("variable flags_set: %w", err)
		}
	}
	for _, v := range root.Variables {
		sum, squares := root.Variable(v.Name+suffixSum), root.Variable(v.Name+suffixSumSquared)
		if sum != nil && squares != nil {
			b.Fields = append(b.Fields, &product.BinField{
				Parameter:  readParameter(v.Name, v),
				Sum:        r.values(sum),
				SumSquared: r.values(squares),
			})
		}
	}
	return r.err
}

// binColumnReader gives views of physical values, and nil for nil.
type binColumnReader struct {
	bins *product.Bins
	err  error // the first
}

func (r *binColumnReader) values(v *dataset.Variable) *dataset.Variable {
	if v == nil {
		return nil
	}
	values, err := scene.Unpacked(v)
	if err != nil {
		r.err = cmp.Or(r.err, err)
		return v
	}
	if scene.IsPacked(v) {
		r.bins.Warn("another program has packed the sums or weights, so small means and deviations have lost digits")
	}
	return r.view(values, v)
}

func (r *binColumnReader) counts(v *dataset.Variable) *dataset.Variable {
	values := r.values(v)
	if values == nil || values.Type.IsInteger() {
		return values
	}
	return r.view(scene.Convert(v.Name, values, func(n float64) uint32 {
		if n > 0 {
			return uint32(min(math.Round(n), math.MaxUint32))
		}
		return 0
	}), v)
}

func (r *binColumnReader) levels(v *dataset.Variable) *dataset.Variable {
	values := r.values(v)
	if values == nil || values.Type == dataset.Uint8 {
		return values
	}
	return r.view(scene.Convert(v.Name, values, func(level float64) uint8 {
		if level > -0.5 && level < binning.Ungraded {
			return uint8(math.Round(level))
		}
		return binning.Ungraded
	}), v)
}

func (r *binColumnReader) view(view, origin *dataset.Variable) *dataset.Variable {
	if view != origin {
		r.bins.Origins[view] = origin
	}
	return view
}
