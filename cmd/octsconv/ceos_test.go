package main

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

func ceosProducts() map[string]ceostest.Product {
	counts, temperature := ceostest.Scene("1A", 1, 10, 10, 10), ceostest.Scene("2", 28, 10)
	counts.BIL, temperature.Bands[0].Slope, temperature.Bands[0].Intercept = true, 0.05, 275
	colour := ceostest.Scene("2", 23, 16, 16, 16, 0)
	temperature.Percentages, colour.Percentages = make([]float64, 6), make([]float64, 16)
	for _, word := range colour.Bands[3].Words {
		for flag := range 16 {
			colour.Percentages[flag] += 100 * float64(word>>(15-flag)&1) / float64(colour.Lines*colour.Pixels)
		}
	}
	return map[string]ceostest.Product{
		"L1A.VN": counts, "L1B.TI": ceostest.Scene("1B", 9, 13, 13), "L2.SST": temperature,
		"L2.OC2": colour, "L3m.OC.chlor_a": ceostest.Chlorophyll(),
	}
}

func TestCEOSConvertsOnceHoweverItIsNamed(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	for kind, p := range ceosProducts() {
		dir, name := t.TempDir(), "ADEOS_OCTS.19970410T235958."+kind+".nc"
		paths := ceostest.Write(t, dir, "", p.Files()...)
		var first []byte
		for _, inputs := range [][]string{{dir}, paths, paths[:1], paths[1:2], paths[3:4], paths[len(paths)-1:]} {
			out := t.TempDir()
			args := slices.Concat([]string{"convert", "--json", "--verify", "-o", out}, inputs)
			records := jsonLines[report.Record](t, succeed(t, args...).stdout)
			records = slices.DeleteFunc(records, func(r report.Record) bool { return r.Status == report.Skipped })
			if made := filesUnder(t, out); len(records) != 1 || !slices.Equal(made, []string{name}) {
				t.Fatalf("%v made %v: %+v", inputs, made, records)
			}
			if got := contentsOf(t, filepath.Join(out, name)); first == nil {
				first = got
			} else if !bytes.Equal(got, first) {
				t.Errorf("%v gives other bytes than the folder", inputs)
			}
		}
		succeed(t, "validate", dir)
		got := succeed(t, "info", dir).stdout
		if !strings.Contains(got, "1997-04-10") || !strings.Contains(got, "CEOS") {
			t.Error(got)
		}
	}
}

func TestCEOSDamageSurvivesConversion(t *testing.T) {
	for kind, p := range ceosProducts() {
		files, dir, out := p.Files(), t.TempDir(), filepath.Join(t.TempDir(), "out.nc")
		last := &files[len(files)-3]
		last.Records[2] = last.Records[2][:40]
		ceostest.Write(t, dir, "", files...)
		expect(t, exitDone, "is short", "convert", "--verify", "-o", out, dir)
		for _, input := range []string{dir, out} {
			if got := expect(t, exitFailed, "", "validate", input); !strings.Contains(got.stdout, "is short") {
				t.Error(got.stdout)
			}
		}
		if kind == "L1B.TI" {
			const script = `import sys, netCDF4
v = netCDF4.Dataset(sys.argv[1])["l1b_b10_data"][:]
print(v.mask.all(1).nonzero()[0], v[2, 1])`
			if got := testenv.Python(t, "netCDF4", script, out); got != "[1] 10.25\n" {
				t.Error(got)
			}
		}
	}
}

func TestCEOSInOtherCommands(t *testing.T) {
	scene, image := t.TempDir(), t.TempDir()
	ceostest.Write(t, scene, "", ceosProducts()["L2.OC2"].Files()...)
	paths := ceostest.Write(t, image, "", ceostest.Chlorophyll().Files()...)
	succeed(t, slices.Concat([]string{"map", "-o", filepath.Join(t.TempDir(), "map.png")}, paths)...)
	for _, name := range []string{"map", "bin"} {
		if got := command(t, name, "-o", t.TempDir(), scene); got.code == exitDone ||
			!strings.Contains(got.stderr, "position") {
			t.Errorf("%s of a scene without positions: %+v", name, got)
		}
	}
}

func TestCEOSWithoutLeader(t *testing.T) {
	dir := t.TempDir()
	paths := ceostest.Write(t, dir, "", slices.Delete(ceostest.Chlorophyll().Files(), 1, 2)...)
	expect(t, exitFailed, "leader file of this CEOS image file", "convert", "-o", t.TempDir(), dir)
	expect(t, exitFailed, "give a leader or an image file", "convert", "-o", t.TempDir(), paths[2])
}

func TestCEOSRadiancesGetTheirFlags(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	ceostest.Write(t, dir, "a", ceostest.Scene("2", 13, 16, 16, 16, 16, 16, 16, 16, 16, 8, 8).Files()...)
	ceostest.Write(t, dir, "b", ceosProducts()["L2.OC2"].Files()...)
	got := succeed(t, "convert", "--verify", "--mask", "LAND1", "-o", out, dir)
	if made := filesUnder(t, out); len(made) != 2 || strings.Contains(got.stderr, "no flags") {
		t.Errorf("made %v: %s", made, got.stderr)
	}
}
