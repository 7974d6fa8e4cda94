package level2

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

var nasdaContents = []nasda.Contents{
	{Code: "OC1", Suite: "OC1", Parameters: append(slices.Clip(nasda.Radiances), nasda.Epsilon, nasda.Tau)},
	{Code: "OC2", Suite: "OC2", Parameters: []nasda.Parameter{nasda.Pigment, nasda.Chlorophyll, nasda.Attenuation}},
	{Code: "VI", Suite: "VI", Parameters: []nasda.Parameter{nasda.VI}},
	{Code: "ST", Suite: "SST", Parameters: []nasda.Parameter{nasda.SST}},
}

// BuildNASDA returns a Level-2 scene of OCTS as NASDA's product, to be written as
// HDF4. Its data arrays read from the scene when they are written.
//
// The scene needs positions, whole scans of its Coverage (2 lines for GAC, 10 for
// LAC and RTC), and just the parameters of one product: OC1, OC2, VI or SST. Its
// flags, if it has any, must have NASDA's names. A field keeps its counts if they
// fit, and is otherwise scaled to its values. Tie points, corners and flag
// percentages are worked out.
//
// The layout has no fill value. A pixel without a value gets count 0, and the
// flag INCPLTSET1 unless another flag keeps it out of the bins.
func BuildNASDA(s *product.Swath, opts product.BuildOptions) (*dataset.Group, error) {
	b, err := nasda.NewSceneBuilder(s, opts)
	if err != nil {
		return nil, err
	}
	contents, fields, err := nasda.Match(nasdaContents, "Level-2 product", s.Fields)
	if err != nil {
		return nil, err
	}
	family := (&product.Info{Suite: contents.Suite}).Family()
	images := make([]image, len(fields))
	var incomplete []*product.Field
	for i, f := range fields {
		spread, err := nasda.Survey(f)
		if err != nil {
			return nil, err
		}
		images[i] = newImage(contents.Parameters[i], f, spread, family)
		if spread.Missing > 0 {
			incomplete = append(incomplete, f)
		}
	}
	words, percentages, err := buildFlags(b, s, contents.Suite, nasda.FlagSet(family), incomplete)
	if err != nil {
		return nil, err
	}
	data := &dataset.Group{Name: "Geophysical Data", Class: "Data"}
	for i, im := range images {
		if family != "OC" {
			im.counts = nasda.WithFlags(im.counts, words)
		}
		data.Variables = append(data.Variables, nasda.Scaled(im.counts, contents.Parameters[i], im.scaling))
	}
	if contents.Suite == "OC2" {
		data.Variables = append(data.Variables, nasda.Named(words, "Bit masks and flags"))
	}
	b.Begin("2", contents)
	b.Real("Flag Percentages", percentages...)
	return b.Finish(data, 0)
}

// image is a parameter as the product stores it.
type image struct {
	counts  *dataset.Variable
	scaling product.Encoding
}

func newImage(p nasda.Parameter, f *product.Field, spread nasda.Spread, family string) image {
	counts := nasda.Counts{Last: math.MaxUint16}
	stored := dataset.Uint16
	switch {
	case family != "OC":
		counts.Last = sharedCountBits
	case p.Name == nasda.Epsilon.Name || p.Name == nasda.Tau.Name:
		counts.Last = math.MaxUint8
		stored = dataset.Uint8
	}
	e, own := counts.Own(f, spread, true)
	if !own {
		if family == "OC" {
			spread = spread.WithZero()
		}
		e = counts.Usual(product.Encoding{}, spread)
	}
	return image{counts.Image(p.Name, f, e).As(stored), e}
}

// buildFlags returns the flag words and their percentages. incomplete lists the fields that lack some values.
func buildFlags(
	b *nasda.SceneBuilder, s *product.Swath, suite string, set flags.Set, incomplete []*product.Field,
) (*dataset.Variable, []float64, error) {
	words := scene.Zeros[uint16](flagWord, nasda.ImageDims(s.Whole()))
	if s.Flags != nil {
		given, err := nasda.FlagWords(flagWord, s.Flags.Stored, s.Flags.Set, set)
		if err != nil {
			return nil, nil, err
		}
		words.Source = given
	} else if suite == "OC1" {
		return nil, nil, errors.New(
			"an OC1 product states the percentages of the flags in its OC2, and the scene has no flags",
		)
	}
	given, err := countFlags(words, set)
	if err != nil || len(incomplete) == 0 {
		return words, given.Percentages(), err
	}
	words = flagGaps(words, set, incomplete)
	all, err := countFlags(words, set)
	if err != nil {
		return nil, nil, err
	}
	i := slices.Index(set.Names(), gapFlag)
	added := all.Counts()[i] - given.Counts()[i]
	if added > 0 && suite == "OC1" {
		return nil, nil, fmt.Errorf("%d pixels have no value and no flag that masks them, "+
			"and an OC1 product cannot mark them; write netCDF instead", added)
	}
	if added > 0 {
		b.Warn(fmt.Sprintf("%d pixels have no value and no flag that masks them; they get the flag %s", added, gapFlag))
	}
	return words, all.Percentages(), nil
}

const gapFlag = "INCPLTSET1"

func countFlags(words *dataset.Variable, set flags.Set) (*flags.Counter, error) {
	counter := flags.NewCounter(set)
	return counter, scene.Visit(words, func(run []uint16) error {
		counter.Add16(run)
		return nil
	})
}

// flagGaps returns the words with every pixel masked that lacks a value in one of the fields.
func flagGaps(words *dataset.Variable, set flags.Set, fields []*product.Field) *dataset.Variable {
	gap, _ := set.Mask(gapFlag)
	return dataset.Compute(words.Name, words.Dims, func(dst []uint16, s dataset.Slab) error {
		values := scratch.Get[float32](len(dst))
		defer values.Release()
		err := dataset.Read(dst, words, s)
		for _, f := range fields {
			err = cmp.Or(err, f.Read(values.Values, product.WindowOf(s)))
			if err != nil {
				return err
			}
			for i, x := range values.Values {
				if x != x && uint32(dst[i])&set.Default == 0 {
					dst[i] |= uint16(gap)
				}
			}
		}
		return err
	})
}
