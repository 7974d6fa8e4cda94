package cf

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

const (
	dimBin           = "bin"
	suffixSum        = "_sum"
	suffixSumSquared = "_sum_squared"
	varBinQuality    = "qual_l3"
	attrKeep         = "composite_rule"
)

func (b *builder) addBins(p *product.Bins) error {
	if err := p.Check(); err != nil {
		return err
	}
	if p.Sums == 0 && len(p.Fields) > 0 {
		return product.ErrUnknownSums
	}
	bounds, bounded, err := p.Bounds()
	if err != nil {
		return err
	}
	b.addGlobals(kindBins, bounds, bounded)
	b.root.Attrs.Set(dataset.NumberAttr("seagrid_rows", int32(p.Grid.Rows())))
	b.root.Attrs.Set(texts("sums", p.Sums.String(), "absent_parameters", strings.Join(p.Absent, " "))...)
	b.root.Attrs.Set(texts(attrKeep, p.Keep.String())...)

	dims := []dataset.Dim{b.names.ownDim(dimBin, p.Len())}
	coordinates := ""
	if start, _ := p.Span(); !start.IsZero() {
		b.addTimes([]*product.Info{&p.Info}, nil)
		coordinates = "time"
	}
	if !b.opts.NoGeolocation {
		for i, axis := range []product.Parameter{latitude, longitude} {
			axis.LongName += " of the bin's centre"
			b.put(axis.Name, centres(p, i), dims, parameterAttrs(axis, coordinate)...)
		}
		coordinates = words(coordinates, "lat lon")
	}
	column := func(name string, v *dataset.Variable, attrs dataset.Attrs) {
		if v != nil {
			attrs.SetText("coordinates", coordinates)
			b.claim(cmp.Or(p.Origins[v], v), b.put(name, v, dims, attrs...), placement{})
		}
	}
	count := func(longName string) dataset.Attrs {
		return texts("long_name", longName, "units", "1", attrContent, auxiliary)
	}
	column("bin_num", p.Number, texts(
		"long_name", "Number of the bin on the SEAGrid, from 1 at the south pole and 180 W",
		attrContent, auxiliary))
	column("nobs", p.NObs, texts(
		"long_name", "Pixels in the bin",
		"standard_name", "number_of_observations",
		"units", "1",
		attrContent, auxiliary))
	column("nscenes", p.NScenes, count("Scenes that have pixels in the bin"))
	column("weights", p.Weights, count("Sum over the scenes of the square root of their pixels in the bin"))
	column("time_rec", p.TimeRec, timeRecAttrs(p))
	if p.FlagsSet != nil {
		attrs := texts("long_name", "Flags that any pixel in the bin had", attrContent, quality)
		column("flags_set", p.FlagsSet, append(attrs, flagAttrs(p.FlagSet, p.FlagsSet.Type, 0)...))
	}
	column(varBinQuality, p.Quality, texts(
		"long_name", "Quality level of the observations in the bin: 0 is the best, and 255 stands for none",
		"standard_name", "quality_flag",
		attrContent, quality))
	for _, f := range p.Fields {
		mean, sum, squares := binFieldAttrs(f, p.Sums)
		if p.Period.Climatology && p.Keep.IsZero() {
			mean.SetText("cell_methods", "time: mean within years time: mean over years")
		}
		if p.Quality != nil {
			mean.SetText("ancillary_variables", "nobs "+varBinQuality)
		}
		column(f.Name, filled(p.Mean(f), floatFill), mean)
		column(f.Name+suffixSum, f.Sum, sum)
		column(f.Name+suffixSumSquared, f.SumSquared, squares)
	}
	return nil
}

func timeRecAttrs(p *product.Bins) dataset.Attrs {
	if p.TimeIsSum {
		return texts(
			"long_name", "Sum over the pixels of their times, in seconds since 1993-01-01",
			attrContent, auxiliary)
	}
	return texts(
		"long_name", "Time record, as the source has it; the meaning of its bits is not documented",
		attrContent, auxiliary,
	)
}

func binFieldAttrs(f *product.BinField, sums binning.Sums) (mean, sum, squares dataset.Attrs) {
	term := f.Name
	formula := "Weighted mean: %s_sum / weights"
	sumUnits, squareUnits := f.Units, ""
	if sums == binning.Log {
		term = "ln(" + f.Name + ")"
		formula = "Weighted geometric mean: exp(%s_sum / weights)"
		sumUnits, squareUnits = "1", "1"
	} else if f.Units != "" {
		squareUnits = "(" + f.Units + ")^2"
	}
	mean = append(parameterAttrs(f.Parameter, measurement), dataset.NumberAttr[float32]("_FillValue", floatFill))
	mean.Set(texts("comment", fmt.Sprintf(formula, f.Name), "ancillary_variables", "nobs")...)
	noteTemperature(&mean)
	const longName = "Sum over the scenes of sum(%s) / sqrt(pixels)"
	sum = texts("long_name", fmt.Sprintf(longName, term), "units", sumUnits, attrContent, auxiliary)
	squares = texts("long_name", fmt.Sprintf(longName, term+"^2"), "units", squareUnits, attrContent, auxiliary)
	return mean, sum, squares
}

// centres returns the latitudes (0) or the longitudes (1) of the bins.
func centres(p *product.Bins, which int) *dataset.Variable {
	return dataset.Compute(p.Number.Name, p.Number.Dims, func(dst []float32, s dataset.Slab) error {
		both := scratch.Get[float64](2 * len(dst))
		defer both.Release()
		err := p.Centres(both.Values[:len(dst)], both.Values[len(dst):], s.Start[0])
		dataset.Copy(dataset.ArrayOf(dst...), dataset.ArrayOf(both.Values[which*len(dst):][:len(dst)]...))
		return err
	})
}
