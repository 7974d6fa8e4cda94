package render

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"slices"
)

// frameDelay is how long a frame is shown, in hundredths of a second. The last stays three times as long.
const frameDelay = 60

// Animate writes a GIF that shows the figures in turn, each with its date, and then repeats. They must share a grid.
// All have the options of the first, and one colour bar, which suits the values of them all.
//
// Each figure's values are read twice. Only one frame is in memory at a time.
func Animate(ctx context.Context, w io.Writer, frames []Figure) error {
	subjects, err := frameSubjects(frames)
	if err != nil {
		return err
	}
	first := subjects[0]
	page, err := first.newPage(DefaultWidth / 2)
	if err != nil {
		return err
	}
	values := &sample{asked: first.Range}
	for _, s := range subjects {
		pixels, err := s.shrink(ctx, s.bands[0], page.panel.Size(), s.bands[0].Categorical)
		if err != nil {
			return err
		}
		values.add(pixels)
	}
	page.colours, err = first.chooseColours(values)
	if err != nil {
		return err
	}
	out := &gifWriter{w: w, palette: gifPalette(page.colours), nearest: map[[3]uint8]uint8{}}
	for i, s := range subjects {
		bands, err := page.shrink(ctx, s)
		if err != nil {
			return err
		}
		if err := page.draw(ctx, PNG, s, bands); err != nil {
			return err
		}
		drawn, _ := page.surface.(*raster)
		if err := out.add(drawn.pixels, i == 0, i == len(subjects)-1); err != nil {
			return err
		}
	}
	return nil
}

func frameSubjects(frames []Figure) ([]*subject, error) {
	if len(frames) == 0 {
		return nil, errors.New("an animation needs a frame")
	}
	if frames[0].Bare {
		return nil, errors.New("a bare picture is a PNG, and cannot be animated")
	}
	subjects := make([]*subject, len(frames))
	for i, f := range frames {
		f.Options = frames[0].Options
		s, err := f.subject()
		if err != nil {
			return nil, err
		}
		subjects[i] = s
		first := subjects[0]
		if (s.grid == nil) != (first.grid == nil) || s.grid != nil && *s.grid != *first.grid {
			return nil, errors.New("the frames of an animation must be on one grid")
		}
		p, q := first.bands[0], s.bands[0]
		if p.Name != q.Name || p.Units != q.Units || len(s.overlays) != len(first.overlays) {
			return nil, fmt.Errorf("the frames of an animation must have the same overlays and parameter, "+
				"not %s in %q and %s in %q", p.Name, p.Units, q.Name, q.Units)
		}
	}
	return subjects, nil
}

// gifPalette returns the 256 colours of an animation: those of text and land, and most of the colour bar's.
func gifPalette(c *colours) color.Palette {
	palette := color.Palette{landColour, warningInk}
	for _, colour := range overlayColours {
		palette = append(palette, colour)
	}
	for i := range 18 {
		palette = append(palette, color.Gray{uint8(15 * i)})
	}
	if c == nil {
		for i := range 216 {
			palette = append(palette, color.RGBA{uint8(i / 36 * 51), uint8(i / 6 % 6 * 51), uint8(i % 6 * 51), 0xff})
		}
		return palette
	}
	for _, class := range c.classes {
		palette = append(palette, class.colour)
	}
	// The graticule darkens the colours that it crosses.
	for i := 0; i < shades; i += 8 {
		dim := func(v uint8) uint8 { return uint8(int(v) * 7 / 8) }
		palette = append(palette, color.RGBA{dim(c.table[i].R), dim(c.table[i].G), dim(c.table[i].B), 0xff})
	}
	left := 256 - len(palette)
	for i := range left {
		palette = append(palette, c.table[i*(shades-1)/(left-1)])
	}
	return palette
}

// gifWriter writes an animation frame by frame, which image/gif cannot: it encodes
// each as a file of its own, and leaves out the headers and trailers between them.
type gifWriter struct {
	w       io.Writer
	palette color.Palette
	nearest map[[3]uint8]uint8
}

func (g *gifWriter) add(frame *image.RGBA, first, last bool) error {
	delay := frameDelay
	if last {
		delay *= 3
	}
	img := g.quantise(frame)
	var file bytes.Buffer
	config := image.Config{ColorModel: g.palette, Width: img.Rect.Dx(), Height: img.Rect.Dy()}
	still := &gif.GIF{Image: []*image.Paletted{img}, Delay: []int{delay}, Config: config}
	if err := gif.EncodeAll(&file, still); err != nil {
		return err
	}
	const (
		headerBytes = 13 + 3*256 // with the global colour table
		repeat      = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
	)
	header, body := file.Bytes()[:headerBytes], file.Bytes()[headerBytes:]
	if !last {
		body = body[:len(body)-1]
	}
	if first {
		body = slices.Concat(header, []byte(repeat), body)
	}
	_, err := g.w.Write(body)
	return err
}

func (g *gifWriter) quantise(frame *image.RGBA) *image.Paletted {
	const mostRemembered = 1 << 18
	img := image.NewPaletted(frame.Rect, g.palette)
	for i := range img.Pix {
		rgb := [3]uint8(frame.Pix[4*i:])
		if i > 0 && rgb == [3]uint8(frame.Pix[4*i-4:]) {
			img.Pix[i] = img.Pix[i-1]
			continue
		}
		index, known := g.nearest[rgb]
		if !known {
			index = uint8(g.palette.Index(color.RGBA{rgb[0], rgb[1], rgb[2], 0xff}))
			if len(g.nearest) < mostRemembered {
				g.nearest[rgb] = index
			}
		}
		img.Pix[i] = index
	}
	return img
}
