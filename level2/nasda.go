package level2

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// A word of the vegetation index or the temperature is six flags above a count.
const (
	sharedCountBits = 0x03FF
	sharedFlagBits  = 0xFC00
)

const flagWord = "l2_flags"

func readNASDA(root *dataset.Group, _ product.Options) (*product.Swath, error) {
	if !nasda.Is(root, "2") {
		return nil, product.ErrOtherLayout
	}
	s := &product.Swath{Info: nasda.Info(root, product.Level2)}
	var countBits uint32
	switch {
	case s.IsPart():
	case s.Suite == "VI" || s.Suite == "SST":
		countBits = sharedCountBits
	default:
		return nil, fmt.Errorf(`"Data Sub-type" is %q, which no Level-2 product has`, root.Attrs.Text("Data Sub-type"))
	}
	for _, v := range scene.Arrays(dataGroup(root), isParameter) {
		f, err := nasda.Field(v, countBits)
		if err != nil {
			return nil, err
		}
		f.Attrs.SetText("comment", "Under a flag of the binning mask the value need not be a measurement.")
		s.Fields = append(s.Fields, f)
	}
	if err := nasda.Complete(s, 0); err != nil || s.FlagsSuite() != s.Suite {
		return s, err
	}
	s.Flags = &product.FlagField{Name: flagWord, Set: nasda.FlagSet(s.Family())}
	if countBits != 0 {
		s.Flags.Stored = s.Fields[0].Stored
		s.Flags.Origin = s.Fields[0].Origin
		s.Flags.Bits = sharedFlagBits
	} else {
		words, err := scene.Array(root, flagWord, 2)
		if err != nil {
			return nil, err
		}
		s.Flags.Stored, s.Flags.Origin = words, words
	}
	s.Flags.Percentages = storedPercentages(root, len(s.Flags.Set.Flags))
	return s, s.Check()
}

// dataGroup returns the group of the parameters, or all of the file if it has lost its Vgroups.
func dataGroup(root *dataset.Group) *dataset.Group {
	if g := root.Group("Geophysical Data"); g != nil {
		return g
	}
	scaled := scene.Arrays(root, func(v *dataset.Variable) bool { return v.Attrs.Has("slope") })
	return &dataset.Group{Variables: scaled}
}

func isParameter(v *dataset.Variable) bool { return len(v.Dims) == 2 && v.Name != flagWord }

func storedPercentages(root *dataset.Group, flags int) []float64 {
	if stored := root.Attrs.Floats("Flag Percentages"); len(stored) >= flags {
		return stored[:flags]
	}
	return nil
}
