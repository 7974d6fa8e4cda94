package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// edited converts a sample, passes the result through a reference tool, and returns the path of that one's output.
func edited(t *testing.T, sample, tool string, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	before, after := filepath.Join(dir, "before.nc"), filepath.Join(dir, "after.nc")
	succeed(t, "convert", testenv.Sample(sample), "-o", before)
	testenv.Run(t, tool, append(args, before, after)...)
	return after
}

func TestReorderedFilesDoNotGoBackInSilence(t *testing.T) {
	flipped := edited(t, "L3MOCCR", "ncpdq", "-a", "-y")
	expect(t, exitFailed, "upside down", "convert", flipped, "-o", flipped+".hdf")
	reversed := edited(t, "L2OC2G", "ncpdq", "-a", "-pixel")
	expect(t, exitDone, "misplaced", "convert", reversed, "-o", reversed+".hdf")
	for _, sample := range []string{"L1ATIL", "L2OC2G", "L3MOCCR"} {
		copied := edited(t, sample, "ncks")
		if got := succeed(t, "convert", copied, "-o", copied+".hdf"); got.stderr != "" {
			t.Errorf("%s: %s", sample, got.stderr)
		}
	}
	expect(t, exitFailed, "in that order", "info", edited(t, "L2OC2G", "ncpdq", "-a", "pixel,line"))
}

func TestEditedBinsAreNoticed(t *testing.T) {
	doubled := edited(t, "L3BOCD", "ncap2", "-s", "chlor_a=chlor_a*2")
	expect(t, exitDone, "chlor_a is no longer the mean", "map", doubled, "--size", "36x18", "-o", doubled+".map.nc")
	expect(t, exitFailed, "", "validate", doubled)
	day := func(path string) string {
		text := succeed(t, "info", path, "--json").stdout
		return jsonLines[struct{ Period struct{ First string } }](t, text)[0].Period.First
	}
	later := edited(t, "L3BOCD", "ncap2", "-s", "time=time+86400*365;time_bnds=time_bnds+86400*365")
	if got, want := day(later), strings.Replace(day(doubled), "1997", "1998", 1); got != want {
		t.Errorf("the bins are of %s, want %s", got, want)
	}
}

func TestWhatCDOLeavesIsRead(t *testing.T) {
	swath := edited(t, "L2OC2G", "cdo", "-s", "-w", "copy")
	expect(t, exitDone, "times of the lines are gone", "bin", swath, "-o", swath+".bins.nc")
	dated := edited(t, "L3MOCCR", "cdo", "-s", "-w", "settaxis,2001-02-03,12:00")
	if got := expect(t, exitDone, "lost its bounds", "info", dated).stdout; !strings.Contains(got, "2001-02-03") {
		t.Error(got)
	}
}

func TestAMapThatNCOPackedKeepsItsValues(t *testing.T) {
	packed := filepath.Join(t.TempDir(), "packed.nc")
	testenv.Run(t, "ncpdq", "-P", "all_new", testenv.Shared(t, "data/nasa-reference/modis-l3mapgen.nc"), packed)
	if n, _ := chlorophyllOf(t, packed); n < 753 {
		t.Errorf("%d cells have data, want 753", n)
	}
}

func TestANamedOutputIsNotReplacedByAnotherRecipe(t *testing.T) {
	out := filepath.Join(t.TempDir(), "scene.nc")
	succeed(t, "convert", testenv.Sample("L2OC2G"), "-o", out)
	succeed(t, "convert", testenv.Sample("L2OC2G"), "-o", out)
	expect(t, exitFailed, "--overwrite", "convert", testenv.Sample("L2OC2G"), "-o", out, "--param", "chlor_a")
}

func TestRebuildingNeverReplacesAnotherProductsSums(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	for _, name := range []string{"a.nc", "b.nc"} {
		succeed(t, "convert", testenv.Sample("L3BOCD"), "-o", in(name))
	}
	succeed(t, "convert", in("a.nc"), "-o", in("a.hdf"))
	expect(t, exitFailed, "part of another product", "convert", in("b.nc"), "-o", in("b.hdf"), "--overwrite")
	succeed(t, "convert", in("b.nc"), "-o", in("a.hdf"), "--overwrite")
}

func TestAnOC1SaysWhichOfSeveralOC2sItTakes(t *testing.T) {
	dir := t.TempDir()
	for name, sample := range map[string]string{"a": "L2OC1G", "b": "L2OC2G", "c": "L2OC2G"} {
		putFile(t, filepath.Join(dir, name), contentsOf(t, testenv.Sample(sample)))
	}
	expect(t, exitDone, "2 OC2 products", "flags", filepath.Join(dir, "a"))
}
