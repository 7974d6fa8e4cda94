package render

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
)

// The keys of notes, as PNG names them.
const (
	titleKey       = "Title"
	descriptionKey = "Description"
	softwareKey    = "Software"
	warningKey     = "Warning"
)

// encodePNG writes a PNG with its notes, and with its size in print unless dpi is 0.
func encodePNG(w io.Writer, img image.Image, notes []note, dpi float64) error {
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
	for _, n := range notes {
		// After the keyword: not compressed, no language, no translated keyword.
		head = appendChunk(head, "iTXt"+n.key+"\x00\x00\x00\x00\x00"+printable(n.text))
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), &plain))
	return err
}

// appendChunk appends a chunk, given as its type followed by its data.
func appendChunk(dst []byte, chunk string) []byte {
	dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(chunk)-4)), chunk...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE([]byte(chunk)))
}
