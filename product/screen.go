package product

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// DefaultQuality is the worst quality level that NASA's published products keep.
const DefaultQuality = 2

// Screen says which pixels to leave out. The zero Screen leaves out none.
type Screen struct {
	// Mask selects the pixels to leave out.
	Mask flags.Expr
	// Quality is the worst level to keep of a field that has quality levels. If
	// it is nil, a Mask with the word default keeps up to [DefaultQuality], and
	// any other keeps all.
	Quality *int
}

// OrDefault returns the screen that binning and mapping use: the default mask
// if there is no mask, and the default quality unless the mask is none.
func (sc Screen) OrDefault() Screen {
	if sc.Mask.IsZero() {
		sc.Mask = flags.Default()
	}
	if sc.Quality == nil && !sc.Mask.IsNone() {
		sc.Quality = new(DefaultQuality)
	}
	return sc
}

// Limit returns the worst quality level that is kept, and whether there is a limit.
func (sc Screen) Limit() (level int, ok bool) {
	if sc.Quality != nil {
		return *sc.Quality, true
	}
	return DefaultQuality, sc.Mask.UsesDefault()
}

// ErrNoFlags is the failure to apply a flag expression to a product without flags.
var ErrNoFlags = errors.New("the product has no flags")

// MaskOf returns the mask as it applies to a field, with the names of flags in
// place of the words default and l2bin. The parameters of one scene can differ
// in their default: PAR is valid under cloud, and chlorophyll is not.
func (s *Swath) MaskOf(f *Field, mask flags.Expr) flags.Expr {
	var set flags.Set
	if words := s.FlagsOf(f); words != nil {
		set = words.Set
	}
	return mask.WithDefault(f.DefaultMask).Spelled(set)
}

// Applied spells what a screen leaves out of some fields, for [Info.Mask]. It is
// empty if that is nothing. Where the fields differ, it names each group of them.
func (s *Swath) Applied(fields []*Field, sc Screen) string {
	return spellMasks(fields, func(f *Field) string { return sc.spell(f, s.MaskOf(f, sc.Mask)) })
}

func (sc Screen) spell(f *Field, mask flags.Expr) string {
	var terms []string
	if !mask.IsNone() {
		terms = append(terms, mask.String())
	}
	if limit, ok := sc.Limit(); ok && f.Quality != nil {
		terms = append(terms, fmt.Sprintf("%s > %d", f.Quality.Name, limit))
	}
	return strings.Join(terms, " | ")
}

func spellMasks(fields []*Field, spell func(*Field) string) string {
	var masks []string
	names := map[string][]string{}
	for _, f := range measurements(fields) {
		mask := spell(f)
		if names[mask] == nil {
			masks = append(masks, mask)
		}
		names[mask] = append(names[mask], f.Name)
	}
	if len(masks) == 1 {
		return masks[0]
	}
	masks = slices.DeleteFunc(masks, func(mask string) bool { return mask == "" })
	for i, mask := range masks {
		masks[i] = strings.Join(names[mask], ", ") + ": " + mask
	}
	return strings.Join(masks, "; ")
}

// Masked is [Swath.Screened] by a mask alone.
func (s *Swath) Masked(f *Field, mask flags.Expr) (*Field, error) {
	return s.Screened(f, Screen{Mask: mask})
}

// Screened returns the field with no data in the pixels that the screen leaves
// out. It returns f itself if the screen can leave out none.
func (s *Swath) Screened(f *Field, sc Screen) (*Field, error) {
	mask, err := s.BindMask(f, sc.Mask)
	if err != nil {
		return nil, err
	}
	return mask.apply(sc.graded(f)), nil
}

// graded returns the field with no data where its quality is beyond the limit or not known.
func (sc Screen) graded(f *Field) *Field {
	limit, ok := sc.Limit()
	if !ok || f.Quality == nil {
		return f
	}
	return f.Edited(func(values []float32, w Window) error {
		levels := scratch.Get[float32](w.Len())
		defer levels.Release()
		if err := f.Quality.Read(levels.Values, w); err != nil {
			return err
		}
		for i, level := range levels.Values {
			if !(level >= 0 && level <= float32(limit)) {
				values[i] = noData
			}
		}
		return nil
	})
}

// Edited returns a field like f whose physical values go through edit as they are read.
func (f *Field) Edited(edit func(values []float32, w Window) error) *Field {
	c := *f
	c.Encoding, c.Origin = Encoding{}, nil
	c.Stored = dataset.Compute(f.Name, f.Stored.Dims, func(dst []float32, slab dataset.Slab) error {
		w := WindowOf(slab)
		if err := f.Read(dst, w); err != nil {
			return err
		}
		return edit(dst[:w.Len()], w)
	})
	return &c
}
