// Package textfile reads text the way people and their programs save it: with
// or without a byte-order mark, in UTF-8, UTF-16, UTF-32 or Windows-1252, and
// with any line ending.
package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// ErrNotText is the refusal of a binary file.
var ErrNotText = errors.New("not a text file")

// Text is the contents of a file.
type Text struct {
	// Content is UTF-8, with every line ending turned into "\n".
	Content string
	// Legacy says that the file was not Unicode and was taken to be Windows-1252.
	// Its ASCII is right whatever the code page; its other letters may not be.
	Legacy bool
}

// Load returns the bytes of a file or pipe of at most [limits.LoadedBytes].
func Load(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	tooLong := &limits.Error{What: "the text of " + path, Limit: limits.LoadedBytes, Unit: "bytes"}
	var data bytes.Buffer
	if info, err := f.Stat(); err == nil {
		if info.Size() > limits.LoadedBytes {
			return nil, tooLong
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(f, limits.LoadedBytes+1))
	if data.Len() > limits.LoadedBytes {
		return nil, tooLong
	}
	return data.Bytes(), err
}

// Decode returns the text in data, or [ErrNotText].
func Decode(data []byte) (Text, error) { return DecodeAs(data, "") }

// DecodeAs is [Decode] with the name of the code page, such as shift_jis, to use
// if the text is not Unicode. An empty name stands for Windows-1252.
func DecodeAs(data []byte, codePage string) (Text, error) {
	legacy, err := htmlindex.Get(cmp.Or(codePage, "windows-1252"))
	if err != nil {
		return Text{}, fmt.Errorf(
			"unknown encoding %q: use a name such as windows-1251, shift_jis, gbk, euc-kr or macintosh",
			codePage,
		)
	}
	var text Text
	var decoder transform.Transformer
	if wide := wideEncoding(data); wide != nil {
		decoder = wide.NewDecoder()
	} else {
		data = bytes.TrimPrefix(data, []byte(byteOrderMark))
		if !utf8.Valid(data) {
			decoder = legacy.NewDecoder()
			text.Legacy = codePage == ""
		}
		if text.Legacy && mostlyUTF8(data) {
			decoder = mender{}
		}
	}
	content, err := decoded(data, decoder)
	if err != nil {
		return Text{}, err
	}
	// DOS ends a file with Control-Z, and some programs pad theirs with NULs.
	content = strings.TrimRight(content, "\x1a\x00")
	if strings.IndexByte(content, 0) >= 0 && strings.ContainsAny(content, "\x01\x02\x03\x04\x05\x06") {
		return Text{}, ErrNotText
	}
	// Joining files leaves marks inside the text, fixed-width exports leave NULs,
	// and Python on Windows doubles the CR.
	changes := [][2]string{{byteOrderMark, ""}, {"\x00", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}}
	for _, change := range changes {
		content = strings.ReplaceAll(content, change[0], change[1])
	}
	text.Content = content
	return text, nil
}

// decoded returns data as UTF-8, which may be three times as long and must be within the limit too.
func decoded(data []byte, decoder transform.Transformer) (string, error) {
	if decoder == nil {
		return string(data), nil
	}
	size, err := io.Copy(io.Discard, transform.NewReader(bytes.NewReader(data), decoder))
	if err != nil {
		return "", fmt.Errorf("%w: %w", ErrNotText, err)
	}
	if size > limits.LoadedBytes {
		return "", &limits.Error{What: "the text, in UTF-8,", Limit: limits.LoadedBytes, Unit: "bytes"}
	}
	var text strings.Builder
	text.Grow(int(size))
	_, err = io.Copy(&text, transform.NewReader(bytes.NewReader(data), decoder))
	return text.String(), err
}

const byteOrderMark = "\ufeff"

// mostlyUTF8 recognises UTF-8 that an older program has added a few letters to.
// In a code page, valid sequences are rare accidents.
func mostlyUTF8(data []byte) bool {
	lead := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			lead--
		} else if r >= utf8.RuneSelf {
			lead++
		}
	}
	return lead > 0
}

// mender reads each byte that is not part of valid UTF-8 as Windows-1252.
type mender struct{ transform.NopResetter }

func (mender) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, and unmarked UTF-16
// by the NUL beside each ASCII character. It returns nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	var nuls [2]int
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			nuls[i%2]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	nulsAt := func(i int) bool { return nuls[i] > len(head)/4 && nuls[1-i] <= nuls[i]/8 }
	switch {
	case marked("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case marked("\xfe\xff"), nulsAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case marked("\xff\xfe"), nulsAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}
