package ceos

import (
	"errors"
	"math"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/product"
)

// Format is the kind of file that a volume is.
const Format product.Format = "CEOS"

// Read returns the product in a dataset that [Volume.Dataset] laid out, or [product.ErrOtherLayout].
func Read(root *dataset.Group, opts product.Options) (product.Product, error) {
	if !Is(root) {
		return nil, product.ErrOtherLayout
	}
	read := readSwath
	if nasda.Is(root, "3map") {
		read = readMap
	}
	p, err := read(root, opts)
	if err != nil {
		return nil, err
	}
	for _, text := range remarks(root, attrAssumptions) {
		p.About().Assume(text)
	}
	for _, text := range append(Losses(root), remarks(root, attrWarnings)...) {
		p.About().Warn(text)
	}
	return p, nil
}

// Is reports whether [Volume.Dataset] laid the dataset out.
func Is(root *dataset.Group) bool {
	own := root.Group(ownGroup)
	return own != nil && own.Attrs.Has(attrBands)
}

// Losses says which bands and lines a volume lacked. It is empty for any other dataset.
func Losses(root *dataset.Group) []string { return remarks(root, attrLosses) }

func remarks(root *dataset.Group, attr string) []string {
	if !Is(root) {
		return nil
	}
	return strings.FieldsFunc(root.Group(ownGroup).Attrs.Text(attr), func(r rune) bool { return r == '\n' })
}

func readMap(root *dataset.Group, opts product.Options) (product.Product, error) {
	m, err := level3.ReadMap(root, opts)
	if err != nil || !opts.ZeroIsData { // a lost line reads as zeros, which are no data already
		return m, err
	}
	for _, f := range m.Fields {
		if err := decodeByLine(root, f, f.Origin.Name); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func readSwath(root *dataset.Group, opts product.Options) (_ product.Product, err error) {
	var s *product.Swath
	switch {
	case nasda.Is(root, "1a"):
		s, err = readLevel1A(root)
	case nasda.Is(root, "1b"):
		s, err = level1.Read(root, opts)
	default:
		s, err = level2.Read(root, opts)
	}
	if err != nil {
		return nil, err
	}
	for _, f := range s.Fields {
		if err := decodeByLine(root, f, f.Name); err != nil {
			return nil, err
		}
	}
	return s, flagLostLines(root, s)
}

// perLine returns the array with a value for each line of an image, or nil if there is none.
func perLine(root *dataset.Group, name string, image *dataset.Variable) ([]float64, error) {
	if own := root.Group(ownGroup); own.Variable(name) != nil {
		return scene.Numbers(own, name, image.Dims[0].Len)
	}
	return nil, nil
}

// decodeByLine turns a field into physical values if no one scaling can stand
// for it: some lines are lost, and its counts have none to spare for that, or lines differ in scaling.
func decodeByLine(root *dataset.Group, f *product.Field, name string) error {
	faults, faultsErr := perLine(root, qualityOf+name, f.Stored)
	slopes, slopesErr := perLine(root, slopeOf+name, f.Stored)
	intercepts, interceptsErr := perLine(root, interceptOf+name, f.Stored)
	if err := errors.Join(faultsErr, slopesErr, interceptsErr); err != nil || faults == nil && slopes == nil {
		return err
	}
	packed := *f
	f.Encoding, f.Origin = product.Encoding{}, nil
	f.Stored = dataset.Compute(f.Name, packed.Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		for w := range product.WindowOf(slab).Strips(1) {
			row, line := dst[(w.Line-slab.Start[0])*w.Pixels:][:w.Pixels], packed
			if slopes != nil && intercepts != nil {
				line.Encoding.Slope, line.Encoding.Intercept = slopes[w.Line], intercepts[w.Line]
			}
			if faults != nil && faults[w.Line] != 0 || slopes != nil && slopes[w.Line] == 0 {
				for i := range row {
					row[i] = float32(math.NaN())
				}
			} else if err := line.Read(row, w); err != nil {
				return err
			}
		}
		return nil
	})
	return nil
}

// flagLostLines sets the flag of an incomplete band set where the flags are lost, lest those lines pass for clear.
func flagLostLines(root *dataset.Group, s *product.Swath) error {
	if s.Flags == nil {
		return nil
	}
	stored := s.Flags.Stored
	faults, err := perLine(root, qualityOf+stored.Name, stored)
	if faults == nil {
		return err
	}
	incomplete, _ := s.Flags.Set.Mask("INCPLTSET1")
	s.Flags.Origin = nil
	s.Flags.Stored = dataset.Compute(stored.Name, stored.Dims, func(dst []uint16, slab dataset.Slab) error {
		err := dataset.Read(dst, stored, slab)
		for i := range dst {
			if faults[slab.Start[0]+i/slab.Count[1]] != 0 {
				dst[i] = uint16(incomplete)
			}
		}
		return err
	})
	return nil
}
