package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/validate"
)

// verdict spells out the JSON, so that a change to it fails here.
type verdict struct {
	File   string
	Valid  bool
	Checks []struct {
		Name, Status string
		Faults       []string
	}
}

func TestValidateNamesOnlyTheFlagsThatDisagree(t *testing.T) {
	path := testenv.Shared(t, "data/octs/level2/wrong-percentages/L2OC2G")
	for _, form := range []string{"--json", "--verbose"} {
		got := expect(t, exitFailed, "", "validate", path, form)
		named := slices.DeleteFunc(
			flags.NASDAOceanColour().Names(),
			func(name string) bool { return !strings.Contains(got.stdout+got.stderr, name) },
		)
		if !slices.Equal(named, []string{"CLDICE1", "SUNGLINT1"}) {
			t.Errorf("%s names %q", form, named)
		}
	}
	succeed(t, "validate", path, "--tolerance", "7.6")
}

func TestValidateAnArchive(t *testing.T) {
	archive := testenv.Shared(t, "data/octs")
	verdicts := jsonLines[verdict](t, expect(t, exitFailed, "", "validate", archive, "--json").stdout)
	for _, v := range verdicts {
		if v.Valid == strings.Contains(v.File, "wrong-percentages") || len(v.Checks) != len(validate.Names()) {
			t.Errorf("got %+v", v)
		}
	}
	text := strings.Join(strings.Fields(expect(t, exitFailed, "", "validate", archive).stdout), " ")
	if len(verdicts) != 26 || !strings.Contains(text, "flag-percentages 12 1 13") ||
		!strings.Contains(text, "25 valid, 1 failed") {
		t.Errorf("got %d verdicts and %s", len(verdicts), text)
	}
}

func TestValidateWhatDoesNotOpen(t *testing.T) {
	dir := t.TempDir()
	page := putFile(t, filepath.Join(dir, "L2OC2G"), []byte("<html><title>Log in</title></html>"))
	got := jsonLines[verdict](
		t, expect(t, exitFailed, "", "validate", "--json", page, filepath.Join(dir, "absent")).stdout,
	)
	if len(got) != 2 || !strings.Contains(got[0].Checks[0].Faults[0], "HTML") {
		t.Fatalf("got %+v", got)
	}
	for _, v := range got {
		if first := v.Checks[0]; v.Valid || first.Name != "opens" || first.Status != "failed" ||
			v.Checks[1].Status != "not-applicable" {
			t.Errorf("got %+v", v)
		}
	}
	expect(t, exitFailed, "no product", "validate", t.TempDir())
	expect(t, exitUsage, "--tolerance", "validate", page, "--tolerance", "-1")
	expect(t, exitUsage, "--tolerance", "validate", page, "--tolerance", "NaN")
}

func TestWhatWeComputeIsValid(t *testing.T) {
	level2, out := testenv.Shared(t, "data/octs/level2"), t.TempDir()
	succeed(
		t, "bin", filepath.Join(level2, "plain"), filepath.Join(level2, "midnight"), "--period",
		"day,month", "-o", filepath.Join(out, "bins"),
	)
	succeed(t, "map", filepath.Join(out, "bins"), "--size", "360x180", "-o", filepath.Join(out, "maps"))
	succeed(t, "convert", filepath.Join(level2, "plain"), "--mask", "default", "-o", filepath.Join(out, "masked"))
	succeed(
		t, "derive", testenv.Shared(t, "data/real/nasa-hdf4/tiny_CZCS"), "--epsilon",
		"1,1,1", "-o", filepath.Join(out, "derived"),
	)
	verdicts := jsonLines[verdict](t, succeed(t, "validate", out, "--json").stdout)
	if got, want := len(verdicts), len(filesUnder(t, out)); got != want {
		t.Errorf("%d files were validated of %d", got, want)
	}
}

func TestTapesAreValid(t *testing.T) {
	tapes := tapeArchive(t)
	succeed(t, "validate", tapes)
	succeed(t, "flags", tapes)
}

func TestDamagedTapesAreNotValid(t *testing.T) {
	header, data := tapetest.CRCSTHeader(), tapetest.CRCSTData(6)
	shuttle := tapetest.Plain(tapetest.OCEDocumentation(tapetest.Orbit24), tapetest.Orbit24.Data(12))
	middle := len(shuttle) - 3*len(tapetest.Orbit24.Data(12)[5]) - 100
	for fault, image := range map[string][]byte{
		"1 records are marked":   tapetest.Framing{Bad: data[23:24]}.Image(header, data),
		"ends before the last":   tapetest.TAP(header, data[:2+8*3]),
		"12 records, of which 1": slices.Insert(shuttle, middle, make([]byte, 20)...),
	} {
		path := putFile(t, filepath.Join(t.TempDir(), "tape"), image)
		succeed(t, "convert", path, "-o", path+".nc")
		for _, input := range []string{path, path + ".nc"} {
			got := expect(t, exitFailed, "", "validate", input).stdout
			if !strings.Contains(got, "FAILED tape-records") || !strings.Contains(got, fault) {
				t.Errorf("want %q, got\n%s", fault, got)
			}
		}
	}
}
