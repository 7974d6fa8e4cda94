package tape

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"

	"github.com/octsconv/octsconv/internal/base/ieee"
)

// Text decodes EBCDIC. Control characters, which on these tapes are padding or
// damage, become blanks, and blanks at either end are dropped.
func Text(b []byte) string {
	var text strings.Builder
	for _, c := range b {
		r := charmap.CodePage037.DecodeByte(c)
		if !unicode.IsPrint(r) {
			r = ' '
		}
		text.WriteRune(r)
	}
	return strings.TrimSpace(text.String())
}

// HasText reports whether b begins with the text in EBCDIC.
func HasText(b []byte, text string) bool {
	if len(b) < len(text) {
		return false
	}
	for i := range len(text) {
		if charmap.CodePage037.DecodeByte(b[i]) != rune(text[i]) {
			return false
		}
	}
	return true
}

// fortran respells a Fortran number: a blank may stand for an exponent's plus sign.
var fortran = strings.NewReplacer("E ", "E+", "D ", "E+", "D", "E")

// Number decodes a finite number that Fortran wrote as EBCDIC text.
func Number(b []byte) (float64, bool) {
	x, err := strconv.ParseFloat(fortran.Replace(Text(b)), 64)
	return x, err == nil && ieee.IsFinite(x)
}

// Float decodes four bytes of IBM System/360 floating point: a sign, a power
// of 16 in excess 64, and a fraction of 24 bits. The result is exact.
func Float(b []byte) float64 {
	word := binary.BigEndian.Uint32(b)
	x := math.Ldexp(float64(word&0xFFFFFF), 4*(int(word>>24&0x7F)-64)-24)
	if word>>31 != 0 {
		return -x
	}
	return x
}

// Uint16 decodes a big-endian halfword.
func Uint16(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

// Int16 decodes a big-endian halfword in two's complement.
func Int16(b []byte) int { return int(int16(binary.BigEndian.Uint16(b))) }

// Int32 decodes a big-endian word in two's complement.
func Int32(b []byte) int { return int(int32(binary.BigEndian.Uint32(b))) }
