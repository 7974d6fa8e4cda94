package unpack

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	minWidth, maxWidth = 9, 16
	widthMask          = 0x1f // of the header's third byte
	blockModeFlag      = 0x80
	literals           = 256
	clearCode          = 256 // in block mode, empties the table
	noCode             = -1
)

// lzwReader decodes the LZW dialect of Unix compress.
//
// The program writes codes in groups of eight, so that a group of n-bit codes
// fills n bytes, and abandons the rest of a group whenever the width changes.
type lzwReader struct {
	packed    io.Reader
	widest    uint
	blockMode bool

	width    uint
	group    [maxWidth + 3]byte // with room to load four bytes at any code
	bit, end uint               // the unread bits of group
	last     bool               // whether the file ends in this group

	prefix   [1 << maxWidth]uint16
	suffix   [1 << maxWidth]byte
	next     int  // the first unassigned code
	previous int  // the code before this one, or noCode
	initial  byte // the first byte of its string

	stack   [1 << maxWidth]byte // a string is spelled backwards from the end
	pending []byte
}

func newLZWReader(packed io.Reader) (*lzwReader, error) {
	var header [3]byte
	if _, err := io.ReadFull(packed, header[:]); err != nil {
		return nil, err
	}
	if string(header[:2]) != compressMagic {
		return nil, errors.New("invalid header")
	}
	z := &lzwReader{packed: packed, widest: uint(header[2] & widthMask), blockMode: header[2]&blockModeFlag != 0}
	if z.widest < minWidth || z.widest > maxWidth {
		return nil, fmt.Errorf("the header asks for codes of %d bits, not %d to %d", z.widest, minWidth, maxWidth)
	}
	z.clear()
	return z, nil
}

func (z *lzwReader) clear() {
	z.next = literals
	z.previous = noCode
	if z.blockMode {
		z.next++
	}
	z.setWidth(minWidth)
}

func (z *lzwReader) setWidth(width uint) { z.width, z.bit = width, z.end }

func (z *lzwReader) Read(p []byte) (int, error) {
	n := 0
	for n < len(p) {
		if len(z.pending) == 0 {
			if err := z.decode(); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], z.pending)
		n += copied
		z.pending = z.pending[copied:]
	}
	return n, nil
}

// decode puts the string of the next code in z.pending.
func (z *lzwReader) decode() error {
	// The original program, and so every decoder, moves on to 10 bits even when
	// the header says 9.
	if z.next >= 1<<z.width && z.width < max(z.widest, minWidth+1) {
		z.setWidth(z.width + 1)
	}
	code, err := z.readCode()
	switch {
	case err != nil:
		return err
	case code == clearCode && z.blockMode:
		z.clear()
		return nil
	case code > z.next, code >= literals && z.previous == noCode:
		return fmt.Errorf("code %d is used before it is defined", code)
	}
	top := len(z.stack)
	c := code
	if code == z.next { // the string that this very code defines
		top--
		z.stack[top] = z.initial
		c = z.previous
	}
	for c >= literals { // ends, since a prefix is always an earlier code
		top--
		z.stack[top] = z.suffix[c]
		c = int(z.prefix[c])
	}
	top--
	z.stack[top] = byte(c)
	z.initial = byte(c)
	if z.previous != noCode && z.next < 1<<z.widest {
		z.prefix[z.next] = uint16(z.previous)
		z.suffix[z.next] = z.initial
		z.next++
	}
	z.previous = code
	z.pending = z.stack[top:]
	return nil
}

func (z *lzwReader) readCode() (int, error) {
	for z.bit+z.width > z.end {
		if z.last {
			if z.end-z.bit >= 8 { // a whole file is padded only to the next byte
				return 0, io.ErrUnexpectedEOF
			}
			return 0, io.EOF
		}
		n, err := io.ReadFull(z.packed, z.group[:z.width])
		z.last = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if err != nil && !z.last {
			return 0, err
		}
		z.bit = 0
		z.end = 8 * uint(n)
	}
	code := binary.LittleEndian.Uint32(z.group[z.bit/8:]) >> (z.bit % 8) & (1<<z.width - 1)
	z.bit += z.width
	return int(code), nil
}
