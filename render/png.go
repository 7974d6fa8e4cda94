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

	"github.com/klauspost/compress/zlib"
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
	var err error
	if opaque, ok := img.(*image.RGBA); ok {
		err = encodeOpaque(&plain, opaque)
	} else {
		err = png.Encode(&plain, img)
	}
	if err != nil {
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
	_, err = io.Copy(w, io.MultiReader(bytes.NewReader(head), &plain))
	return err
}

// encodeOpaque writes a figure's pixels as RGB. A figure repeats the few colours of its bar, which filters
// would only hide, so this is both smaller and several times as fast as image/png (see BenchmarkGlobalFigure).
func encodeOpaque(file *bytes.Buffer, img *image.RGBA) error {
	size := img.Rect.Size()
	data := bytes.NewBufferString("IDAT")
	compressor := zlib.NewWriter(data)
	row := make([]byte, 1+3*size.X) // the first is the filter: none
	for y := range size.Y {
		for x := range size.X {
			*(*[3]byte)(row[1+3*x:]) = [3]byte(img.Pix[y*img.Stride+4*x:])
		}
		if _, err := compressor.Write(row); err != nil {
			return err
		}
	}
	if err := compressor.Close(); err != nil {
		return err
	}
	header := binary.BigEndian.AppendUint32([]byte("IHDR"), uint32(size.X))
	header = binary.BigEndian.AppendUint32(header, uint32(size.Y))
	const eightBitRGB = "\x08\x02\x00\x00\x00"
	chunks := appendChunk([]byte("\x89PNG\r\n\x1a\n"), string(header)+eightBitRGB)
	_, err := file.Write(appendChunk(appendChunk(chunks, data.String()), "IEND"))
	return err
}

// appendChunk appends a chunk, given as its type followed by its data.
func appendChunk(dst []byte, chunk string) []byte {
	dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(chunk)-4)), chunk...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE([]byte(chunk)))
}
