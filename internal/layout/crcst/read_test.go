package crcst_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/layout/crcst"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func readAt(t testing.TB, image []byte, path string) []*product.Swath {
	t.Helper()
	swaths, err := crcst.Read(bytes.NewReader(image), int64(len(image)), path)
	if err != nil {
		t.Fatal(err)
	}
	return swaths
}

func read(t testing.TB, image []byte) *product.Swath {
	t.Helper()
	swaths := readAt(t, image, "")
	if len(swaths) != 1 {
		t.Fatalf("got %d scenes", len(swaths))
	}
	return swaths[0]
}

func onTape(data tapetest.File) []byte { return tapetest.TAP(tapetest.CRCSTHeader(), data) }

// index returns where a data file has the record of a scan with that ID.
func index(scan, id int) int { return 2 + 8*(scan-1) + id - 4 }

// checkScan compares every pixel of a scan with section 2.5 of the guide, turned round.
func checkScan(t *testing.T, s *product.Swath, scan int) {
	t.Helper()
	logarithmic := func(n, slope, intercept float64) float64 {
		if n == 0 {
			return math.NaN()
		}
		return math.Pow(10, (n-intercept)/slope)
	}
	for i, name := range []string{"Lss_443", "Lss_520", "Lss_550", "La_670", "temperature", "pigment", "K_490"} {
		got := make([]float32, 1968)
		if err := s.Field(name).Read(got, product.Window{Line: scan - 1, Lines: 1, Pixels: 1968}); err != nil {
			t.Fatal(err)
		}
		for pixel, x := range got {
			n := float64(tapetest.CRCSTCount(scan, i+4, pixel+1))
			want := []float64{
				n / 85, n / 85, n / 85, n / 170, n/4 - 4, logarithmic(n, 98.38, 136), logarithmic(n, 184.46, 303.52),
			}[i]
			if name == "pigment" && n > 136 {
				want = logarithmic(n, 74.17, 136)
			}
			if math.IsNaN(want) != math.IsNaN(float64(x)) || math.Abs(float64(x)-want) > 1e-6*math.Abs(want) {
				t.Fatalf("%s of scan %d at count %g: got %g, want %g", name, scan, n, x, want)
			}
		}
	}
}

func TestWholeTape(t *testing.T) {
	header, data := tapetest.CRCSTHeader(), tapetest.CRCSTData(3)
	for name, image := range map[string][]byte{"TAP": tapetest.TAP(header, data), "plain": tapetest.Plain(header, data)} {
		t.Run(name, func(t *testing.T) {
			s := read(t, image)
			tapetest.Warned(t, s)
			start := time.Date(1982, time.July, 9, 16, 53, 8, 0, time.UTC)
			if s.Lines != 3 || s.Orbit != 18724 || !s.Start.Equal(start) || s.End.Sub(start) != 250*time.Millisecond {
				t.Errorf("got %d lines of orbit %d from %v to %v", s.Lines, s.Orbit, s.Start, s.End)
			}
			checkScan(t, s, 1)
			checkScan(t, s, 3)
			// Pigment's count is 255 at pixel 161 of the first scan.
			for pixel, want := range map[int]string{99: "LANDCLOUD", 100: "", 161: "CLIPPED", 162: "CLIPPED", 163: ""} {
				if got := tapetest.Flags(t, s, 0, pixel); got != want {
					t.Errorf("pixel %d is flagged %q, not %q", pixel, got, want)
				}
			}
			if got := s.Flags.Set.Default; got != 0b0111 {
				t.Errorf("the default mask is %b", got)
			}
		})
	}
}

func TestEveryPixelIsPlaced(t *testing.T) {
	s := read(t, onTape(tapetest.CRCSTData(3)))
	for pixel := range 1968 {
		lat, lon := tapetest.Place(t, s, 1, pixel)
		wantLat, wantLon := tapetest.CRCSTPlace(2, pixel+1)
		if off := mapproj.Distance(lat, lon, wantLat, wantLon); !(off < 5) || math.Abs(lon) > 180 {
			t.Fatalf("pixel %d is at %g, %g: %.1f m off", pixel, lat, lon, off)
		}
	}
	// At 30 S on the prime meridian, the sun of 9 July sets at about 17:11.
	if zenith := tapetest.Value(t, s.Angles.SolarZenith, 0, 984); math.Abs(zenith-87) > 1 {
		t.Errorf("the solar zenith angle is %g", zenith)
	}
}

func TestDocumentation(t *testing.T) {
	s := read(t, onTape(tapetest.CRCSTData(3)))
	leading, trailing := s.Source.Group("leading_documentation").Attrs, s.Source.Group("trailing_documentation").Attrs
	for name, want := range map[string]float64{
		"tape_sequence_number": 283403, "duration_msec": 250, "center_latitude": 30, "center_longitude": -0.5,
		"land_cloud_threshold": 21,
		"gain":                 2, "tilt": -12, "center_solar_elevation": 26.5,
		"right_ticks": 77, "radiance_slopes_and_intercepts": 1.0 / 32,
		"epsilon": 1.125, "solar_flux": 186.416,
	} {
		if got, _ := trailing.Float(name); got != want {
			t.Errorf("%s is %g, not %g", name, got, want)
		}
	}
	if leading.Has("duration_msec") || leading.Has("center_latitude") || !leading.Has("tilt") {
		t.Error("the leading record must give its valid fields and no others")
	}
	if epsilon, _ := s.Attrs.Float("epsilon_520"); epsilon != 1.075 {
		t.Errorf("epsilon_520 is %g", epsilon)
	}
	if n, _ := s.Attrs.Int("algorithm"); n != 4 || s.Source.Attrs.Text("tape_sequence") != "ZB2834031" {
		t.Errorf("got algorithm %d and %v", n, s.Source.Attrs)
	}
}

func TestRecordNumbersWrap(t *testing.T) {
	s := read(t, onTape(tapetest.CRCSTData(520)))
	tapetest.Warned(t, s)
	checkScan(t, s, 520)
	if numbers, _ := dataset.ReadAll[int32](s.Source.Find("record_number")); numbers[4092] != 4095 || numbers[4093] != 1 {
		t.Errorf("got %d", numbers[4090:4096])
	}
}

func TestDamage(t *testing.T) {
	data := tapetest.CRCSTData(4)
	with := func(i int, r tapetest.Record) tapetest.File { return slices.Replace(slices.Clone(data), i, i+1, r) }
	without := func(from, to int) tapetest.File { return slices.Delete(slices.Clone(data), from, to) }
	pigment := index(2, 9)
	moved := slices.Clone(data[pigment])
	moved[20]++
	for _, c := range []struct {
		name, warning, flags string
		image                []byte
		pigmentKept          bool // at pixel 1000 of scan 2
	}{
		{"missing scan", "flagged MISSING: 2", "MISSING", onTape(without(index(2, 4), index(3, 4))), false},
		{"missing record", "flagged MISSING: 2", "MISSING", onTape(without(pigment, pigment+1)), false},
		{
			"marked record", "file 2 record 16 is marked as bad", "BADREC",
			tapetest.Framing{Bad: data[pigment : pigment+1]}.Image(tapetest.CRCSTHeader(), data), true,
		},
		{"short record", "record 16 is short (1000 bytes)", "BADREC", onTape(with(pigment, data[pigment][:1000])), false},
		{
			"short record in a plain file", "record 16 is short (1000 bytes)", "BADREC",
			tapetest.Plain(with(pigment, data[pigment][:1000])), false,
		},
		{
			"nearly whole record in a plain file", "record 16 is short (3000 bytes)", "BADREC",
			tapetest.Plain(with(pigment, data[pigment][:3000])), true,
		},
		{"wiped record", "record 16 is garbled", "MISSING", onTape(with(pigment, make([]byte, 3024))), false},
		{"repeated record", "repeats", "BADREC", onTape(slices.Insert(slices.Clone(data), pigment, data[pigment])), true},
		{"record from elsewhere", "differs in time or position", "BADREC", onTape(with(pigment, moved)), true},
		{
			"no trailing documentation", "trailing documentation record is missing", "",
			onTape(without(len(data)-1, len(data))), true,
		},
		{"wiped leading documentation", "record 1 is garbled", "", onTape(with(0, make([]byte, 5328))), true},
		{"no scale factors", "scales of the users' guide", "", onTape(without(1, 2)), true},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := read(t, c.image)
			tapetest.Warned(t, s, c.warning)
			if got := tapetest.Flags(t, s, 1, 1000); got != c.flags {
				t.Errorf("flagged %q, not %q", got, c.flags)
			}
			if x := tapetest.Value(t, s.Field("pigment"), 1, 1000); math.IsNaN(x) == c.pigmentKept {
				t.Errorf("pigment is %g", x)
			}
			for _, scan := range []int{1, 3, 4} {
				checkScan(t, s, scan)
				lat, _ := tapetest.Place(t, s, scan-1, 1000)
				if want, _ := tapetest.CRCSTPlace(scan, 1001); !(math.Abs(lat-want) < 1e-4) ||
					tapetest.Flags(t, s, scan-1, 1000) != "" {
					t.Errorf("scan %d suffered", scan)
				}
			}
		})
	}
}

func TestImageEndsInARecord(t *testing.T) {
	s := read(t, onTape(tapetest.CRCSTData(4))[:40_000])
	tapetest.Warned(t, s, "is short", "flagged MISSING: 2, 3, 4")
	checkScan(t, s, 1)
	if lat, _ := tapetest.Place(t, s, 3, 0); !math.IsNaN(lat) || !s.Times[3].IsZero() {
		t.Errorf("a missing scan is at %g at %v", lat, s.Times[3])
	}
}

func TestTheTapesOwnScales(t *testing.T) {
	data := tapetest.CRCSTData(1)
	data[1].PutText(629, 658, " 0.50000000E+02 0.10000000E+02")
	s := read(t, onTape(data))
	tapetest.Warned(t, s, "the tape's are used")
	if got := tapetest.Value(t, s.Field("Lss_443"), 0, 16); math.Abs(got-1) > 1e-6 { // count 60
		t.Errorf("got %g", got)
	}
}

func TestWithoutTemperature(t *testing.T) {
	data := tapetest.CRCSTData(2)
	switchedOff := tapetest.CRCSTData(2)
	switchedOff[len(data)-1][53] = 0xF8
	for warning, file := range map[string]tapetest.File{
		"stays in counts":     data[1 : len(data)-1],
		"channel 6 is absent": switchedOff,
		"no record of temperature": slices.DeleteFunc(slices.Clone(data), func(r tapetest.Record) bool {
			return r[2]&0x3F == 8
		}),
	} {
		s := read(t, onTape(file))
		tapetest.Warned(t, s, warning)
		if s.Field("temperature") != nil || len(s.Fields) != 6 || tapetest.Flags(t, s, 0, 1000) != "" {
			t.Errorf("%s: got %v, flagged %q", warning, product.Names(s.Fields), tapetest.Flags(t, s, 0, 1000))
		}
	}
}

func TestJoinedTapes(t *testing.T) {
	image := tapetest.TAP(
		tapetest.CRCSTHeader(), tapetest.CRCSTData(2)[:18], tapetest.CRCSTData(3)[1:], tapetest.CRCSTData(1),
	)
	var lines []int
	for _, s := range readAt(t, image, "") {
		lines = append(lines, s.Lines)
		if got := tapetest.Flags(t, s, 0, 1000); got != "" {
			t.Errorf("flagged %q", got)
		}
	}
	if !slices.Equal(lines, []int{2, 3, 1}) {
		t.Errorf("got scenes of %d lines", lines)
	}
}

func TestOneFileForEachTapeFile(t *testing.T) {
	dir, header, data := t.TempDir(), tapetest.Plain(tapetest.CRCSTHeader()), tapetest.Plain(tapetest.CRCSTData(1))
	if _, err := crcst.Read(bytes.NewReader(header), int64(len(header)), ""); !errors.Is(err, tape.ErrHeaderFile) {
		t.Errorf("the header file gives %v", err)
	}
	other := tapetest.Record(slices.Clone(header[:630]))
	other.PutText(
		1, 126, " NIMBUS-7 NOPS SPEC NO T734031 SQ NO ZB0000011 CZCS SACC TO IPD  START 1979 010  82519 TO 1979 010  82719",
	)
	if err := os.WriteFile(filepath.Join(dir, "b"), other, 0o600); err != nil {
		t.Fatal(err)
	}
	tapetest.Warned(t, readAt(t, data, filepath.Join(dir, "c"))[0], "standard header file is neither")
	if err := os.WriteFile(filepath.Join(dir, "a"), header, 0o600); err != nil {
		t.Fatal(err)
	}
	s := readAt(t, data, filepath.Join(dir, "c"))[0]
	tapetest.Warned(t, s)
	if got := s.Source.Attrs.Text("standard_header"); !strings.Contains(got, "VERSION 840510") {
		t.Errorf("the header is %q", got)
	}
}

func FuzzRead(f *testing.F) {
	data := tapetest.CRCSTData(1)
	f.Add(tapetest.TAP(tapetest.CRCSTHeader(), data[:3]))
	f.Add(tapetest.Plain(data[7:10]))
	f.Add(tapetest.TAP(tapetest.CRCSTHeader(), data))
	f.Fuzz(func(t *testing.T, image []byte) {
		swaths, _ := crcst.Read(bytes.NewReader(image), int64(len(image)), "")
		for _, s := range swaths {
			tapetest.ReadThrough(t, s)
		}
	})
}
