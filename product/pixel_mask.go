package product

import (
	"fmt"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// PixelMask is an expression bound to a product. It is safe for concurrent use.
type PixelMask struct {
	words   *FlagField // nil if there are none
	matcher flags.Matcher
}

// BindMask resolves an expression for one of the swath's fields, or for the
// swath's own flags if f is nil.
func (s *Swath) BindMask(f *Field, mask flags.Expr) (*PixelMask, error) {
	m := &PixelMask{words: s.Flags}
	what := "the scene"
	if f != nil {
		m.words = s.FlagsOf(f)
		mask = mask.WithDefault(f.DefaultMask)
		what = fmt.Sprintf("%q", f.Name)
	}
	var set flags.Set
	if m.words != nil {
		set = m.words.Set
	} else if mask.NamesFlags() {
		return nil, fmt.Errorf("cannot mask %s: %w", what, ErrNoFlags)
	}
	var err error
	m.matcher, err = mask.Bind(set)
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Deleted returns the mask of the pixels that were deleted where scans overlap,
// as VIIRS's are, or nil if the swath has no such flag. They have positions and
// no values, and other pixels cover the same ground.
func (s *Swath) Deleted() *PixelMask {
	if s.Flags == nil {
		return nil
	}
	name, _ := flags.Parse("BOWTIEDEL") // which is well formed
	m, err := s.BindMask(nil, name)
	if err != nil {
		return nil
	}
	return m
}

// Matcher returns the mask as a test of flag words, and whether that is all there is to it.
func (m *PixelMask) Matcher() (flags.Matcher, bool) { return m.matcher, true }

// Read sets dst to whether each pixel in the window matches. words are the flag
// words of that window if the caller has read them, or else nil.
func (m *PixelMask) Read(dst []bool, words []uint32, w Window) error {
	if words == nil {
		buffer := scratch.Get[uint32](w.Len())
		defer buffer.Release()
		words = buffer.Values
		if m.words == nil {
			clear(words)
		} else if err := m.words.Read(words, w); err != nil {
			return err
		}
	}
	m.matcher.MatchEach(dst, words[:w.Len()])
	return nil
}

// apply returns the field with no data in the pixels that match.
func (m *PixelMask) apply(f *Field) *Field {
	if matcher, whole := m.Matcher(); whole {
		if bits, ok := matcher.AnyOf(); ok && bits == 0 {
			return f
		}
	}
	return f.edited(func(values []float32, w Window) error {
		matches := scratch.Get[bool](w.Len())
		defer matches.Release()
		if err := m.Read(matches.Values, nil, w); err != nil {
			return err
		}
		for i, match := range matches.Values {
			if match {
				values[i] = noData
			}
		}
		return nil
	})
}
