package cf

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/binning"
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
		Info: info, Grid: grid, Absent: strings.Fields(root.Attrs.Text("absent_parameters")),
		Number: root.Variable("bin_num"), NObs: root.Variable("nobs"), NScenes: root.Variable("nscenes"),
		Weights: root.Variable("weights"), TimeRec: root.Variable("time_rec"), FlagsSet: root.Variable("flags_set"),
	}
	b.Sums, _ = binning.ParseSums(root.Attrs.Text("sums"))
	b.TimeIsSum = b.TimeRec != nil && b.TimeRec.Type.IsFloat()
	if b.FlagsSet != nil {
		b.FlagSet, err = readFlagSet(b.FlagsSet)
		if err != nil {
			return nil, fmt.Errorf("variable flags_set: %w", err)
		}
	}
	for _, v := range root.Variables {
		if sum, squares := root.Variable(v.Name+suffixSum), root.Variable(v.Name+suffixSumSquared); sum != nil &&
			squares != nil {
			b.Fields = append(b.Fields, &product.BinField{Parameter: readParameter(v.Name, v), Sum: sum, SumSquared: squares})
		}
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
