package render

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/product"
)

// maxBareBytes bounds a bare picture, which is held in memory.
const maxBareBytes = 1 << 28

// writeBare draws a pixel for each cell, transparent where there is no data.
func (s *subject) writeBare(ctx context.Context, w io.Writer) error {
	indexed := !s.trueColour() && len(s.overlays) == 0
	bytesPerPixel := 4
	if indexed {
		bytesPerPixel = 1
	}
	if _, err := limits.Product(maxBareBytes, bytesPerPixel, []int{s.rows, s.cols}); err != nil {
		return fmt.Errorf("a bare picture of %d x %d pixels: %w", s.cols, s.rows, err)
	}
	values := &sample{asked: s.Range}
	// The colours depend on the values. Keeping those of a small picture spares mapping them twice.
	var kept []float32
	const mostKept = 1 << 24
	if s.rows*s.cols <= mostKept {
		kept = make([]float32, 0, s.rows*s.cols)
	}
	err := s.eachLine(ctx, s.bands[0], func(_ int, line []float32) {
		values.add(line)
		if kept != nil {
			kept = append(kept, line...)
		}
	})
	if err != nil {
		return err
	}
	c, err := s.chooseColours(values)
	if err != nil {
		return err
	}
	if kept != nil {
		f := s.bands[0]
		s.bands[0] = product.NewField(f.Parameter, dataset.New(f.Name, f.Stored.Dims, kept))
	}
	var img image.Image
	if indexed {
		img, err = s.indexedImage(ctx, c)
	} else {
		img, err = s.colourImage(ctx, c)
	}
	if err != nil {
		return err
	}
	return encodePNG(w, img, s.notes(c), 0)
}

func (s *subject) indexedImage(ctx context.Context, c *colours) (image.Image, error) {
	palette := color.Palette{color.RGBA{}}
	for _, colour := range c.table {
		palette = append(palette, colour)
	}
	img := image.NewPaletted(image.Rect(0, 0, s.cols, s.rows), palette)
	return img, s.eachLine(ctx, s.bands[0], func(line int, values []float32) {
		for i, x := range values {
			if ieee.IsFinite(x) {
				img.Pix[line*img.Stride+i] = uint8(1 + shade(c.position(float64(x))))
			}
		}
	})
}

func (s *subject) colourImage(ctx context.Context, c *colours) (image.Image, error) {
	img := image.NewNRGBA(image.Rect(0, 0, s.cols, s.rows))
	for layer, f := range slices.Concat(s.bands, s.overlays) {
		err := s.eachLine(ctx, f, func(line int, values []float32) {
			for i, x := range values {
				pixel := img.Pix[img.PixOffset(i, line):]
				switch {
				case !ieee.IsFinite(x):
				case layer >= len(s.bands):
					if x >= 0.5 {
						img.Set(i, line, overlayColours[layer-len(s.bands)])
					}
				case c == nil:
					pixel[layer], pixel[3] = brightness(x), 0xff
				default:
					img.Set(i, line, c.of(x))
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return img, nil
}

func brightness(x float32) uint8 { return uint8(max(0, min(x+0.5, 255))) }
