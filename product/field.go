package product

import (
	"fmt"
	"iter"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Window is a rectangle of a swath or map: Lines by Pixels from (Line, Pixel),
// counted from 0.
type Window struct {
	Line, Pixel   int
	Lines, Pixels int
}

// WindowOf returns the window that a slab of two dimensions covers.
func WindowOf(s dataset.Slab) Window { return Window{s.Start[0], s.Start[1], s.Count[0], s.Count[1]} }

// Len returns the number of pixels in the window.
func (w Window) Len() int { return w.Lines * w.Pixels }

// Slab returns the window as a slab.
func (w Window) Slab() dataset.Slab {
	return dataset.Slab{Start: []int{w.Line, w.Pixel}, Count: []int{w.Lines, w.Pixels}}
}

// Strips yields the window in runs of whole lines, each of at most maxLen
// pixels or one line.
func (w Window) Strips(maxLen int) iter.Seq[Window] {
	return func(yield func(Window) bool) {
		step := max(1, maxLen/max(1, w.Pixels))
		for line := 0; line < w.Lines; line += step {
			if !yield(Window{w.Line + line, w.Pixel, min(step, w.Lines-line), w.Pixels}) {
				return
			}
		}
	}
}

// Field is one parameter over a swath or a map.
type Field struct {
	Parameter
	Stored   *dataset.Variable // lines by pixels, as the file packs it
	Encoding Encoding
	Flags    *FlagField    // flags of this field alone, as Level-1B bands have; or nil
	Attrs    dataset.Attrs // further attributes for its outputs
	// Quality grades each pixel of this field, as NASA does SST: its values run
	// from 0 for the best, and are NaN where there is no grade. It is nil if the field has none.
	Quality *Field
	// DefaultMask, unless zero, is what the word default means for this field,
	// in place of the default of its flags.
	DefaultMask flags.Expr

	// Origin is the variable of the product's Source that Stored is, or is a view
	// of. It is nil if the field was computed.
	Origin *dataset.Variable
	// InSpectrum says that the field is one band of a spectral array. If it has an
	// Origin, that is the whole array, and an output that carries it has the field too.
	InSpectrum bool
}

// NewField returns a field of physical values, NaN where there is no data.
func NewField(p Parameter, values *dataset.Variable) *Field {
	return &Field{Parameter: p, Stored: values}
}

// Read fills dst with the physical values in the window, NaN where there is no
// data. It takes no account of flags.
func (f *Field) Read(dst []float32, w Window) error {
	if f.Stored.Type == dataset.Float32 {
		if err := dataset.Read(dst, f.Stored, w.Slab()); err != nil {
			return err
		}
		if e := f.Encoding; e.Scaled() || e.HasFill || e.Valid != nil {
			e.Decode(dst, dataset.ArrayOf(dst[:w.Len()]...))
		}
		return nil
	}
	if w.Lines < 0 || w.Pixels < 0 || w.Len() > len(dst) {
		return fmt.Errorf("reading %q: %d by %d pixels do not fit a buffer of %d", f.Name, w.Lines, w.Pixels, len(dst))
	}
	buffer := scratch.Get[byte](w.Len() * f.Stored.Type.Size())
	defer buffer.Release()
	stored := dataset.ArrayOver(f.Stored.Type, buffer.Values)
	if err := f.Stored.ReadSlab(stored, w.Slab()); err != nil {
		return err
	}
	f.Encoding.Decode(dst, stored)
	return nil
}

// Values returns what Read reads, as a variable.
func (f *Field) Values() *dataset.Variable {
	return dataset.Compute(f.Name, f.Stored.Dims, func(dst []float32, s dataset.Slab) error {
		return f.Read(dst, WindowOf(s))
	})
}

// FlagField is a word of flags for each pixel of a swath.
type FlagField struct {
	Name   string
	Set    flags.Set
	Stored *dataset.Variable // lines by pixels, integers of up to 32 bits
	Bits   uint32            // the bits of a stored word that are flags; 0 for all

	// Percentages are what the file says of each flag of Set, NaN where it says
	// nothing; or nil.
	Percentages []float64
	// Origin is the variable of the product's Source that Stored is. It is nil
	// if the flags were computed, or borrowed from another product.
	Origin *dataset.Variable
}

// Read fills dst with the flag words in the window.
func (f *FlagField) Read(dst []uint32, w Window) error {
	if err := dataset.Read(dst, f.Stored, w.Slab()); err != nil {
		return err
	}
	bits := f.Bits
	if width := 8 * f.Stored.Type.Size(); bits == 0 && width < 32 && f.Stored.Type != f.Stored.Type.Unsigned() {
		bits = 1<<width - 1 // undoes sign extension
	}
	if bits != 0 {
		for i := range dst[:w.Len()] {
			dst[i] &= bits
		}
	}
	return nil
}
