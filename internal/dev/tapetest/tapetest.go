// Package tapetest lays out synthetic tapes for tests. It follows the byte
// tables of the tapes' descriptions, and uses nothing of their readers.
package tapetest

import (
	"encoding/binary"
	"slices"
	"strings"
)

// Record is the bytes of a record. Its methods count bytes from 1, as the tables do.
type Record []byte

// File is the records between two tape marks.
type File []Record

// Put16 sets two bytes, most significant first.
func (r Record) Put16(at, n int) { binary.BigEndian.PutUint16(r[at-1:], uint16(n)) }

// Put32 sets four bytes, most significant first.
func (r Record) Put32(at, n int) { binary.BigEndian.PutUint32(r[at-1:], uint32(n)) }

// ebcdic gives the code of the first character of each run.
var ebcdic = map[string]byte{
	"ABCDEFGHI": 0xC1, "JKLMNOPQR": 0xD1, "STUVWXYZ": 0xE2, "0123456789": 0xF0,
	" ": 0x40, ".": 0x4B, "+": 0x4E, "*": 0x5C, "-/": 0x60, ",": 0x6B,
}

// PutText sets the bytes from first to last to a text in EBCDIC, padded with blanks.
func (r Record) PutText(first, last int, text string) {
	for i, c := range text + strings.Repeat(" ", last-first+1-len(text)) {
		for run, code := range ebcdic {
			if n := strings.IndexRune(run, c); n >= 0 {
				r[first-1+i] = code + byte(n)
			}
		}
	}
}

// Plain returns the records with nothing between them.
func Plain(files ...File) []byte { return slices.Concat(slices.Concat(files...)...) }

// Framing says how to make an image. The zero Framing is that of a .TAP file.
type Framing struct {
	Pad       bool // records of odd length, as SIMH does
	BigEndian bool
	Bad       []Record // to be marked as bad
}

// Image returns the files with a tape mark after each, and one more at the end.
func (f Framing) Image(files ...File) []byte {
	var order binary.AppendByteOrder = binary.LittleEndian
	if f.BigEndian {
		order = binary.BigEndian
	}
	var image []byte
	for _, file := range files {
		for _, record := range file {
			length := uint32(len(record))
			if slices.ContainsFunc(f.Bad, func(bad Record) bool { return slices.Equal(bad, record) }) {
				length |= 1 << 31
			}
			image = append(order.AppendUint32(image, length), record...)
			if f.Pad && len(record)%2 == 1 {
				image = append(image, 0)
			}
			image = order.AppendUint32(image, length)
		}
		image = order.AppendUint32(image, 0)
	}
	return order.AppendUint32(image, 0)
}

// TAP returns the files as a .TAP image.
func TAP(files ...File) []byte { return Framing{}.Image(files...) }
