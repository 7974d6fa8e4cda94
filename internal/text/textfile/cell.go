package textfile

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// TextCell returns a cell that a spreadsheet shows and does not run: text that would
// be taken for a formula gets an apostrophe before it. A signed number stays as it is.
// Control characters other than tabs and line feeds, which a terminal would act on,
// become U+FFFD.
func TextCell(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	start := strings.TrimLeft(text, " \t\n")
	if !strings.ContainsAny(firstRune(start), "=+-@＝＋－＠") || strings.Trim(text, "-") == "" || isNumber(text) {
		return text
	}
	return "'" + text
}

func firstRune(text string) string {
	for _, r := range text {
		return string(r)
	}
	return ""
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}

// AppendValueCell appends the shortest digits that give back x as a float32, which is
// all the precision that a product has. It appends nothing if x is not finite.
func AppendValueCell(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case !(size <= math.MaxFloat32):
		return dst
	case size != 0 && (size < 1e-6 || size >= 1e15):
		return strconv.AppendFloat(dst, x, 'e', -1, 32)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 32)
}

// ValueCell is [AppendValueCell] as a string.
func ValueCell(x float64) string { return string(AppendValueCell(nil, x)) }
