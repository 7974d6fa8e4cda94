package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"math/cmplx"

	xdraw "golang.org/x/image/draw"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

const pointsPerPixel = 72.0 / dpi

// gonum/plot measures in points, with y upward. Its origin is the page's upper-left corner.

func pixelOf(p vg.Point) point {
	return point{float64(p.X) / pointsPerPixel, -float64(p.Y) / pointsPerPixel}
}

func vgRectangle(r image.Rectangle) vg.Rectangle {
	length := func(pixels int) vg.Length { return vg.Length(pixels) * pointsPerPixel }
	return vg.Rectangle{
		Min: vg.Point{X: length(r.Min.X), Y: -length(r.Max.Y)},
		Max: vg.Point{X: length(r.Max.X), Y: -length(r.Min.Y)},
	}
}

// vgCanvas lets gonum/plot draw on a canvas, so that plots have the type and the formats of maps.
// It draws what axes consist of: solid, straight lines, and text that is level or reads upward.
type vgCanvas struct {
	canvas *canvas
	vgState
	saved []vgState
}

type vgState struct {
	turn, origin complex128 // a point z is drawn at origin + turn*z
	width        vg.Length
	colour       color.Color
}

func newVGCanvas(c *canvas) *vgCanvas {
	return &vgCanvas{canvas: c, vgState: vgState{turn: 1, width: 1, colour: ink}}
}

func (v *vgCanvas) SetLineWidth(width vg.Length)       { v.width = width }
func (v *vgCanvas) SetLineDash([]vg.Length, vg.Length) {}
func (v *vgCanvas) SetColor(colour color.Color)        { v.colour = cmp.Or(colour, color.Color(ink)) }
func (v *vgCanvas) Rotate(radians float64)             { v.turn *= cmplx.Rect(1, radians) }
func (v *vgCanvas) Scale(x, _ float64)                 { v.turn *= complex(x, 0) }
func (v *vgCanvas) Translate(p vg.Point)               { v.origin = v.transform(p) }
func (v *vgCanvas) Push()                              { v.saved = append(v.saved, v.vgState) }

func (v *vgCanvas) Pop() {
	v.vgState = v.saved[len(v.saved)-1]
	v.saved = v.saved[:len(v.saved)-1]
}

func (v *vgCanvas) transform(p vg.Point) complex128 {
	return v.origin + v.turn*complex(float64(p.X), float64(p.Y))
}

func (v *vgCanvas) place(p vg.Point) point {
	z := v.transform(p)
	return pixelOf(vg.Point{X: vg.Length(real(z)), Y: vg.Length(imag(z))})
}

func (v *vgCanvas) lines(path vg.Path) (lines [][]point) {
	for _, step := range path {
		if step.Type == vg.MoveComp || lines == nil {
			lines = append(lines, nil)
		}
		line := &lines[len(lines)-1]
		*line = append(*line, v.place(step.Pos))
		if step.Type == vg.CloseComp {
			(*line)[len(*line)-1] = (*line)[0]
		}
	}
	return lines
}

func (v *vgCanvas) Stroke(path vg.Path) {
	v.canvas.stroke(&pen{lines: v.lines(path)}, float64(v.width)/pointsPerPixel, v.colour)
}

func (v *vgCanvas) Fill(path vg.Path) {
	for _, corners := range v.lines(path) {
		v.canvas.fillPolygon(corners, v.colour)
	}
}

func (v *vgCanvas) FillString(f font.Face, at vg.Point, text string) {
	size := math.Round(float64(f.Font.Size) / pointsPerPixel)
	v.canvas.write(label{textRun: textRun{text, size, v.place(at), imag(v.turn) > 0.5}}, v.colour)
}

func (v *vgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	a, b := v.place(r.Min), v.place(r.Max)
	scaled := image.NewRGBA(image.Rect(int(a.x), int(a.y), int(b.x), int(b.y)))
	xdraw.NearestNeighbor.Scale(scaled, scaled.Rect, img, img.Bounds(), xdraw.Src, nil)
	v.canvas.drawImage(scaled)
}
