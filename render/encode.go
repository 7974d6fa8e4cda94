package render

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
)

// writeBare draws a pixel for each cell, transparent where there is no data.
func (s *subject) writeBare(ctx context.Context, w io.Writer, opts Options) error {
	if s.rows > maxBarePixels/s.cols {
		return fmt.Errorf("a picture of %d x %d pixels is past the limit of %d pixels", s.cols, s.rows, maxBarePixels)
	}
	c, err := s.colours(func(visit func(int, []float32)) error { return s.eachLine(ctx, visit) }, opts)
	if err != nil {
		return err
	}
	palette := color.Palette{color.RGBA{}}
	for _, colour := range c.table {
		palette = append(palette, colour)
	}
	img := image.NewPaletted(image.Rect(0, 0, s.cols, s.rows), palette)
	err = s.eachLine(ctx, func(line int, values []float32) {
		for i, x := range values {
			if isFinite(x) {
				img.Pix[line*img.Stride+i] = uint8(1 + shade(c.position(float64(x))))
			}
		}
	})
	if err != nil {
		return err
	}
	return encode(w, img, s.notes(c), 0)
}

// encode writes a PNG with its notes, and with its size in print unless dpi is 0.
func encode(w io.Writer, img image.Image, notes [][2]string, dpi float64) error {
	var plain bytes.Buffer
	if err := png.Encode(&plain, img); err != nil {
		return err
	}
	const headerBytes = 8 + 25 // the signature and the IHDR chunk
	head := slices.Clone(plain.Next(headerBytes))
	if dpi != 0 {
		perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi/0.0254)))
		head = appendChunk(head, "pHYs"+string(perMetre)+string(perMetre)+"\x01")
	}
	for _, note := range notes {
		// After the keyword: not compressed, no language, no translated keyword.
		head = appendChunk(head, "iTXt"+note[0]+"\x00\x00\x00\x00\x00"+printable(note[1]))
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), &plain))
	return err
}

// appendChunk appends a chunk, given as its type followed by its data.
func appendChunk(dst []byte, chunk string) []byte {
	dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(chunk)-4)), chunk...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE([]byte(chunk)))
}

// printable makes text from a file one short line of valid UTF-8.
func printable(text string) string {
	const most = 200
	runes := []rune(strings.Map(func(r rune) rune { return max(r, ' ') }, text))
	if len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(runes)
}
