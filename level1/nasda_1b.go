package level1

import (
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// A Level-1B word is three flags above a count.
const (
	countBits1B = 0x1FFF
	flagBits1B  = 0xE000
)

func readNASDA1B(root *dataset.Group, _ product.Options) (*product.Swath, error) {
	if !nasda.Is(root, "1b") {
		return nil, product.ErrOtherLayout
	}
	s := &product.Swath{Info: nasda.Info(root, product.Level1B)}
	s.Assume("The three high bits of a Level-1B word are not documented; they are kept as unnamed flags.")
	isBand := func(v *dataset.Variable) bool {
		return strings.HasPrefix(v.Name, "l1b_b") && strings.HasSuffix(v.Name, "_data") && len(v.Dims) == 2
	}
	for _, v := range scene.Arrays(root, isBand) {
		f, err := nasda.Field(v, countBits1B)
		if err != nil {
			return nil, err
		}
		f.Flags = &product.FlagField{
			Name:   strings.TrimSuffix(v.Name, "data") + "flags",
			Set:    flags.NASDALevel1B(),
			Stored: f.Stored,
			Bits:   flagBits1B,
			Origin: v,
		}
		s.Fields = append(s.Fields, f)
	}
	return s, nasda.Complete(s, 0)
}
