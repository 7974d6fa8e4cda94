package hdfmap

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"slices"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// jpegCodec decodes a raster. The first versions of the library kept the start of
// the JPEG stream in an element of its own, which is header; it is empty otherwise.
func jpegCodec(header element, layout imageLayout) codec {
	return wholeCodec(func(code []byte) ([]byte, error) {
		if header.size > 0 {
			start := make([]byte, min(header.size, pageSize))
			if err := header.read(start, 0); err != nil {
				return nil, err
			}
			code = slices.Concat(start, code)
		}
		// The decoder holds the image too, and a progressive one as 32-bit coefficients.
		if _, err := limits.Product(limits.LoadedBytes, 3, []int{layout.height, layout.width}); err != nil {
			return nil, err
		}
		pixels, err := decodeJPEG(code, layout)
		if feature, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
			return nil, &UnsupportedError{header.offset, fmt.Sprintf("JPEG's %q", string(feature))}
		} else if err != nil {
			return nil, codeError{err}
		}
		return pixels, nil
	})
}

func decodeJPEG(code []byte, layout imageLayout) ([]byte, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(code))
	if err != nil {
		return nil, err
	}
	components := 3
	if config.ColorModel == color.GrayModel {
		components = 1
	}
	if config.Width != layout.width || config.Height != layout.height || components != layout.components {
		return nil, fmt.Errorf("the JPEG image has %d lines of %d pixels of %d components, unlike its raster",
			config.Height, config.Width, components)
	}
	decoded, err := jpeg.Decode(bytes.NewReader(code))
	if err != nil {
		return nil, err
	}
	pixels := make([]byte, 0, layout.height*layout.width*components)
	for y := range layout.height {
		switch im := decoded.(type) {
		case *image.Gray:
			pixels = append(pixels, im.Pix[y*im.Stride:][:layout.width]...)
		case *image.YCbCr:
			for x := range layout.width {
				r, g, b := color.YCbCrToRGB(im.Y[im.YOffset(x, y)], chroma(im, im.Cb, x, y), chroma(im, im.Cr, x, y))
				pixels = append(pixels, r, g, b)
			}
		default:
			for x := range layout.width {
				r, g, b, _ := im.At(x, y).RGBA()
				pixels = append(pixels, byte(r>>8), byte(g>>8), byte(b>>8))
			}
		}
	}
	return pixels, nil
}

// chroma returns a colour difference at a pixel. Where the plane has half the
// resolution it is interpolated, as by the JPEG library that HDF4 uses.
func chroma(im *image.YCbCr, plane []byte, x, y int) byte {
	// The sample under a pixel weighs 3, and that under its neighbour outside its pair 1.
	beside := func(i, n int) int { return min(max(i+2*(i%2)-1, 0), n-1) }
	otherX, otherY := x, y
	switch im.SubsampleRatio {
	case image.YCbCrSubsampleRatio420:
		otherX, otherY = beside(x, im.Rect.Dx()), beside(y, im.Rect.Dy())
	case image.YCbCrSubsampleRatio422:
		otherX = beside(x, im.Rect.Dx())
	}
	at := func(x, y int) int { return int(plane[im.COffset(x, y)]) }
	return byte((9*at(x, y) + 3*at(otherX, y) + 3*at(x, otherY) + at(otherX, otherY) + 8) / 16)
}
