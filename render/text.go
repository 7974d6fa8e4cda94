package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Sizes of type in a figure of the default width: 12, 9, 8 and 6.5 points at 300 dpi.
const (
	titleSize  = 50
	legendSize = 38
	labelSize  = 33
	noteSize   = 27
)

// capHeight is the height of capitals and digits, as a share of the type's size.
const capHeight = 0.69

type typesetter struct {
	font  *opentype.Font
	faces map[float64]font.Face
}

func newTypesetter() (*typesetter, error) {
	f, err := opentype.Parse(liberationsansregular.TTF)
	return &typesetter{f, map[float64]font.Face{}}, err
}

func (t *typesetter) face(size float64) font.Face {
	if t.faces[size] == nil {
		// NewFace returns no error for a font that has parsed.
		t.faces[size], _ = opentype.NewFace(t.font, &opentype.FaceOptions{Size: size, DPI: 72})
	}
	return t.faces[size]
}

// label is a line of text at its place in the figure.
type label struct {
	text  string
	size  float64 // in pixels
	start point   // of the baseline
	width float64
}

// label sets text so that the point at lies a share alignX along it, and a share
// alignY down its capitals.
func (c *canvas) label(text string, size float64, at point, alignX, alignY float64) label {
	l := label{text: printable(text), size: size * c.unit}
	l.width = c.set(l, nil)
	l.start = point{at.x - alignX*l.width, math.Round(at.y + (1-alignY)*capHeight*l.size)}
	return l
}

// fitted is label for text that is set smaller if it would be wider than room.
func (c *canvas) fitted(text string, size float64, at point, alignX, room float64) label {
	l := c.label(text, size, at, alignX, 1)
	if l.width > room {
		return c.label(text, size*room/l.width, at, alignX, 1)
	}
	return l
}

// box returns the rectangle around the label, with a margin in pixels.
func (l label) box(margin int) image.Rectangle {
	return image.Rect(int(l.start.x), int(l.start.y-capHeight*l.size), int(l.start.x+l.width)+1, int(l.start.y)).Inset(
		-margin,
	)
}

func (c *canvas) write(l label, colour color.Color) { c.set(l, image.NewUniform(colour)) }

// set returns the width of a label, and draws it unless source is nil.
// Superscripts are small raised digits, since few fonts have them all.
func (c *canvas) set(l label, source image.Image) float64 {
	fix := func(x float64) fixed.Int26_6 { return fixed.Int26_6(math.Round(64 * x)) }
	x := l.start.x
	for _, r := range l.text {
		size, rise := l.size, 0.0
		if i := slices.Index(superscripts, r); i >= 0 {
			r, size, rise = []rune("−0123456789")[i], 0.7*l.size, 0.36*l.size
		}
		d := font.Drawer{
			Dst:  c.RGBA,
			Src:  source,
			Face: c.face(size),
			Dot:  fixed.Point26_6{X: fix(x), Y: fix(l.start.y - rise)},
		}
		x += float64(d.MeasureString(string(r))) / 64
		if source != nil {
			d.DrawString(string(r))
		}
	}
	return x - l.start.x
}
