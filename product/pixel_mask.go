package product

import (
	"fmt"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/text/formula"
)

// PixelMask is an expression bound to a product. It is safe for concurrent use.
type PixelMask struct {
	words       *FlagField // nil if there are none
	selector    flags.Selector
	comparisons map[string]comparison // by their text
}

// comparison is a formula with the field of each of its operands.
type comparison struct {
	*formula.Formula
	fields []*Field
}

// BindMask resolves an expression for one of the swath's fields, or for the
// swath's own flags if f is nil. The names in its comparisons are those of [Operand].
func (s *Swath) BindMask(f *Field, mask flags.Expr) (*PixelMask, error) {
	words, what := s.Flags, "the scene"
	if f != nil {
		words = s.FlagsOf(f)
		mask = mask.WithDefault(f.DefaultMask)
		what = fmt.Sprintf("%q", f.Name)
	}
	if words == nil && mask.NamesFlags() {
		return nil, fmt.Errorf("cannot mask %s: %w", what, ErrNoFlags)
	}
	return bindMask(s, words, mask)
}

func bindMask(p Product, words *FlagField, mask flags.Expr) (*PixelMask, error) {
	var set flags.Set
	if words != nil {
		set = words.Set
	}
	selector, err := mask.BindSelector(set)
	if err != nil {
		return nil, err
	}
	m := &PixelMask{words: words, selector: selector, comparisons: map[string]comparison{}}
	for _, text := range mask.Comparisons() {
		m.comparisons[text], err = bindComparison(p, text)
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

// ComparisonError is a name in a mask's comparison that the product does not have.
type ComparisonError struct {
	Comparison string
	Name       string
	Known      []string // the product's parameters
}

func (e *ComparisonError) Error() string {
	return fmt.Sprintf("cannot test %q: %v", e.Comparison, &UnknownParameterError{e.Name, e.Known})
}

func bindComparison(p Product, text string) (comparison, error) {
	parsed, err := formula.Parse(text)
	if err != nil {
		return comparison{}, err
	}
	c := comparison{Formula: parsed}
	for _, o := range parsed.Operands {
		f, err := Operand(p, o.Name)
		if err != nil {
			return comparison{}, &ComparisonError{text, o.Name, Names(p.Parameters())}
		}
		c.fields = append(c.fields, f)
	}
	return c, nil
}

// Deleted returns the mask of the pixels that were deleted where scans overlap,
// as VIIRS's are, or nil if the swath has no such flag. They have positions and
// no values, and other pixels cover the same ground.
func (s *Swath) Deleted() *PixelMask {
	name, _ := flags.Parse("BOWTIEDEL") // which is well formed
	m, err := s.BindMask(nil, name)
	if err != nil {
		return nil
	}
	return m
}

// Matcher returns the mask as a test of flag words, and whether that is all there is to it.
func (m *PixelMask) Matcher() (flags.Matcher, bool) { return m.selector.Matcher() }

// Read sets dst to whether each pixel in the window matches. words are the flag
// words of that window if the caller has read them, or else nil. A comparison
// does not hold where one of its operands has no data.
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
	return m.selector.Select(dst, words[:w.Len()], func(dst []bool, text string) error {
		return m.comparisons[text].read(dst, w)
	})
}

func (c comparison) read(dst []bool, w Window) error {
	results := scratch.Get[float32](w.Len())
	defer results.Release()
	err := c.Eval(results.Values, func(i int, values []float32) error { return c.fields[i].Read(values, w) })
	for i, result := range results.Values {
		dst[i] = result == 1
	}
	return err
}

// matchesNone reports whether it is plain that no pixel can match.
func (m *PixelMask) matchesNone() bool {
	matcher, whole := m.Matcher()
	bits, isList := matcher.AnyOf()
	return whole && isList && bits == 0
}

// apply returns the field with no data in the pixels that match.
func (m *PixelMask) apply(f *Field) *Field {
	if m.matchesNone() {
		return f
	}
	return f.Edited(func(values []float32, w Window) error {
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
