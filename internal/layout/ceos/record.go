package ceos

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/base/ieee"
)

// record is the bytes of a record, or of its start. What it lacks reads as blank.
type record []byte

// kind is the four type codes of a record.
type kind [4]byte

// The description has lost the tables of the file descriptor, the file pointer,
// the text record and the first null descriptor; theirs are the CEOS standard's codes.
var (
	volumeDescriptor = kind{0o300, 0o300, 0o022, 0o022}
	nullDescriptor   = kind{0o300, 0o300, 0o077, 0o022}
	filePointer      = kind{0o333, 0o300, 0o022, 0o022}
	textRecord       = kind{0o022, 0o077, 0o022, 0o022}
	fileDescriptor   = kind{0o077, 0o300, 0o022, 0o022}
	sceneHeader      = kind{0o022, 0o022, 0o022, 0o011}
	mapProjection    = kind{0o044, 0o044, 0o022, 0o011}
	annotation       = kind{0o022, 0o310, 0o022, 0o024}
	radiometric      = kind{0o077, 0o044, 0o022, 0o011}
	imageRecord      = kind{0o355, 0o355, 0o222, 0o022}
	trailerRecord    = kind{0o022, 0o366, 0o022, 0o011}
)

const (
	introLen     = 12 // sequence number, type codes and length
	prefixLen    = 32 // of an image record, with its introduction
	suffixLen    = 80
	leaderLen    = 8600
	minRecordLen = prefixLen + suffixLen
	maxRecordLen = 1<<16 - 1
)

func (k kind) beginsFile() bool {
	return k == volumeDescriptor || k == nullDescriptor || k == fileDescriptor
}

// identify returns the length of the record that b begins with, or 0.
func identify(b []byte) int {
	r := record(b)
	switch r.kind() {
	case volumeDescriptor, nullDescriptor, filePointer, textRecord, fileDescriptor,
		sceneHeader, mapProjection, annotation, radiometric, imageRecord, trailerRecord:
		if n := r.word(9); n >= minRecordLen && n <= maxRecordLen {
			return n
		}
	}
	return 0
}

func (r record) kind() kind {
	if len(r) < introLen {
		return kind{}
	}
	return kind(r[4:8])
}

func (r record) bytes(first, last int) []byte { return r[min(first-1, len(r)):min(last, len(r))] }

// word returns a binary integer of four bytes.
func (r record) word(first int) int {
	if b := r.bytes(first, first+3); len(b) == 4 {
		return int(int32(binary.BigEndian.Uint32(b)))
	}
	return 0
}

// float returns a binary real of four bytes.
func (r record) float(first int) float32 { return math.Float32frombits(uint32(r.word(first))) }

func (r record) text(first, last int) string {
	return strings.Trim(string(r.bytes(first, last)), " \x00")
}

// integer returns a field of Fortran's I format, or 0 if it holds no number.
func (r record) integer(first, last int) int {
	n, err := strconv.ParseInt(r.text(first, last), 10, 32)
	if err != nil {
		return 0
	}
	return int(n)
}

// decimal returns a field of Fortran's F format, and whether it holds a number.
func (r record) decimal(first, last int) (float32, bool) {
	x, err := strconv.ParseFloat(r.text(first, last), 32)
	return float32(x), err == nil && ieee.IsFinite(x)
}

// decimals returns up to n fields of 16 bytes, as far as they hold numbers.
func (r record) decimals(first, n int) (values []float32) {
	for i := range n {
		x, ok := r.decimal(first+16*i, first+16*i+15)
		if !ok {
			break
		}
		values = append(values, x)
	}
	return values
}
