package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// flagReport spells out the JSON, so that a change to it fails here.
type flagReport struct {
	File, Error string
	Pixels      int
	Flags       []struct {
		Name        string
		Mask, Count int
		Percent     float64
		Stored      *float64 `json:"stored_percent"`
	}
	Binned, Where struct {
		Count   int
		Percent float64
	}
}

func TestFlagCountsEqualTheTruth(t *testing.T) {
	reports := jsonLines[flagReport](t, succeed(t, "flags", "--json", testenv.Shared(t, "data/octs/level2")).stdout)
	if len(reports) != 13 {
		t.Fatalf("got %d files, want 13", len(reports))
	}
	for _, r := range reports {
		var truth struct {
			Lines, Pixels int
			Counts        map[string]int `json:"flag_counts"`
		}
		if err := json.Unmarshal(contentsOf(t, r.File+".truth.json"), &truth); err != nil ||
			len(truth.Counts) != len(r.Flags) {
			t.Fatalf("%s: %d flags, want %d (%v)", r.File, len(r.Flags), len(truth.Counts), err)
		}
		for i, f := range r.Flags {
			want := truth.Counts[f.Name]
			percent := 100 * float64(want) / float64(truth.Lines*truth.Pixels)
			stale := strings.Contains(r.File, "wrong") && (f.Name == "CLDICE1" || f.Name == "SUNGLINT1")
			if f.Count != want || f.Mask != 0x8000>>i || f.Percent != percent ||
				(math.Abs(*f.Stored-percent) > 1e-4) != stale {
				t.Errorf("%s: got %+v (%g stored), want %d pixels", r.File, f, *f.Stored, want)
			}
		}
	}
}

func TestFlagsAgreeWithNumPy(t *testing.T) {
	path := testenv.Shared(t, "data/real/nasa-netcdf/A2007146203500.L2_LAC_OC.x.nc")
	want := jsonLines[[]int](t, testenv.Python(t, "netCDF4", `
import sys, netCDF4
w = netCDF4.Dataset(sys.argv[1])["geophysical_data/l2_flags"][:].data.astype("u4")
print([int((w >> i & 1).sum()) for i in range(32)] + [int(((w & 512 != 0) & (w & 2 == 0)).sum())])`, path))[0]
	r := jsonLines[flagReport](t, succeed(t, "flags", path, "--json", "--where", "cldice & !land").stdout)[0]
	for i, f := range r.Flags {
		if f.Count != want[i] || (f.Stored == nil) != (f.Name == "SPARE") {
			t.Errorf("flag %d: got %+v, want %d pixels", i, f, want[i])
		}
	}
	if r.Where.Count != want[32] || r.Where.Percent != 100*float64(want[32])/float64(r.Pixels) {
		t.Errorf("got %+v, want %d pixels", r.Where, want[32])
	}
}

func TestBinnedPixelsAreThoseOutsideTheDefaultMask(t *testing.T) {
	path := testenv.Shared(t, "data/octs/level2/plain/L2STG")
	const binningMask = "INCPLTSET1,LAND1,IRCLOUD1,SURFWIND1,EMIANG1"
	r := jsonLines[flagReport](t, succeed(t, "flags", path, "--json", "--where", binningMask).stdout)[0]
	if r.Binned.Count == 0 || r.Binned.Count != r.Pixels-r.Where.Count {
		t.Errorf("%d binned and %d masked of %d", r.Binned.Count, r.Where.Count, r.Pixels)
	}
}

func TestFlagTotalsKeepSetsApartAndCountASceneOnce(t *testing.T) {
	level2 := testenv.Shared(t, "data/octs/level2")
	got := succeed(t, "flags", filepath.Join(level2, "plain"), filepath.Join(level2, "date-line")).stdout
	_, totals, _ := strings.Cut(got, "total of ")
	var headings []string
	for total := range strings.SplitSeq(totals, "total of ") {
		lines := strings.Split(total, "\n")
		headings = append(headings, lines[0]+" "+strings.Fields(lines[3])[2])
	}
	want := "2 scenes: l2_flags, 96000 pixels LOWLW1*|2 scenes: l2_flags, 96000 pixels LAND1*|1 scene: l2_flags, " +
		"48000 pixels OCEAN1*"
	if strings.Join(headings, "|") != want {
		t.Errorf("got the totals %q, want %q", headings, want)
	}
}

func TestEachLevel1BBandHasItsOwnFlags(t *testing.T) {
	got := jsonLines[struct{ Arrays []report.Counts }](
		t, succeed(t, "flags", "--json", testenv.Shared(t, "data/octs/level1/L1BTIL")).stdout,
	)
	if a := got[0].Arrays; len(got) != 1 || len(a) != 4 || a[3].Array != "l1b_b12_flags" || len(a[3].Flags) != 3 ||
		a[0].Flags[0].Count == a[3].Flags[0].Count {
		t.Errorf("got %+v", got)
	}
}

func TestFlagsRefusals(t *testing.T) {
	octs := testenv.Shared(t, "data/octs")
	sst := filepath.Join(octs, "level2", "plain", "L2STG")
	expect(t, exitUsage, "--where", "flags", sst, "--where", "LAND1 &")
	expect(t, exitFailed, "the product has INCPLTSET1, LAND1", "flags", sst, "--where", "CLDICE1")
	expect(t, exitFailed, "has no flags", "flags", filepath.Join(octs, "level1", "L1AVNG"))
	expect(t, exitFailed, "no product with flags", "flags", filepath.Join(octs, "level3"))

	alone := putFile(
		t, filepath.Join(t.TempDir(), "L2OC1G"), contentsOf(t, filepath.Join(octs, "level2", "plain", "L2OC1G")),
	)
	got := jsonLines[flagReport](t, expect(t, exitFailed, "OC2", "flags", "--json", alone, sst).stdout)
	if len(got) != 2 || got[0].Error == "" || len(got[1].Flags) != 6 {
		t.Errorf("got %+v", got)
	}
	succeed(t, "flags", alone, filepath.Join(octs, "level2", "plain", "L2OC2G"))
}
