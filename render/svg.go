package render

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/color"
	"io"
)

// svgSurface writes SVG 1.1 in the figure's pixels. Its text names fonts of equal metrics, and embeds none.
type svgSurface struct {
	size image.Point
	dpi  float64
	body bytes.Buffer
	err  error
}

func (s *svgSurface) printf(format string, args ...any) {
	s.body.Write(fmt.Appendf(nil, format, args...))
}

// paint returns the attributes that give a fill or a stroke its colour.
func (*svgSurface) paint(attribute string, colour color.Color) string {
	c := straight(colour)
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 0xff {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/0xff)
	}
	return text
}

func (s *svgSurface) path(lines ...[]point) {
	s.printf(`<path d="`)
	for _, line := range lines {
		command := "\nM"
		for _, p := range line {
			s.printf("%s%.1f %.1f", command, p.x, p.y)
			command = " "
		}
	}
	s.printf(`" `)
}

func (s *svgSurface) fillRect(r image.Rectangle, colour color.Color) {
	s.printf("<rect %s %s/>\n", svgBox(r), s.paint("fill", colour))
}

func svgBox(r image.Rectangle) string {
	return fmt.Sprintf(`x="%d" y="%d" width="%d" height="%d"`, r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

func (s *svgSurface) fillPolygon(corners []point, colour color.Color) {
	s.path(corners)
	s.printf("%s/>\n", s.paint("fill", colour))
}

func (s *svgSurface) strokeLines(lines [][]point, width float64, colour color.Color) {
	s.path(lines...)
	s.printf(`fill="none" stroke-width="%.2f" %s/>`+"\n", width, s.paint("stroke", colour))
}

func (s *svgSurface) drawText(run textRun, colour color.Color) {
	s.printf(`<text x="%.1f" y="%.1f" font-size="%.1f" %s`, run.start.x, run.start.y, run.size, s.paint("fill", colour))
	if run.upward {
		s.printf(` transform="rotate(-90 %.1f %.1f)"`, run.start.x, run.start.y)
	}
	s.printf(">%s</text>\n", html.EscapeString(run.text))
}

func (s *svgSurface) drawImage(img *image.RGBA) {
	var file bytes.Buffer
	s.err = errors.Join(s.err, encodePNG(&file, img, nil, 0))
	s.printf(`<image %s image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,%s"/>`+"\n",
		svgBox(img.Rect), base64.StdEncoding.EncodeToString(file.Bytes()))
}

func (s *svgSurface) encode(w io.Writer, notes []note) error {
	if s.err != nil {
		return s.err
	}
	size := pointOf(s.size)
	head := fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xml:space="preserve"
 width="%.2fpt" height="%.2fpt" viewBox="0 0 %d %d" style="font-kerning:none"
 font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linecap="round" stroke-linejoin="round">
`, size.x*72/s.dpi, size.y*72/s.dpi, s.size.X, s.size.Y)
	for _, n := range notes {
		element := "desc"
		if n.key == titleKey {
			element = "title"
		}
		head = fmt.Appendf(head, "<%s>%s</%[1]s>\n", element, html.EscapeString(printable(n.text)))
	}
	head = fmt.Appendf(head, "<rect %s fill=\"#ffffff\"/>\n", svgBox(image.Rectangle{Max: s.size}))
	s.printf("</svg>\n")
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), &s.body))
	return err
}
