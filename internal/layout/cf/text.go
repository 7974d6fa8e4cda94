package cf

import (
	"strings"
	"unicode/utf8"
)

// asUTF8 returns the text, read as Latin-1 if it is not UTF-8.
func asUTF8(text string) (_ string, wasLatin1 bool) {
	if utf8.ValidString(text) {
		return text, false
	}
	return fromLatin1(text), true
}

func fromLatin1(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		b.WriteRune(rune(c))
	}
	return b.String()
}

// toLatin1 undoes fromLatin1. Characters that Latin-1 lacks stay in UTF-8.
func toLatin1(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < 256 {
			b.WriteByte(byte(r))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
