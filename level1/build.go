package level1

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// BuildNASDA returns a Level-1A or Level-1B scene of OCTS as NASDA's product, to
// be written as HDF4. Its data arrays read from the scene when they are written.
//
// The scene needs positions, whole scans of its Coverage (2 lines for GAC, 10 for
// LAC and RTC), and a value for every pixel of bands 1 to 8 or 9 to 12. These are
// named l1a_b1_data and so on, and hold counts up to 1023; or l1b_b1_data, and
// hold radiances, which keep their counts if those fit 13 bits. Tie points,
// corners and the numbers of saturated pixels are worked out.
func BuildNASDA(s *product.Swath, opts product.BuildOptions) (*dataset.Group, error) {
	b, err := nasda.NewSceneBuilder(s, opts)
	switch {
	case err != nil:
		return nil, err
	case s.Level == product.Level1A:
		return build1A(b, s)
	case s.Level != product.Level1B:
		return nil, fmt.Errorf("the scene's level is %q, not L1A or L1B", s.Level)
	case s.Coverage != "LAC":
		return nil, fmt.Errorf("NASDA's Level 1B is LAC, not %s", s.Coverage)
	}
	return build1B(b, s)
}

var (
	counts1A = nasda.Counts{Last: 1023}
	counts1B = nasda.Counts{Last: countBits1B}
)

// bandSets returns the visible and the thermal bands of a level.
func bandSets(level product.Level) []nasda.Contents {
	var sets []nasda.Contents
	for _, suite := range []string{"VN", "TI"} {
		bands := nasda.Bands(suite, "l1b_b%d_data")
		if level == product.Level1A {
			bands = nasda.Bands(suite, "l1a_b%d_data")
			for i := range bands {
				bands[i].Units, bands[i].Aliases = "count", nil
			}
		}
		sets = append(sets, nasda.Contents{Code: suite, Suite: suite, Parameters: bands})
	}
	return sets
}

func build1A(b *nasda.SceneBuilder, s *product.Swath) (*dataset.Group, error) {
	contents, fields, err := nasda.Match(bandSets(s.Level), "Level-1A product", s.Fields)
	if err != nil {
		return nil, err
	}
	images := make([]*dataset.Variable, len(fields))
	for i, f := range fields {
		if err := checkCounts(f); err != nil {
			return nil, err
		}
		images[i] = counts1A.Image("l1a_data", f, product.Encoding{})
	}
	b.Begin("1A", contents)
	if err := countSaturated(b, images, counts1A); err != nil {
		return nil, err
	}
	stacked := nasda.Named(dataset.Stack("bands", images[0], images[1:]...), "Level-1A data")
	data := nasda.Ranged(stacked, counts1A.First, counts1A.Last)
	tiedBands := len(images)
	if s.Coverage == "GAC" {
		tiedBands = 0
	}
	raw := &dataset.Group{Name: "Raw ADEOS Data", Class: nasda.ScanLineData, Variables: []*dataset.Variable{data}}
	return b.Finish(raw, tiedBands)
}

func checkCounts(f *product.Field) error {
	return scene.Visit(f.Values(), func(values []float64) error {
		for _, x := range values {
			if !(x >= 0 && x <= counts1A.Last && x == math.Trunc(x)) {
				return fmt.Errorf("%s has the value %g, and NASDA's Level 1A only whole counts from 0 to %g",
					f.Name, x, counts1A.Last)
			}
		}
		return nil
	})
}

func build1B(b *nasda.SceneBuilder, s *product.Swath) (*dataset.Group, error) {
	contents, fields, err := nasda.Match(bandSets(s.Level), "Level-1B product", s.Fields)
	if err != nil {
		return nil, err
	}
	data := &dataset.Group{Name: "OCTS Level 1B Data", Class: nasda.ScanLineData}
	for i, f := range fields {
		words, err := words1B(contents.Parameters[i], f, s.FlagsOf(f))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		data.Variables = append(data.Variables, words)
	}
	b.Begin("1B", contents)
	if err := countSaturated(b, data.Variables, counts1B); err != nil {
		return nil, err
	}
	return b.Finish(data, 0)
}

func words1B(p nasda.Parameter, f *product.Field, marks *product.FlagField) (*dataset.Variable, error) {
	spread, err := nasda.Survey(f)
	if err != nil {
		return nil, err
	}
	if spread.Missing > 0 {
		return nil, errors.New("some pixels have no value, which NASDA's Level 1B has no way to mark; write netCDF instead")
	}
	e, own := counts1B.Own(f, spread, true)
	if !own {
		// The brightest pixel must not pass for a saturated one.
		e = nasda.Counts{Last: counts1B.Last - 1}.Usual(product.Encoding{}, spread.WithZero())
	}
	words := counts1B.Image(p.Name, f, e)
	if marks != nil {
		high, err := nasda.FlagWords(cmp.Or(marks.Name, "its flags"), marks.Stored, marks.Set, flags.NASDALevel1B())
		if err != nil {
			return nil, err
		}
		words = nasda.WithFlags(words, high)
	}
	return nasda.Scaled(words, p, e), nil
}

func countSaturated(b *nasda.SceneBuilder, bands []*dataset.Variable, counts nasda.Counts) error {
	full := uint16(counts.Last)
	saturated, others := make([]int, len(bands)), make([]int, len(bands))
	for i, band := range bands {
		err := scene.Visit(band, func(words []uint16) error {
			for _, word := range words {
				if word&full == full {
					saturated[i]++
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		others[i] = band.Len() - saturated[i]
	}
	b.Long("Saturated Pixels", saturated...)
	b.Long("Non-Saturated Pixels", others...)
	return nil
}
