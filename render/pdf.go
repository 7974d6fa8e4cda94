package render

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"

	"github.com/octsconv/octsconv/internal/base/release"
)

// pdfSurface writes one page, with the glyphs that it uses embedded. It stands in for
// gonum's vgpdf, whose text is limited to Windows-1252 and so lacks the minus sign.
type pdfSurface struct {
	doc    *fpdf.Fpdf
	scale  float64 // points for each pixel
	alpha  uint8
	images int
}

func newPDF(size image.Point, dpi float64) *pdfSurface {
	scale := 72 / dpi
	page := fpdf.SizeType{Wd: float64(size.X) * scale, Ht: float64(size.Y) * scale}
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: page})
	doc.SetCatalogSort(true)
	// Cutting the font down to its used glyphs writes into the bytes.
	doc.AddUTF8FontFromBytes("LiberationSans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetLineCapStyle("round")
	doc.SetLineJoinStyle("round")
	return &pdfSurface{doc: doc, scale: scale, alpha: 0xff}
}

func (s *pdfSurface) setColour(colour color.Color) {
	c := straight(colour)
	s.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	s.doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
	s.doc.SetTextColor(int(c.R), int(c.G), int(c.B))
	if c.A != s.alpha {
		s.alpha = c.A
		s.doc.SetAlpha(float64(c.A)/0xff, "Normal")
	}
}

func (s *pdfSurface) path(lines ...[]point) {
	for _, line := range lines {
		s.doc.MoveTo(line[0].x*s.scale, line[0].y*s.scale)
		for _, p := range line[1:] {
			s.doc.LineTo(p.x*s.scale, p.y*s.scale)
		}
	}
}

func (s *pdfSurface) box(r image.Rectangle) (x, y, width, height float64) {
	corner, size := pointOf(r.Min), pointOf(r.Size())
	return corner.x * s.scale, corner.y * s.scale, size.x * s.scale, size.y * s.scale
}

func (s *pdfSurface) fillRect(r image.Rectangle, colour color.Color) {
	s.setColour(colour)
	x, y, width, height := s.box(r)
	s.doc.Rect(x, y, width, height, "F")
}

func (s *pdfSurface) fillPolygon(corners []point, colour color.Color) {
	s.setColour(colour)
	s.path(corners)
	s.doc.DrawPath("F")
}

func (s *pdfSurface) strokeLines(lines [][]point, width float64, colour color.Color) {
	s.setColour(colour)
	s.doc.SetLineWidth(width * s.scale)
	s.path(lines...)
	s.doc.DrawPath("D")
}

// basicPlane replaces the characters beyond U+FFFF, which fpdf cannot encode.
func basicPlane(text string) string {
	return strings.Map(func(r rune) rune { return min(r, '\ufffd') }, text)
}

func (s *pdfSurface) drawText(run textRun, colour color.Color) {
	s.setColour(colour)
	s.doc.SetFont("LiberationSans", "", run.size*s.scale)
	x, y := run.start.x*s.scale, run.start.y*s.scale
	if run.upward {
		s.doc.TransformBegin()
		s.doc.TransformRotate(90, x, y)
		defer s.doc.TransformEnd()
	}
	s.doc.Text(x, y, basicPlane(run.text))
}

func (s *pdfSurface) drawImage(img *image.RGBA) {
	var file bytes.Buffer
	if err := encodePNG(&file, img, nil, 0); err != nil {
		s.doc.SetError(err)
		return
	}
	s.setColour(white)
	s.images++
	name := strconv.Itoa(s.images)
	opts := fpdf.ImageOptions{ImageType: "png"}
	s.doc.RegisterImageOptionsReader(name, opts, &file)
	x, y, width, height := s.box(img.Rect)
	s.doc.ImageOptions(name, x, y, width, height, false, opts, 0, "")
}

func (s *pdfSurface) encode(w io.Writer, notes []note) error {
	now, err := release.Now()
	if err != nil {
		return err
	}
	s.doc.SetCreationDate(now)
	s.doc.SetModificationDate(now)
	set := map[string]func(text string, isUTF8 bool){
		titleKey: s.doc.SetTitle, descriptionKey: s.doc.SetSubject,
		softwareKey: s.doc.SetCreator, warningKey: s.doc.SetKeywords,
	}
	for _, n := range notes {
		set[n.key](basicPlane(printable(n.text)), true)
	}
	return s.doc.Output(w)
}
