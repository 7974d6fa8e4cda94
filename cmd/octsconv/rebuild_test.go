package main

import (
	"bytes"
	"compress/bzip2"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// inFolder runs a reference program where it finds a product's external files.
func inFolder(t *testing.T, dir, name string, args ...string) (string, error) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, name), args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

var vgroupFacts = regexp.MustCompile(`name = [^;]*; class = [^;\n]*|number of entries = \d+`)

// vgroupsOf returns the name, class and size of every Vgroup and of its members, as hdp lists them.
func vgroupsOf(t *testing.T, path string) []string {
	t.Helper()
	out, err := inFolder(t, filepath.Dir(path), "hdp", "dumpvg", "-h", filepath.Base(path))
	if err != nil {
		t.Fatalf("hdp: %v\n%s", err, out)
	}
	var groups []string
	for _, listing := range strings.Split(out, "\nVgroup:")[1:] {
		groups = append(groups, strings.Join(vgroupFacts.FindAllString(listing, -1), "\n"))
	}
	slices.Sort(groups)
	return groups
}

// hdf4Products lists the main files under a folder of ../shared.
func hdf4Products(t *testing.T, folder string) []string {
	dir := testenv.Shared(t, folder)
	var paths []string
	for _, name := range filesUnder(t, dir) {
		if ext := filepath.Ext(name); ext != ".json" && !strings.HasPrefix(ext, ".x0") {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	return paths
}

func TestEveryProductComesBackFromNetCDF(t *testing.T) {
	for _, source := range append(hdf4Products(t, "data/octs"), hdf4Products(t, "data/real/nasa-hdf4")...) {
		t.Run(filepath.Base(filepath.Dir(source))+"/"+filepath.Base(source), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			converted, rebuilt := filepath.Join(dir, "x.nc"), filepath.Join(dir, "x.hdf")
			succeed(t, "convert", source, "-o", converted, "--no-geolocation")
			succeed(t, "convert", converted, "-o", rebuilt, "--verify")
			if filepath.Ext(source) == ".bz2" {
				plain, err := io.ReadAll(bzip2.NewReader(bytes.NewReader(contentsOf(t, source))))
				if err != nil {
					t.Fatal(err)
				}
				source = putFile(t, filepath.Join(t.TempDir(), "plain"), plain)
			}
			// hdiff looks for both products' external files in one folder, so those are compared as bytes.
			externals, _ := filepath.Glob(source + ".x0?")
			for _, external := range externals {
				if !bytes.Equal(contentsOf(t, external), contentsOf(t, filepath.Join(dir, filepath.Base(external)))) {
					t.Errorf("%s differs", filepath.Base(external))
				}
			}
			if got := filesUnder(t, dir); len(got) != 2+len(externals) {
				t.Errorf("wrote %q", got)
			}
			if out, err := inFolder(t, dir, "hdiff", source, rebuilt); err != nil || out != "" {
				t.Errorf("hdiff: %v\n%.2000s", err, out)
			}
			if want, got := vgroupsOf(t, source), vgroupsOf(t, rebuilt); len(want) == 0 || !slices.Equal(want, got) {
				t.Errorf("hdp lists the Vgroups\n%.3000q\nnot\n%.3000q", got, want)
			}
			if want, got := command(t, "validate", source), command(t, "validate", rebuilt); got.code != want.code {
				t.Errorf("validate says\n%s\nand of the source\n%s", got.stdout, want.stdout)
			}
			if out, err := inFolder(t, dir, "gdalinfo", "-nomd", rebuilt); err != nil {
				if _, ofSource := inFolder(t, dir, "gdalinfo", "-nomd", source); ofSource == nil {
					t.Errorf("gdalinfo opens only the source: %v\n%s", err, out)
				}
			}
		})
	}
}

func TestEditsArriveInHDF4(t *testing.T) {
	source, dir := testenv.Shared(t, "data/octs/level2/plain/L2STG"), t.TempDir()
	converted, rebuilt := filepath.Join(dir, "x.nc"), filepath.Join(dir, "x.hdf")
	succeed(t, "convert", source, "-o", converted)
	testenv.Run(t, "ncatted", "-h", "-a", "Replacement_Flag,global,o,c,EDITED", converted)
	testenv.Python(t, "netCDF4", `
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1], "a") as f:
    f["SST"][3, 4] = 300.0
    f["l2_flags"][3, 4] = f["l2_flags"].flag_masks[1]`, converted)
	succeed(t, "convert", converted, "-o", rebuilt)
	got := testenv.Python(t, "pyhdf", `
import sys
from pyhdf.SD import SD
old, new = (SD(p) for p in sys.argv[1:])
a, b = old.select("SST")[:], new.select("SST")[:]
print(new.attributes()["Replacement Flag"].strip("\0"), (a != b).sum(),
      hex(b[3, 4] & 0xFC00), b[3, 4] & 0x3FF)`, source, rebuilt)
	if want := "EDITED 1 0x4000 700\n"; got != want { // 265 + 0.05 * 700 kelvin, on land
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := inFolder(t, dir, "hdiff", source, rebuilt); err == nil {
		t.Error("hdiff does not see the edits")
	}
}

func TestEditedSumsArriveAndEditedMeansAreReported(t *testing.T) {
	source, dir := testenv.Shared(t, "data/octs/level3/binned-log/L3BOCD"), t.TempDir()
	converted := filepath.Join(dir, "x.nc")
	succeed(t, "convert", source, "-o", converted)
	same := succeed(t, "convert", converted, "-o", filepath.Join(dir, "same", "x.hdf"))
	if strings.Contains(same.stderr, "no longer") {
		t.Errorf("warned without an edit: %s", same.stderr)
	}
	testenv.Python(t, "netCDF4", `
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1], "a") as f:
    f["K_490"][:3] = 9
    f["chlor_a_sum_squared"][1] = 2`, converted)
	expect(t, exitDone, "K_490 is no longer", "convert", converted, "-o", filepath.Join(dir, "x.hdf"))
	want := contentsOf(t, source+".x02")
	copy(want[512+8+4:], "\x40\x00\x00\x00")
	if !bytes.Equal(contentsOf(t, filepath.Join(dir, "L3BOCD.x02")), want) {
		t.Error("the edited sum is not the one change in its file")
	}
}

func TestAnEditThatTheSourceCannotHoldIsRefused(t *testing.T) {
	for _, c := range []struct{ sample, edit, complaint string }{
		{"L2STG", `f["SST"][3, 4] = 400`, "more than the source's words can hold"},
		{"L3MOCCR", `f["chlor_a"][0, 3, 4] = 5000`, "outside what the source's scaling can hold"},
	} {
		dir := t.TempDir()
		converted := filepath.Join(dir, "x.nc")
		succeed(t, "convert", testenv.Sample(c.sample), "-o", converted)
		testenv.Python(t, "netCDF4", "import sys, netCDF4\nwith netCDF4.Dataset(sys.argv[1], 'a') as f: "+c.edit, converted)
		expect(t, exitFailed, c.complaint, "convert", converted, "-o", filepath.Join(dir, "x.hdf"))
		wantFiles(t, dir, "x.nc")
	}
}

func TestAFileThatLostItsGroupsDoesNotPassForItsSource(t *testing.T) {
	dir := t.TempDir()
	converted, saved, bins := filepath.Join(dir, "x.nc"), filepath.Join(dir, "saved.nc"), filepath.Join(dir, "bins.nc")
	succeed(t, "convert", testenv.Sample("L2OC2G"), "-o", converted)
	testenv.Python(
		t, "xarray", "import sys, xarray; xarray.open_dataset(sys.argv[1]).to_netcdf(sys.argv[2])",
		converted, saved,
	)
	expect(t, exitDone, "a new product and not its source", "convert", saved, "-o", saved+".hdf")
	succeed(t, "validate", saved+".hdf")

	succeed(t, "bin", converted, "-o", bins)
	if got := succeed(t, "convert", bins, "-o", bins+".hdf"); got.stderr != "" {
		t.Errorf("of a product that never was HDF4 it says %s", got.stderr)
	}
}

func TestPartOfAProductIsNotRebuilt(t *testing.T) {
	dir := t.TempDir()
	converted := filepath.Join(dir, "x.nc")
	succeed(t, "convert", testenv.Shared(t, "data/octs/level2/plain/L2OC2G"), "-o", converted, "--param", "chlor_a")
	expect(t, exitFailed, "not complete", "convert", converted, "-o", filepath.Join(dir, "x.hdf"))
	if got := filesUnder(t, dir); len(got) != 1 {
		t.Errorf("left %q", got)
	}
}

func TestAbsentExternalFilesStayAbsent(t *testing.T) {
	source, held, dir := testenv.Shared(t, "data/octs/level3/binned-linear/L3BOCD"), t.TempDir(), t.TempDir()
	for _, ext := range []string{"", ".x02", ".x03"} {
		putFile(t, filepath.Join(held, "L3BOCD"+ext), contentsOf(t, source+ext))
	}
	putFile(t, filepath.Join(held, "L3BOCD.x00"), contentsOf(t, source+".x00")[:100_000])
	converted, rebuilt := filepath.Join(held, "x.nc"), filepath.Join(dir, "x.hdf")
	succeed(t, "convert", filepath.Join(held, "L3BOCD"), "-o", converted)
	got := expect(t, exitDone, "L3BOCD.x01 is not written", "convert", converted, "-o", rebuilt, "--verify")
	if files := filesUnder(t, dir); !slices.Equal(files, []string{"L3BOCD.x00", "L3BOCD.x02", "L3BOCD.x03", "x.hdf"}) ||
		!strings.Contains(got.stderr, "x00 is cut short") {
		t.Errorf("wrote %q, and said %s", files, got.stderr)
	}

	// The main file is whole: with the rest of the set it is the original.
	for _, ext := range []string{".x00", ".x01", ".x04"} {
		putFile(t, filepath.Join(dir, "L3BOCD"+ext), contentsOf(t, source+ext))
	}
	if out, err := inFolder(t, dir, "hdiff", source, rebuilt); err != nil {
		t.Errorf("hdiff: %v\n%s", err, out)
	}
	expect(t, exitFailed, "would be read as a part of the output", "convert", converted, "-o", rebuilt, "--overwrite")
}

func TestProductsInOneFolderHaveTheirOwnExternalFiles(t *testing.T) {
	dir := t.TempDir()
	linear, log := testenv.Shared(t, "data/octs/level3/binned-linear/L3BSTD"), testenv.Shared(
		t, "data/octs/level3/binned-log/L3BSTD",
	)
	succeed(t, "convert", linear, log, "-o", dir, "--format", "hdf4", "--verify")
	for source, name := range map[string]string{
		linear: "ADEOS_OCTS.19970410.L3b.DAY.SST.hdf",
		log:    "ADEOS_OCTS.19970410.L3b.DAY.SST.2.hdf",
	} {
		if !bytes.Equal(contentsOf(t, source+".x00"), contentsOf(t, filepath.Join(dir, name+".x00"))) {
			t.Errorf("%s.x00 differs", name)
		}
	}
	// Here the two sets have different names, so hdiff reads each product's own.
	putFile(t, filepath.Join(dir, "L3BSTD.x00"), contentsOf(t, linear+".x00"))
	if out, err := inFolder(t, dir, "hdiff", linear, "ADEOS_OCTS.19970410.L3b.DAY.SST.hdf"); err != nil {
		t.Errorf("hdiff: %v\n%s", err, out)
	}
	if err := os.Rename(
		filepath.Join(dir, "ADEOS_OCTS.19970410.L3b.DAY.SST.2.hdf.x00"),
		filepath.Join(dir, "ADEOS_OCTS.19970410.L3b.DAY.SST.hdf.x00"),
	); err != nil {
		t.Fatal(err)
	}
	if _, err := inFolder(t, dir, "hdiff", linear, "ADEOS_OCTS.19970410.L3b.DAY.SST.hdf"); err == nil {
		t.Error("hdiff does not read the external files")
	}
}
