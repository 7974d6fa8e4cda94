package render

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// Figure is a picture of a product, with all that explains it: a title, the period,
// a graticule, land, and a colour bar or a key.
type Figure struct {
	// Product is a *product.Map with equal cells, or a *product.Swath, which is drawn as it was scanned.
	Product product.Product
	// Param names the field to draw.
	Param string
	// RGB names three fields, of brightness from 0 to 255, to draw as red, green and blue in place of Param.
	RGB [3]string
	// Overlays name fields that are 1 where they are to be painted. The key shows their long names.
	Overlays []string
	// Arrows are drawn over a map.
	Arrows Arrows

	Options
	// Warn, unless nil, is told if the figure shows nothing, or nothing within Options.Range.
	Warn func(string)
}

// NewFigure returns the figure that suits a product. Fields named red, green and blue make true colour.
// Those named overlay_1, overlay_2 and so on are overlays. Of the others it shows chlor_a, or else the first.
func NewFigure(p product.Product, opts Options) Figure {
	f := Figure{Product: p, Options: opts}
	var names []string
	for _, name := range product.Names(p.Parameters()) {
		if strings.HasPrefix(name, "overlay_") {
			f.Overlays = append(f.Overlays, name)
		} else {
			names = append(names, name)
		}
	}
	switch {
	case slices.Contains(names, "red") && slices.Contains(names, "green") && slices.Contains(names, "blue"):
		f.RGB = [3]string{"red", "green", "blue"}
	case len(names) > 0:
		f.Param = names[max(0, slices.Index(names, "chlor_a"))]
	case len(f.Overlays) > 0:
		f.Param, f.Overlays = f.Overlays[0], f.Overlays[1:]
	}
	return f
}

// Write draws the figure.
func (f Figure) Write(ctx context.Context, w io.Writer, format Format) error {
	s, err := f.subject()
	if err != nil {
		return err
	}
	if f.Bare {
		if format != PNG {
			return fmt.Errorf("a bare picture is a PNG, and cannot be written as %s", format)
		}
		return s.writeBare(ctx, w)
	}
	page, err := s.newPage(DefaultWidth)
	if err != nil {
		return err
	}
	bands, err := page.shrink(ctx, s)
	if err != nil {
		return err
	}
	values := &sample{asked: f.Range}
	values.add(bands[0])
	if values.count > 0 && isScarce(values.count, len(bands[0])) && f.Warn != nil {
		f.Warn("the data cover under 0.01% of the picture; option Bounds or option Projected shows them closer")
	}
	page.colours, err = s.chooseColours(values)
	if err != nil {
		return err
	}
	if err := page.draw(ctx, format, s, bands); err != nil {
		return err
	}
	return page.encode(w, s.notes(page.colours))
}

// subject is a figure whose names have been looked up.
type subject struct {
	Figure
	info       *product.Info
	bands      []*product.Field // the parameter, or red, green and blue
	overlays   []*product.Field
	rows, cols int
	grid       *mapproj.Grid // nil for the lines of a scene
	palette    []color.RGBA  // the product's own, or nil
}

func (f Figure) subject() (*subject, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	s := &subject{Figure: f}
	var fields []*product.Field
	var err error
	switch p := f.Product.(type) {
	case *product.Map:
		fields, err = p.Fields, p.Check()
		s.rows, s.cols = p.Grid.Rows, p.Grid.Cols
		s.grid = &p.Grid
		s.palette = p.Palettes[f.Param]
		if err == nil && !p.Grid.Even() && !f.Bare {
			err = errors.New("the map's cells differ in size: put it onto a regular grid first")
		}
	case *product.Swath:
		fields, err = p.Fields, p.Check()
		s.rows, s.cols = p.Lines, p.Pixels
	default:
		err = errors.New("only a map or a swath can be drawn")
	}
	if err != nil {
		return nil, err
	}
	s.info = f.Product.About()
	names := []string{f.Param}
	if f.RGB != [3]string{} {
		names = f.RGB[:]
	}
	for _, name := range slices.Concat(names, f.Overlays) {
		i := slices.IndexFunc(fields, func(field *product.Field) bool { return field.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("the product has no parameter %q to draw", name)
		}
		s.bands = append(s.bands, fields[i])
	}
	s.bands, s.overlays = s.bands[:len(names):len(names)], s.bands[len(names):]
	if len(s.overlays) > len(overlayColours) {
		return nil, fmt.Errorf("a figure takes at most %d overlays, not %d", len(overlayColours), len(s.overlays))
	}
	return s, nil
}

func (s *subject) trueColour() bool { return len(s.bands) == 3 }

// chooseColours returns the colours of the parameter, or nil for true colour. It warns of a figure that shows nothing.
func (s *subject) chooseColours(values *sample) (*colours, error) {
	switch {
	case s.Warn == nil:
	case values.count == 0:
		s.Warn(fmt.Sprintf("the picture is empty: %s has no data in view", s.bands[0].Name))
	case s.ranged() && values.inside == 0 && !s.trueColour():
		s.Warn(fmt.Sprintf("no value of %s lies within option Range %g,%g: they run from %.4g to %.4g %s",
			s.bands[0].Name, s.Range.Min, s.Range.Max, values.least, values.most, s.bands[0].Units))
	}
	if s.trueColour() {
		return nil, nil //nolint:nilnil // true colour has no colour bar
	}
	return chooseColours(s.bands[0], s.palette, values, s.Options)
}

// eachLine calls visit with a field's values on each line, from the top.
func (s *subject) eachLine(ctx context.Context, f *product.Field, visit func(line int, values []float32)) error {
	buffer := make([]float32, max(s.cols, min(1<<20, s.rows*s.cols)))
	for w := range (product.Window{Lines: s.rows, Pixels: s.cols}).Strips(len(buffer)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := f.Read(buffer, w); err != nil {
			return err
		}
		for i := range w.Lines {
			visit(w.Line+i, buffer[i*s.cols:][:s.cols])
		}
	}
	return nil
}
