// Package szip decodes szip, as HDF4 and HDF5 use it: the adaptive Rice coding of
// CCSDS 121.0-B, over scanlines that are each padded to whole blocks.
package szip

import (
	"errors"
	"fmt"
)

// The bits of [Params.Options] that matter to a decoder.
const (
	// BigEndian says that the samples' most significant byte comes first.
	BigEndian = 16
	// NearestNeighbour says that each sample is coded by its difference from the one before.
	NearestNeighbour = 32
)

// MaxRatio is more than the data can be larger than their code.
const MaxRatio = 1 << 15

// Params are those that the data were coded with.
type Params struct {
	Options           int
	BitsPerPixel      int // 1 to 32, or 64
	PixelsPerBlock    int
	PixelsPerScanline int
}

// ErrShort is the failure of a code that ends before the data do.
var ErrShort = errors.New("the szip code ends too soon")

// Validate reports whether any data can have been coded with p.
func (p Params) Validate() error {
	const longestBlock, mostBlocks = 64, 4096
	switch {
	case (p.BitsPerPixel < 1 || p.BitsPerPixel > 32) && p.BitsPerPixel != 64:
		return fmt.Errorf("szip has no pixels of %d bits", p.BitsPerPixel)
	case p.PixelsPerBlock < 2 || p.PixelsPerBlock > longestBlock || p.PixelsPerBlock%2 != 0:
		return fmt.Errorf("szip has no blocks of %d pixels", p.PixelsPerBlock)
	case p.PixelsPerScanline < 1 || p.PixelsPerScanline > mostBlocks*p.PixelsPerBlock:
		return fmt.Errorf("szip has no scanlines of %d pixels", p.PixelsPerScanline)
	}
	return nil
}

// PixelBytes returns the size of a decoded pixel.
func (p Params) PixelBytes() int {
	size := 1
	for 8*size < p.BitsPerPixel {
		size *= 2
	}
	return size
}

// Decode fills dst, which holds whole pixels, with what src stands for.
func Decode(dst, src []byte, p Params) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if len(dst)%p.PixelBytes() != 0 {
		return fmt.Errorf("%d bytes are not whole pixels of %d bits", len(dst), p.BitsPerPixel)
	}
	// Pixels of 32 and 64 bits are coded as bytes: the first of every pixel, then the second, and so on.
	sampleBits, sampleBytes, planes := p.BitsPerPixel, p.PixelBytes(), 1
	if p.BitsPerPixel >= 32 {
		sampleBits, sampleBytes, planes = 8, 1, p.PixelBytes()
	}
	d := newDecoder(src, sampleBits, p)
	out := sink{dst: dst, size: sampleBytes, planes: planes, bigEndian: p.Options&BigEndian != 0}
	for left := len(dst) / sampleBytes; left > 0; left -= p.PixelsPerScanline {
		samples, err := d.scanline(min(left, p.PixelsPerScanline))
		if err != nil {
			return err
		}
		out.put(samples)
	}
	return nil
}

// sink puts samples in their places among the decoded bytes.
type sink struct {
	dst          []byte
	size, planes int
	bigEndian    bool
	at, plane    int
}

func (s *sink) put(samples []uint32) {
	if s.size == 1 {
		for _, x := range samples {
			s.dst[s.at] = byte(x)
			s.at += s.planes
			if s.at >= len(s.dst) {
				s.plane++
				s.at = s.plane
			}
		}
		return
	}
	for _, x := range samples {
		for i := range s.size {
			shift := i
			if s.bigEndian {
				shift = s.size - 1 - i
			}
			s.dst[s.at+i] = byte(x >> (8 * shift))
		}
		s.at += s.size
	}
}
