// Package render draws one parameter of a product as a PNG: a figure fit for
// print, or the cells alone.
package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// Options say how to draw. What they leave at zero follows from the parameter.
type Options struct {
	Bare    bool          // one pixel for each cell, and nothing else
	Range   product.Range // the values at the ends of the colour bar
	Scale   string        // "linear" or "log"
	Palette string        // one of [Palettes]
	Title   string
	Width   int // of the figure, in pixels; a tall map makes it narrower
}

// The width of a figure. The default is two columns of a journal at 300 dpi.
const (
	DefaultWidth = 2200
	MinWidth     = 600
	MaxWidth     = 8000
)

// maxBarePixels bounds a bare picture, which is held in memory.
const maxBarePixels = 1 << 28

// Validate reports what is wrong with the options, whatever the product.
func (o Options) Validate() error {
	switch r, ranged := o.Range, o.Range != (product.Range{}); {
	case o.Scale != "" && o.Scale != linear && o.Scale != logarithmic:
		return fmt.Errorf("unknown scale %q: choose from %s, %s", o.Scale, linear, logarithmic)
	case ranged && !(r.Min < r.Max && max(-r.Min, r.Max) <= math.MaxFloat32):
		return fmt.Errorf("the range %g to %g must be finite and ascend", r.Min, r.Max)
	case ranged && o.Scale == logarithmic && r.Min <= 0:
		return fmt.Errorf("a logarithmic scale cannot start at %g", r.Min)
	case o.Width != 0 && (o.Width < MinWidth || o.Width > MaxWidth):
		return fmt.Errorf("a figure is %d to %d pixels wide, not %d", MinWidth, MaxWidth, o.Width)
	case o.Bare && (o.Width != 0 || o.Title != ""):
		return errors.New("a bare picture has one pixel for each cell and no text, so it takes no width or title")
	}
	return checkPalette(o.Palette)
}

// subject is what a picture shows.
type subject struct {
	*product.Info
	field      *product.Field
	rows, cols int
	grid       *mapproj.Grid // nil for the lines of a scene
	palette    []color.RGBA  // the product's own, or nil
}

// WriteMap draws a field of a map.
func WriteMap(ctx context.Context, w io.Writer, m *product.Map, f *product.Field, opts Options) error {
	if err := m.Check(); err != nil {
		return err
	}
	return (&subject{&m.Info, f, m.Grid.Rows, m.Grid.Cols, &m.Grid, m.Palettes[f.Name]}).write(ctx, w, opts)
}

// WriteScene draws a field of a swath as it was scanned, first line at the top.
// It needs no positions.
func WriteScene(ctx context.Context, w io.Writer, s *product.Swath, f *product.Field, opts Options) error {
	if err := s.Check(); err != nil {
		return err
	}
	return (&subject{Info: &s.Info, field: f, rows: s.Lines, cols: s.Pixels}).write(ctx, w, opts)
}

func (s *subject) write(ctx context.Context, w io.Writer, opts Options) error {
	if err := opts.Validate(); err != nil {
		return err
	}
	if opts.Bare {
		return s.writeBare(ctx, w, opts)
	}
	return s.writeFigure(ctx, w, opts)
}

// lines calls visit with runs of values.
type lines func(visit func(line int, values []float32)) error

// eachLine calls visit with the values of each line, from the top.
func (s *subject) eachLine(ctx context.Context, visit func(line int, values []float32)) error {
	buffer := make([]float32, max(s.cols, min(1<<20, s.rows*s.cols)))
	for w := range (product.Window{Lines: s.rows, Pixels: s.cols}).Strips(len(buffer)) {
		if err := cmp.Or(ctx.Err(), s.field.Read(buffer, w)); err != nil {
			return err
		}
		for i := range w.Lines {
			visit(w.Line+i, buffer[i*s.cols:][:s.cols])
		}
	}
	return nil
}

func isFinite(x float32) bool { return x-x == 0 }
