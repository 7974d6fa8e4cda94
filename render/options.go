package render

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/product"
)

// Format is a kind of picture file, named as its extension is.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// FormatOf returns the format that a path's extension stands for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if !slices.Contains([]Format{PNG, SVG, PDF}, format) {
		return "", fmt.Errorf("%s is not the name of a picture: it must end in .png, .svg or .pdf", path)
	}
	return format, nil
}

// Scale is how values are spread along a colour bar.
type Scale string

// The scales.
const (
	Linear Scale = "linear"
	Log    Scale = "log"
)

// Land is where land is drawn.
type Land string

// The places of land.
const (
	// LandOver hides the values that spill from the sea across a coast, as those of large bins do. Lakes stay.
	LandOver Land = "over"
	// LandUnder hides no value.
	LandUnder Land = "under"
)

// Options say how to draw. What they leave at zero follows from the parameter and its values.
type Options struct {
	Bare    bool          // one pixel for each cell, and nothing else; PNG only
	Range   product.Range // the values at the ends of the colour bar
	Scale   Scale
	Palette Palette
	Title   string
	Width   int // in pixels; a tall map makes it narrower
	Land    Land
}

// The width of a figure. The default is two columns of a journal at 300 dpi; an animation has half of it.
const (
	DefaultWidth = 2200
	MinWidth     = 600
	MaxWidth     = 8000
)

// Validate reports what is wrong with the options, whatever the product.
func (o Options) Validate() error {
	r := o.Range
	switch {
	case o.Scale != "" && o.Scale != Linear && o.Scale != Log:
		return fmt.Errorf("unknown scale %q: choose from %s, %s", o.Scale, Linear, Log)
	case o.Land != "" && o.Land != LandOver && o.Land != LandUnder:
		return fmt.Errorf("land is drawn %s or %s the data, not %q", LandOver, LandUnder, o.Land)
	case o.ranged() && !(r.Min < r.Max && max(-r.Min, r.Max) <= math.MaxFloat32):
		return fmt.Errorf("the range %g to %g must be finite and ascend", r.Min, r.Max)
	case o.ranged() && o.Scale == Log && r.Min <= 0:
		return fmt.Errorf("a logarithmic scale cannot start at %g", r.Min)
	case o.Width != 0 && (o.Width < MinWidth || o.Width > MaxWidth):
		return fmt.Errorf("a figure is %d to %d pixels wide, not %d", MinWidth, MaxWidth, o.Width)
	case o.Bare && (o.Width != 0 || o.Title != ""):
		return errors.New("a bare picture has one pixel for each cell and no text, so it takes no width or title")
	case o.Palette != "" && !slices.Contains(Palettes(), o.Palette):
		return fmt.Errorf("unknown palette %q: choose from %s", o.Palette, listed(Palettes()))
	}
	return nil
}

func (o Options) ranged() bool { return o.Range != product.Range{} }
