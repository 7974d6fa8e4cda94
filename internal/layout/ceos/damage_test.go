package ceos_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/product"
)

// The places of the first files in a volume, and the first byte of the suffix of a [ceostest.Scene].
const (
	leader, image, trailer = 1, 2, 3
	suffix                 = 32 + 360 + 1
)

func openFiles(t *testing.T, files []ceostest.File) *convert.File {
	t.Helper()
	return open(t, ceostest.Write(t, t.TempDir(), "", files...)[image])
}

func writeFile(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "reel")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantWarning(t *testing.T, f *convert.File, part string) {
	t.Helper()
	if all := strings.Join(f.Warnings(), "\n"); !strings.Contains(all, part) {
		t.Errorf("no warning of %q in:\n%s", part, all)
	}
}

// wantLines checks that the lost lines, from 1, are no data, and that every other value is in its place.
func wantLines(t *testing.T, f *product.Field, value func(line, pixel int) float64, lost ...int) {
	t.Helper()
	for i, got := range all[float64](t, f.Values()) {
		line, pixel := i/7, i%7
		if want := value(line, pixel); slices.Contains(lost, line+1) != math.IsNaN(got) || math.Abs(got/want-1) > 1e-6 {
			t.Fatalf(
				"%s, line %d, pixel %d: %g, want %g unless the line is among %v",
				f.Name, line+1, pixel+1, got, want, lost,
			)
		}
	}
}

func linear(band int) func(line, pixel int) float64 {
	return func(line, pixel int) float64 { return 0.25*float64(ceostest.Word(band, line, pixel)) + float64(band) }
}

func TestDamagedLinesAreMarkedAndNoneShifts(t *testing.T) {
	for name, c := range map[string]struct {
		damage  func(r tapetest.File) tapetest.File // r[n] is line n
		warning string
		lost    []int
	}{
		"short": {
			func(r tapetest.File) tapetest.File { r[3] = slices.Delete(r[3], 35, 38); return r },
			"line 3 is short",
			[]int{3},
		},
		"long": {
			func(r tapetest.File) tapetest.File { r[3] = slices.Insert(r[3], 35, '\r'); return r },
			"line 3 is garbled",
			[]int{3},
		},
		"dropped": {
			func(r tapetest.File) tapetest.File { return slices.Delete(r, 4, 6) },
			"lines 4-5 are missing",
			[]int{4, 5},
		},
		"zeroed": {func(r tapetest.File) tapetest.File { clear(r[1]); return r }, "line 1 is missing", []int{1}},
		"cut off": {
			func(r tapetest.File) tapetest.File { r[11] = r[11][:40]; return r[:12] },
			"line 11 is short, line 12 is missing",
			[]int{11, 12},
		},
		"misplaced": {func(r tapetest.File) tapetest.File { r[2].Put32(13, 9); return r }, "line 2 is missing", []int{2}},
		"repeated":  {func(r tapetest.File) tapetest.File { return slices.Insert(r, 4, r[4]) }, "472 bytes", nil},
		"renumbered": {func(r tapetest.File) tapetest.File {
			r = slices.Delete(r, 4, 5)
			for i := range r {
				r[i].Put32(1, i+1)
			}
			return r
		}, "line 4 is missing", []int{4}},
		"no scaling": {func(r tapetest.File) tapetest.File { r[6].Put32(suffix+4, 0); return r }, "1 of 12 lines", []int{6}},
	} {
		t.Run(name, func(t *testing.T) {
			files := ceostest.Scene("1B", 3, 13, 13).Files()
			files[image].Records = c.damage(files[image].Records)
			f := openFiles(t, files)
			wantWarning(t, f, c.warning)
			wantLines(t, fields(f.Products[0])[0], linear(0), c.lost...)
			wantLines(t, fields(f.Products[0])[1], linear(1))
		})
	}
}

func TestLostRecordOfBILCostsOneBand(t *testing.T) {
	p := ceostest.Scene("1A", 2, 10, 10, 10)
	p.BIL, p.Bands[2].Number = true, 7
	files := p.Files()
	files[image].Records = slices.Delete(files[image].Records, 5, 6)
	s := openFiles(t, files).Products[0].(*product.Swath)
	for band, lost := range [][]int{nil, {2}, nil} {
		wantLines(
			t,
			s.Fields[band],
			func(line, pixel int) float64 { return float64(ceostest.Word(band, line, pixel)) },
			lost...)
	}
	if got := fmt.Sprint(product.Names(s.Fields)); got != "[l1a_b2_data l1a_b3_data l1a_b7_data]" {
		t.Error(got)
	}
	if got := all[float32](t, s.Source.Find("beta_d")); got[0] != 2337 || got[29] != 7373 {
		t.Error("beta_d is", got)
	}
}

func TestEachLineKeepsItsScaling(t *testing.T) {
	files := ceostest.Scene("1B", 1, 13).Files()
	files[image].Records[1].Put32(suffix+4, 0x40000000) // 2
	copy(files[image].Records[1][suffix+7:], "-1.5")
	wantLines(t, fields(openFiles(t, files).Products[0])[0], func(line, pixel int) float64 {
		if line == 0 {
			return 2*float64(ceostest.Word(0, 0, pixel)) - 1.5
		}
		return linear(0)(line, pixel)
	})
}

func TestLostFlagsDoNotPassForClear(t *testing.T) {
	files := ceostest.Scene("2", 23, 16, 16, 16, 0).Files()
	flags := &files[image+9]
	flags.Records = slices.Delete(flags.Records, 2, 3)
	words := all[uint16](t, openFiles(t, files).Products[0].(*product.Swath).Flags.Stored)
	if incomplete := uint16(0x8000 >> 7); words[7] != incomplete || words[13] != incomplete ||
		words[14] != ceostest.Word(3, 2, 0) {
		t.Errorf("flags %x", words[:21])
	}
}

func TestLostLineOfMap(t *testing.T) {
	files := ceostest.Chlorophyll().Files()
	files[image].Records = slices.Delete(files[image].Records, 2, 3)
	path := ceostest.Write(t, t.TempDir(), "", files...)[image]
	for _, zeroIsData := range []bool{false, true} {
		f, err := (&convert.Opener{Options: product.Options{ZeroIsData: zeroIsData}}).Open(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		wantLines(
			t,
			fields(f.Products[0])[0],
			func(line, pixel int) float64 { return math.Pow(10, 0.015*float64(ceostest.Word(0, line, pixel))-2) },
			2,
		)
		_ = f.Close()
	}
}

func TestMapOfSeveralBandsAndMisfit(t *testing.T) {
	p := ceostest.Chlorophyll()
	p.Bands, p.Map.Parameter, p.Map.Units, p.Map.Logarithmic = ceostest.Scene(
		"3M", 9, 8, 8, 8, 8,
	).Bands, "Thermal-infrared", "mW cm^-2 sr^-1", false
	m := openFiles(t, p.Files()).Products[0].(*product.Map)
	wantLines(t, m.Field("band11"), linear(2))
	if m.Misfit > 0.01 || m.Suite != "TI" || m.Source.Find("lat_lon_v").Len() != 2 {
		t.Errorf("suite %s, misfit %g", m.Suite, m.Misfit)
	}
	p.Map.Ticks[2][0].Degrees = 0.5
	wantWarning(t, openFiles(t, p.Files()), "positions are in doubt: the tick mark of latitude 0.5 on the left edge")
}

func TestNoByteIsLost(t *testing.T) {
	files := ceostest.Chlorophyll().Files()
	files[image].Records[12] = files[image].Records[12][:50]
	root := openFiles(t, files).Products[0].About().Source
	kept := func(name string) []byte { return all[uint8](t, root.Find(name)) }
	rebuilt := slices.Concat(kept("volume_directory_1"), kept("leader_1"), kept("descriptor_of_image_1"))
	for line := range 11 {
		for _, name := range []string{"prefix_of_map_chlor_a", "map_chlor_a", "suffix_of_map_chlor_a"} {
			rebuilt = append(rebuilt, all[uint8](t, root.Find(name).Index(0, line))...)
		}
	}
	rebuilt = slices.Concat(rebuilt, kept("unused_of_band_24"), kept("trailer_1"), kept("null_volume_1"))
	if !bytes.Equal(rebuilt, tapetest.Plain(ceostest.Tape(files)...)) {
		t.Error("the dataset does not give the volume's bytes again")
	}
}

func TestTapeImages(t *testing.T) {
	first, second := ceostest.Scene("1B", 1, 13, 13).Files(), ceostest.Chlorophyll().Files()
	reel := ceostest.Tape(slices.Concat(first, second, second))
	bad := []tapetest.Record{first[image].Records[5]}
	for name, c := range map[string]struct {
		data []byte
		lost []int
	}{
		"TAP":        {tapetest.Framing{Bad: bad}.Image(reel...), []int{5}},
		"big-endian": {tapetest.Framing{BigEndian: true, Pad: true}.Image(reel...), nil},
		"joined":     {tapetest.Plain(reel...), nil},
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, writeFile(t, c.data))
			if len(f.Products) != 3 || len(f.Products[2].(*product.Map).Palettes) != 1 ||
				strings.Contains(fmt.Sprint(f.Warnings()), "trailer") {
				t.Fatalf("%d products: %q", len(f.Products), f.Warnings())
			}
			wantLines(t, fields(f.Products[0])[0], linear(0), c.lost...)
		})
	}
	f := open(
		t,
		writeFile(
			t,
			tapetest.Framing{}.Image(
				ceostest.Tape(slices.Concat(second, slices.Delete(slices.Clone(second), leader, leader+1)))...),
		),
	)
	wantWarning(t, f, "left out part of the tape: file 7")
	if len(f.Products) != 1 {
		t.Errorf("%d products, though the second map has no leader", len(f.Products))
	}
}

func TestRefusals(t *testing.T) {
	edit := func(file, record, at int, text string) func([]ceostest.File) []ceostest.File {
		return func(files []ceostest.File) []ceostest.File {
			copy(files[file].Records[record][at-1:], text)
			return files
		}
	}
	same := func(files []ceostest.File) []ceostest.File { return files }
	for want, c := range map[string]struct {
		p      ceostest.Product
		change func([]ceostest.File) []ceostest.File
	}{
		"leader file of this CEOS image file": {ceostest.Chlorophyll(), edit(leader, 1, 325, "AVNR")},
		"records of 472 bytes":                {ceostest.Chlorophyll(), edit(image, 0, 257, "   1")},
		"which no Level-3 Map has":            {ceostest.Chlorophyll(), edit(leader, 2, 13, "Wind")},
		"those of band 24 are not known":      {ceostest.Chlorophyll(), edit(leader, 2, 401, "?")},
		"12 lines for 6 scans of 3":           {ceostest.Scene("1A", 1, 10), edit(leader, 1, 4138, "3")},
		"neither a vegetation index nor":      {ceostest.Scene("2", 28, 10), same},
		"l2_flags is missing":                 {ceostest.Scene("2", 23, 16, 16, 16), same},
		"should be nLw_412":                   {ceostest.Scene("2", 13, 8), same},
	} {
		paths := ceostest.Write(t, t.TempDir(), "", c.change(c.p.Files())...)
		if _, err := convert.Open(t.Context(), paths[image]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWarningsOfWhatIsMissing(t *testing.T) {
	wantWarning(
		t, openFiles(t, slices.Delete(ceostest.Chlorophyll().Files(), trailer, trailer+1)),
		`no trailer file is known to go with "IMGY_24.DAT"`,
	)
	wantWarning(t, openFiles(t, ceostest.Scene("2", 14, 16, 16).Files()), "not documented: 14 is nLw_443, 15 is nLw_490")
	f := openFiles(t, slices.Delete(ceostest.Scene("2", 23, 16, 16, 16, 0).Files(), leader, trailer+1))
	wantWarning(t, f, "lists the bands [23], for which no image")
	wantLines(t, f.Products[0].(*product.Swath).Field("chlor_a"), linear(1))
}
