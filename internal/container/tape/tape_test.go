package tape_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
)

// toy has data records of 20 bytes that begin DATA, and a header of 7 that begins HEAD.
var toy = tape.Format{Lengths: []int{20, 7}, Identify: func(b []byte) int {
	return map[string]int{"DATA": 20, "HEAD": 7}[string(b[:min(4, len(b))])]
}}

var head = tapetest.Record("HEADxyz")

func data(n int) tapetest.Record { return fmt.Appendf(nil, "DATA%016d", n) }

// outline gives each record as file.number:length, with a letter for its fault.
func outline(im *tape.Image) string {
	var parts []string
	for _, r := range im.Records {
		parts = append(parts, fmt.Sprintf("%d.%d:%d%s", r.File, r.Number, r.Len, []string{"", "M", "S", "G"}[r.Fault]))
	}
	return strings.Join(parts, " ")
}

func patched(image []byte, at int, patch ...byte) []byte {
	image = slices.Clone(image)
	copy(image[at:], patch)
	return image
}

func TestScan(t *testing.T) {
	files := []tapetest.File{{head}, {data(1), data(2), data(3)}}
	tap, plain := tapetest.TAP(files...), tapetest.Plain(files...)
	const whole, second = "1.1:7 2.1:20 2.2:20 2.3:20", 15 + 4 + 28 // where the second data record's frame begins
	negated := []byte{0xEC, 0xFF, 0xFF, 0xFF}
	for _, c := range []struct {
		name    string
		image   []byte
		framing tape.Framing
		want    string
	}{
		{"TAP", tap, tape.TAP, whole},
		{"SIMH", tapetest.Framing{Pad: true}.Image(files...), tape.SIMH, whole},
		{"big-endian", tapetest.Framing{BigEndian: true}.Image(files...), tape.TAP, whole},
		{"leading tape mark", append(make([]byte, 4), tap...), tape.TAP, whole},
		{"no final marks", tap[:len(tap)-8], tape.TAP, whole},
		{"end of medium", append(slices.Clone(tap[:len(tap)-4]), 0xFF, 0xFF, 0xFF, 0xFF, 1, 2, 3), tape.TAP, whole},
		{"erase gap", slices.Insert(slices.Clone(tap), second, 0xFE, 0xFF, 0xFF, 0xFF), tape.TAP, whole},
		{
			"marked by the top bit",
			tapetest.Framing{Bad: []tapetest.Record{data(2)}}.Image(files...),
			tape.TAP,
			"1.1:7 2.1:20 2.2:20M 2.3:20",
		},
		{
			"marked by negation",
			patched(patched(tap, second, negated...), second+24, negated...),
			tape.TAP,
			"1.1:7 2.1:20 2.2:20M 2.3:20",
		},
		{
			"empty and marked",
			tapetest.Framing{Bad: []tapetest.Record{{}}}.Image(tapetest.File{data(1), {}, data(2)}),
			tape.TAP,
			"1.1:20 1.2:0M 1.3:20",
		},
		{"ends in a record", tap[:second+28+4+9], tape.TAP, "1.1:7 2.1:20 2.2:20 2.3:9S"},
		{"first length wrong", patched(tap, second, 9, 9, 9, 9), tape.TAP, "1.1:7 2.1:20 2.2:20G 2.3:20"},
		{"second length wrong", patched(tap, second+24, 9), tape.TAP, "1.1:7 2.1:20 2.2:20G 2.3:20"},
		{"bytes lost", slices.Delete(slices.Clone(tap), second+14, second+28), tape.TAP, "1.1:7 2.1:20 2.2:10S 2.3:20"},
		{"one word lost", slices.Delete(slices.Clone(tap), second+12, second+16), tape.TAP, "1.1:7 2.1:20 2.2:20S 2.3:20"},
		{"first record's length wrong", patched(tapetest.TAP(files[1]), 0, 9, 9, 9), tape.TAP, "1.1:20G 1.2:20 1.3:20"},
		{"plain", plain, tape.Plain, "1.1:7 1.2:20 1.3:20 1.4:20"},
		{"plain and cut", plain[:len(plain)-5], tape.Plain, "1.1:7 1.2:20 1.3:20 1.4:15S"},
		{
			"plain with a short record",
			tapetest.Plain(tapetest.File{data(1), data(2)[:11], data(3)}),
			tape.Plain,
			"1.1:20 1.2:11S 1.3:20",
		},
		{
			"plain with two records wiped",
			tapetest.Plain(tapetest.File{data(1), make([]byte, 40), data(4)}),
			tape.Plain,
			"1.1:20 1.2:20G 1.3:20G 1.4:20",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			im, err := toy.Scan(bytes.NewReader(c.image), int64(len(c.image)))
			if err != nil || !toy.Recognise(c.image) {
				t.Fatalf("not recognised: %v", err)
			}
			if got := outline(im); got != c.want || im.Framing != c.framing || im.Warnings != nil {
				t.Errorf("got %s %q %q, want %s %q", im.Framing, got, im.Warnings, c.framing, c.want)
			}
		})
	}
}

func TestRecordsPastTheEndAreReported(t *testing.T) {
	image := append(tapetest.TAP(tapetest.File{data(1)}), tapetest.TAP(tapetest.File{data(2)})...)
	im, err := toy.Scan(bytes.NewReader(image), int64(len(image)))
	if err != nil {
		t.Fatal(err)
	}
	if got := outline(im); got != "1.1:20 2.1:20" || len(im.Warnings) != 1 {
		t.Errorf("got %q, %q", got, im.Warnings)
	}
}

func TestOtherFiles(t *testing.T) {
	for _, file := range [][]byte{
		nil,
		[]byte("some text"),
		make([]byte, 100),
		tapetest.TAP(tapetest.File{make([]byte, 20)}),
	} {
		if _, err := toy.Scan(bytes.NewReader(file), int64(len(file))); !errors.Is(err, tape.ErrOtherFormat) ||
			toy.Recognise(file) {
			t.Errorf("%q: got %v", file, err)
		}
	}
}

func TestFileShorterThanItsSize(t *testing.T) {
	if _, err := toy.Scan(bytes.NewReader(data(1)), 40); err == nil || errors.Is(err, tape.ErrOtherFormat) {
		t.Errorf("got %v", err)
	}
}

// Damage within one record's frame costs that record and no other. The one
// before may be doubted, since a lost length could have been either's.
func TestDamageIsContained(t *testing.T) {
	file := tapetest.File{data(0), data(1), data(2), data(3), data(4)}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		hit, from := random.IntN(len(file)), random.IntN(28)
		to, junk := from+random.IntN(29-from), make([]byte, random.IntN(30))
		for i := range junk {
			junk[i] = []byte{0, 0, 20, 0x80, 0xFF}[random.IntN(5)]
		}
		image := slices.Replace(tapetest.TAP(file), 28*hit+from, 28*hit+to, junk...)
		im, err := toy.Scan(bytes.NewReader(image), int64(len(image)))
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range file {
			if i != hit && !slices.ContainsFunc(im.Records, func(r tape.Record) bool {
				return (r.Fault == tape.Sound || i == hit-1) && bytes.Equal(image[r.Offset:][:r.Len], want)
			}) {
				t.Fatalf("%x in place of bytes %d to %d of record %d loses record %d: %s", junk, from, to, hit, i, outline(im))
			}
		}
	}
}

func TestFloat(t *testing.T) {
	for word, want := range map[[4]byte]float64{
		{0x00, 0x00, 0x00, 0x00}: 0,
		{0x41, 0x10, 0x00, 0x00}: 1,
		{0xC2, 0x76, 0xA0, 0x00}: -118.625,
		{0x40, 0x08, 0x00, 0x00}: 1.0 / 32, // not normalized
		{0x7F, 0xFF, 0xFF, 0xFF}: (1 - 0x1p-24) * 0x1p252,
		{0x00, 0x10, 0x00, 0x00}: 0x1p-260,
	} {
		if got := tape.Float(word[:]); got != want {
			t.Errorf("%X: got %g, want %g", word, got, want)
		}
	}
}

func TestText(t *testing.T) {
	if got := tape.Text([]byte{0x40, 0xD5, 0xE5, 0x00, 0xF1, 0xF9, 0x27, 0x25}); got != "NV 19" {
		t.Errorf("got %q", got)
	}
	for text, want := range map[string]float64{
		" 0.85000000E+02": 85, "0.107500000E 01": 1.075, "-.50000000D-01": -0.05,
		"***************": math.NaN(), "NAN": math.NaN(), "": math.NaN(),
	} {
		r := make(tapetest.Record, 15)
		r.PutText(1, 15, text)
		if got, ok := tape.Number(r); ok == math.IsNaN(want) || ok && got != want {
			t.Errorf("%q: got %g, %t", text, got, ok)
		}
	}
}

func FuzzScan(f *testing.F) {
	files := []tapetest.File{{head}, {data(1), data(2)}}
	f.Add(tapetest.Plain(files...))
	f.Add(tapetest.TAP(files...))
	f.Add(tapetest.Framing{Pad: true, BigEndian: true, Bad: []tapetest.Record{head}}.Image(files...))
	f.Fuzz(func(t *testing.T, image []byte) {
		im, err := toy.Scan(bytes.NewReader(image), int64(len(image)))
		if err != nil {
			return
		}
		var end int64
		for _, r := range im.Records {
			if r.Offset < end || r.Len < 0 || r.Offset+int64(r.Len) > int64(len(image)) {
				t.Fatalf("%+v overlaps another record or the end", r)
			}
			end = r.Offset + int64(r.Len)
		}
	})
}
