package ocetape_test

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/layout/ocetape"
	"github.com/octsconv/octsconv/product"
)

func readAt(image []byte, path string) ([]*product.Swath, error) {
	return ocetape.Read(bytes.NewReader(image), int64(len(image)), path)
}

func read(t testing.TB, image []byte, segments int) []*product.Swath {
	t.Helper()
	swaths, err := readAt(image, "")
	if err != nil || len(swaths) != segments {
		t.Fatalf("got %d segments, %v", len(swaths), err)
	}
	return swaths
}

func onTape(data tapetest.File) []byte {
	return tapetest.TAP(tapetest.OCEDocumentation(tapetest.Orbit24), data)
}

// undump lays the rows of a dump into a record of n bytes.
func undump(t *testing.T, n int, dump string) tapetest.Record {
	t.Helper()
	r := make(tapetest.Record, n)
	for line := range strings.Lines(dump) {
		if words := strings.Fields(line); words[0] != "#" {
			at, errAt := strconv.Atoi(words[0])
			_, err := hex.Decode(r[at:], []byte(strings.Join(words[1:], "")))
			if err := errors.Join(errAt, err); err != nil {
				t.Fatal(err)
			}
		}
	}
	return r
}

// realCalibration is the catalogue's dump, with its misread constants for bands
// 6 and 7. A digit that it drops from the word at 196 is restored.
const realCalibration = `68 40125657 00000000 00000000
80 3FCDE7EA 00000000 00000000 3F92AD81 00000000 00000000 3F72A5A4 00000000 00000000 3F590C0A
120 00000000 00000000 3E491298 00000000 00000000 3E3E52FC 00000000 00000000 3F28EB46 00000000
180 4172989F 41506E97 413948C6 412CC8B4 4122C8B3
200 411C8B43 4118BC6A 40FFBE75 00000000 00000000`

func TestRealRecords(t *testing.T) {
	dump, err := os.ReadFile("testdata/orbit24_scan1.txt")
	if err != nil {
		t.Fatal(err)
	}
	first := tapetest.File{tapetest.OCEDocumentation(tapetest.Orbit24)[0], undump(t, 220, realCalibration)}
	second := append(tapetest.Orbit24.Data(0), undump(t, 5428, string(dump)))
	for _, image := range [][]byte{tapetest.TAP(first, second), tapetest.Plain(first, second)} {
		s := read(t, image, 1)[0]
		if want := time.Date(1981, time.November, 14, 1, 33, 0, 0, time.UTC); !s.Times[0].Equal(want) || s.Pixels != 224 ||
			s.Orbit != 24 {
			t.Errorf("got %d samples of orbit %d at %v", s.Pixels, s.Orbit, s.Times[0])
		}
		for _, c := range []struct {
			name           string
			sample         int
			count, perUnit float64
		}{
			{"radiance_486", 1, 409, 0.07163}, {"radiance_486", 2, 382, 0.07163}, {"radiance_486", 224, 158, 0.07163},
			{"radiance_518", 1, 438, 0.05027}, {"radiance_787", 1, 800, 0.00999}, {"radiance_787", 224, 534, 0.00999},
		} {
			if got, want := tapetest.Value(
				t, s.Field(c.name), 0, 224-c.sample,
			), c.count*c.perUnit/math.Pi; !(math.Abs(got/want-1) < 1e-4) {
				t.Errorf("%s of sample %d is %g, not %g", c.name, c.sample, got, want)
			}
		}
		if saturated, sound := tapetest.Flags(t, s, 0, 223), tapetest.Flags(t, s, 0, 222); saturated != "SATURATED SAT8" ||
			sound != "" {
			t.Errorf("samples 1 and 2 are flagged %q and %q", saturated, sound)
		}
		tapetest.Warned(t, s, "band 6 both 0.001115 and 0.01784 per count; 0.01784 is used", "band 7")
		if words, _ := dataset.ReadAll[int16](s.Source.Find("unused_words")); words[223] != 0 || words[224] != 0x1E6 {
			t.Errorf("the word after band 1's samples is lost: %X", words[222:226])
		}
	}
}

func TestDayWordOfTheSecondTape(t *testing.T) {
	data := tapetest.Orbit24.Data(1)
	copy(data[1], undump(t, 12, "0 0001D5E5 F1F9F8F1 18AD013E"))
	s := read(t, onTape(data), 1)[0]
	if date := s.Source.Group("records").Attrs.Text("digitizing_date"); s.Start.YearDay() != 318 || date != "NV1981" {
		t.Errorf("got %v, digitized %q", s.Start, date)
	}
}

// checkScan compares a line with the scan that it should show, both from 1.
func checkScan(t *testing.T, s *product.Swath, line, scan int) {
	t.Helper()
	constants := []float64{0.07163, 0.05027, 0.03581, 0.02799, 0.02174, 0.01784, 0.01546, 0.00999}
	for band, f := range s.Fields {
		for _, sample := range []int{1, 100, 224} {
			want := float64(tapetest.OCECount(scan, band+1, sample)) * constants[band] / math.Pi
			if got := tapetest.Value(t, f, line-1, 224-sample); !(math.Abs(got/want-1) < 1e-4) {
				t.Fatalf("%s at line %d, sample %d: got %g, want %g", f.Name, line, sample, got, want)
			}
		}
	}
	if got := tapetest.Flags(t, s, line-1, 0); got != "" {
		t.Errorf("line %d is flagged %q", line, got)
	}
}

func TestEverySegment(t *testing.T) {
	files := []tapetest.File{
		tapetest.OCEDocumentation(tapetest.Orbit24, tapetest.Orbit29),
		tapetest.Orbit24.Data(6),
		tapetest.Orbit29.Data(3),
	}
	for _, image := range [][]byte{tapetest.TAP(files...), tapetest.Plain(files...)} {
		swaths := read(t, image, 2)
		a, b := swaths[0], swaths[1]
		want := "radiance_486 radiance_518 radiance_553 radiance_585 radiance_621 radiance_655 radiance_685 radiance_787"
		if got := strings.Join(product.Names(a.Fields), " "); got != want {
			t.Errorf("got %s", got)
		}
		if a.Lines != 6 || b.Lines != 3 || b.Orbit != 29 || a.Times[5].Sub(a.Start) != 1250*time.Millisecond ||
			b.Start.Hour() != 9 {
			t.Errorf("got %v and orbit %d at %v", a.Times, b.Orbit, b.Times)
		}
		checkScan(t, a, 6, 6)
		checkScan(t, b, 1, 1)
		if got := a.Flags.Set.Default; got != 0b1111 {
			t.Errorf("the default mask is %b", got)
		}
	}
}

func TestDamage(t *testing.T) {
	data := tapetest.Orbit24.Data(4)
	with := func(r tapetest.Record) tapetest.File { return slices.Replace(slices.Clone(data), 2, 3, r) }
	changed := func(at, n int) tapetest.File {
		r := slices.Clone(data[2])
		r.Put16(at, n)
		return with(r)
	}
	first := tapetest.OCEDocumentation(tapetest.Orbit24)
	for _, c := range []struct {
		name, warning, flags string
		image                []byte
		kept                 bool // band 1 of the last sample of scan 2
	}{
		{"dropout", "", "DROPOUT", onTape(changed(27, 270)), false},
		{"fewer samples", "", "DROPOUT", onTape(changed(27, 223)), false},
		{"negative count", "", "DROPOUT", onTape(changed(29+2*223, 0x91C2)), false},
		{"times disagree", "file 2 record 3 is garbled", "BADREC", onTape(changed(15, 40)), true},
		{"marked", "file 2 record 3 is marked", "BADREC", tapetest.Framing{Bad: data[2:3]}.Image(first, data), true},
		{"short", "record 3 is short (1000 bytes)", "DROPOUT BADREC", onTape(with(data[2][:1000])), true},
		{"as short as a header", "record 3 is short (172 bytes)", "DROPOUT BADREC", onTape(with(make([]byte, 172))), false},
		{
			"short in a plain file", "is short (100 bytes)", "DROPOUT BADREC",
			tapetest.Plain(first, with(data[2][:100])), false,
		},
		{"wiped in a plain file", "is garbled", "DROPOUT BADREC", tapetest.Plain(first, with(make([]byte, 5428))), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := read(t, c.image, 1)[0]
			tapetest.Warned(t, s, c.warning)
			if got := tapetest.Flags(t, s, 1, 0); got != c.flags {
				t.Errorf("flagged %q, not %q", got, c.flags)
			}
			if x := tapetest.Value(t, s.Fields[0], 1, 0); math.IsNaN(x) == c.kept {
				t.Errorf("the radiance is %g", x)
			}
			for _, scan := range []int{1, 3, 4} {
				checkScan(t, s, scan, scan)
			}
			if got := s.Times[3].Sub(s.Start); got != 750*time.Millisecond {
				t.Errorf("the fourth scan is %v after the first", got)
			}
		})
	}
}

func TestLostHeader(t *testing.T) {
	first, second := tapetest.Orbit24.Data(2), tapetest.Orbit29.Data(2)
	for name, data := range map[string]tapetest.File{
		"absent": second[1:], "short": append(tapetest.File{second[0][:50]}, second[1:]...),
		"wiped": append(tapetest.File{make([]byte, 172)}, second[1:]...),
	} {
		swaths := read(t, tapetest.TAP(tapetest.OCEDocumentation(), first, data), 2)
		tapetest.Warned(t, swaths[1], "there are no positions")
		checkScan(t, swaths[1], 2, 2)
		if swaths[0].Lines != 2 || swaths[0].Positions == nil || swaths[1].Positions != nil {
			t.Errorf("%s: the segments are mixed", name)
		}
	}
}

func TestLostCalibration(t *testing.T) {
	first := tapetest.OCEDocumentation(tapetest.Orbit24)
	clear(first[1])
	s := read(t, tapetest.TAP(first, tapetest.Orbit24.Data(1)), 1)[0]
	tapetest.Warned(t, s, "stay in counts")
	if got := tapetest.Value(t, s.Field("counts_486"), 0, 223); got != 172 || s.Level != product.Level1A {
		t.Errorf("got %g at level %s", got, s.Level)
	}
}

func TestOneFileForEachTapeFile(t *testing.T) {
	dir, data := t.TempDir(), tapetest.Plain(tapetest.Orbit24.Data(1))
	first := tapetest.Plain(tapetest.OCEDocumentation(tapetest.Orbit24))
	if _, err := readAt(first, ""); !errors.Is(err, tape.ErrHeaderFile) {
		t.Errorf("the first file gives %v", err)
	}
	path := filepath.Join(dir, "c")
	if _, err := readAt(data, path); err == nil ||
		!strings.Contains(err.Error(), "calibration is in the tape's first file") {
		t.Errorf("a data file alone gives %v", err)
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(first); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name    string
		file    []byte
		assumed bool
	}{
		{"b", tapetest.Plain(tapetest.OCEDocumentation(tapetest.Orbit32B)), true},
		{"a.gz", packed.Bytes(), false},
	} {
		if err := os.WriteFile(filepath.Join(dir, c.name), c.file, 0o600); err != nil {
			t.Fatal(err)
		}
		swaths, err := readAt(data, path)
		if err != nil {
			t.Fatal(err)
		}
		s := swaths[0]
		checkScan(t, s, 1, 1)
		assumed := strings.Contains(strings.Join(s.Warnings, " "), "does not list this segment")
		if got := s.Source.Attrs.Text(tape.HeaderFileAttr); got != c.name || assumed != c.assumed {
			t.Errorf("calibrated from %q, with %q", got, s.Warnings)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(onTape(tapetest.Orbit24.Data(1)))
	f.Add(
		tapetest.TAP(
			tapetest.OCEDocumentation(tapetest.Orbit24, tapetest.Orbit29), tapetest.Orbit24.Data(3), tapetest.Orbit29.Data(2),
		),
	)
	f.Add(tapetest.Plain(tapetest.OCEDocumentation(), tapetest.Orbit32A.Data(1))[:1500])
	f.Fuzz(func(t *testing.T, image []byte) {
		swaths, _ := readAt(image, "")
		for _, s := range swaths {
			tapetest.ReadThrough(t, s)
		}
	})
}
