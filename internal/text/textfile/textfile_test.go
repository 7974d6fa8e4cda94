package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

var spellings = map[string]string{
	"UTF-8":            "5\xc2\xb0N\nb\n",
	"UTF-8 with mark":  "\xef\xbb\xbf5\xc2\xb0N\r\nb\r\n",
	"joined files":     "\xef\xbb\xbf5\xc2\xb0N\n\xef\xbb\xbfb\n",
	"Windows-1252":     "5\xb0N\r\nb\r\n\x1a",
	"old Macintosh":    "5\xc2\xb0N\rb\r",
	"doubled CR":       "5\xc2\xb0N\r\r\nb\r\r\n",
	"UTF-16LE":         "\xff\xfe5\x00\xb0\x00N\x00\r\x00\n\x00b\x00\n\x00",
	"UTF-16BE":         "\xfe\xff\x005\x00\xb0\x00N\x00\n\x00b\x00\n",
	"unmarked UTF-16L": "5\x00\xb0\x00N\x00\n\x00b\x00\n\x00",
	"unmarked UTF-16B": "\x005\x00\xb0\x00N\x00\n\x00b\x00\n",
	"UTF-32LE": "\xff\xfe\x00\x005\x00\x00\x00\xb0\x00\x00\x00N\x00\x00\x00" +
		"\n\x00\x00\x00b\x00\x00\x00\n\x00\x00\x00",
}

func TestDecode(t *testing.T) {
	for name, data := range spellings {
		got, err := Decode([]byte(data))
		if want := (Text{"5°N\nb\n", name == "Windows-1252"}); err != nil || got != want {
			t.Errorf("%s: got %+v, %v; want %+v", name, got, err, want)
		}
	}
	if _, err := Decode([]byte("\x0e\x03\x13\x01\x00\xc8\x00\x00\x00\x00\x00\x1e")); !errors.Is(err, ErrNotText) {
		t.Errorf("the start of an HDF file: got %v", err)
	}
}

func TestDecodeStrayByte(t *testing.T) {
	if got, err := Decode([]byte("São Tomé 5\xb0")); err != nil || got != (Text{"São Tomé 5°", true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDecodeAs(t *testing.T) {
	if got, err := DecodeAs([]byte("\x88\xdc\x93x"), "Shift_JIS"); err != nil || got != (Text{Content: "緯度"}) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := DecodeAs(nil, "klingon"); err == nil {
		t.Error("an unknown encoding is no error")
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range spellings {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _ := Decode(data); !utf8.ValidString(text.Content) || strings.ContainsAny(text.Content, "\r\x00") {
			t.Errorf("got %q", text.Content)
		}
	})
}

func TestReadList(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, content string) {
		t.Helper()
		if err := errors.Join(
			os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666),
		); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"here", "scene #2", "lists/here", "lists/day/beside"} {
		write(name, "")
	}
	for content, want := range map[string][]string{
		"\ufeff# April\r\n\r\n  a b \t\r\n\"c #1\" # good\r\n'd'\r\n“e”\r\nf  # " +
			"cloudy\r\ng;;\r\n;;\r\nit's": {"a b", "c #1", "d", "e", "f", "g", "it's"},
		"scene #2\n":         {"scene #2"},
		"here\nday/beside\n": {"here", "day/beside"},
		"day\\beside\ngone":  {filepath.FromSlash("lists/day/beside"), filepath.FromSlash("lists/gone")},
		"one\x00two\x00":     {"one", "two"},
		"# nothing\n\n":      nil,
		"a\x00\x00b\x00\x01": nil,
	} {
		write("lists/list", content)
		got, err := ReadList("lists/list")
		if !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q: got %q, %v; want %q", content, got, err, want)
		}
	}
}
