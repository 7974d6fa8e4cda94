package render

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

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
		face, _ := opentype.NewFace(t.font, &opentype.FaceOptions{Size: size, DPI: 72})
		t.faces[size] = unkerned{face}
	}
	return t.faces[size]
}

// unkerned sets text as wide as the PDF does. opentype's kerning is also too strong in small type.
type unkerned struct{ font.Face }

func (unkerned) Kern(_, _ rune) fixed.Int26_6 { return 0 }

// textRun is text of one size on one baseline.
type textRun struct {
	text   string
	size   float64 // in pixels
	start  point   // of the baseline
	upward bool    // it reads from the bottom to the top
}

// label is a line of text, which may have superscripts, at its place in the figure.
type label struct {
	textRun
	width float64
}

// label sets text so that the point at lies a share alignX along it, and a share
// alignY down its capitals.
func (c *canvas) label(text string, size float64, at point, alignX, alignY float64) label {
	l := label{textRun: textRun{text: printable(text), size: size * c.unit}}
	_, l.width = c.runs(l.textRun)
	l.start = point{at.x - alignX*l.width, math.Round(at.y + (1-alignY)*capHeight*l.size)}
	return l
}

// centred sets a line of text about a point of its baseline, in smaller type if it would be wider than room.
func (c *canvas) centred(text string, size float64, at point, room float64) label {
	l := c.label(text, size, at, 0.5, 1)
	if l.width > room {
		return c.label(text, size*room/l.width, at, 0.5, 1)
	}
	return l
}

// box returns the rectangle around the label, with a margin in pixels.
func (l label) box(margin int) image.Rectangle {
	top := l.start.y - capHeight*l.size
	return image.Rect(int(l.start.x), int(top), int(l.start.x+l.width)+1, int(l.start.y)).Inset(-margin)
}

func (c *canvas) write(l label, colour color.Color) {
	runs, _ := c.runs(l.textRun)
	for _, run := range runs {
		c.drawText(run, colour)
	}
}

// writeOnData writes a label that has to be read against any colour.
func (c *canvas) writeOnData(l label, colour color.Color) {
	c.fillRect(l.box(c.px(7)), veil)
	c.write(l, colour)
}

// runs splits a line at its superscripts, which become small raised digits since
// few fonts have them all. It also returns the line's width.
func (t *typesetter) runs(line textRun) (runs []textRun, width float64) {
	isRaised := func(r rune) bool { return slices.Contains(superscripts, r) }
	for rest := []rune(line.text); len(rest) > 0; {
		raised := isRaised(rest[0])
		n := slices.IndexFunc(rest, func(r rune) bool { return isRaised(r) != raised })
		if n < 0 {
			n = len(rest)
		}
		run := line
		run.text = string(rest[:n])
		rise := 0.0
		if raised {
			run.text = strings.Map(func(r rune) rune { return []rune("−0123456789")[slices.Index(superscripts, r)] }, run.text)
			run.size *= 0.7
			rise = 0.36 * line.size
		}
		run.start = point{line.start.x + width, line.start.y - rise}
		if line.upward {
			run.start = point{line.start.x - rise, line.start.y - width}
		}
		runs = append(runs, run)
		width += float64(font.MeasureString(t.face(run.size), run.text)) / 64
		rest = rest[n:]
	}
	return runs, width
}

// printable makes text from a file one short line of characters that XML allows.
func printable(text string) string {
	const most = 200
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text))
	if len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(runes)
}
