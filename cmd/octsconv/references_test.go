package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
)

// checkReferences has xarray compare the references of the inputs with their netCDF. It
// wants at least that many variables to be compared, and to be read from ranges of bytes.
func checkReferences(t *testing.T, inputs, flags []string, compared, ranged int) {
	t.Helper()
	outputs := func(flags ...string) []report.Record {
		args := append([]string{"convert", "--json", "-o", t.TempDir()}, inputs...)
		return jsonLines[report.Record](t, succeed(t, append(args, flags...)...).stdout)
	}
	netCDF := outputs()
	var pairs []string
	for i, r := range outputs(append(flags, "--format", "references")...) {
		if r.Status == report.Written {
			pairs = append(pairs, r.Outputs[0], netCDF[i].Outputs[0])
		}
	}
	script := contentsOf(t, filepath.Join(testenv.Root(), "cmd", "octsconv", "testdata", "check_references.py"))
	var got [2]int
	text := testenv.CondaPython(t, "xarray zarr kerchunk netCDF4 aiohttp", string(script), pairs...)
	if _, err := fmt.Sscan(text, &got[0], &got[1]); err != nil || got[0] < compared || got[1] < ranged {
		t.Errorf("variables compared, and read from ranges: %s", text)
	}
}

func TestXarrayReadsReferences(t *testing.T) {
	t.Parallel()
	inputs := []string{testenv.Sample(""), filepath.Join(testenv.Root(), "hdfmap", "testdata", "features.hdf")}
	for _, name := range []string{
		"real/hdf-eos",
		"real/nasa-hdf4/tiny_OCTS",
		"real/nasa-hdf4/S2008001.L3b_DAY_CHL.main",
		"hdf4-linked",
		"hdf4-format/opendap/SDS_fill_middle_chunk.hdf",
		"hdf4-format/opendap/SDS_fillchunk_comp.hdf",
		"octs/level3/binned-map/L3BMSTD",
	} {
		inputs = append(inputs, testenv.Shared(t, "data/"+name))
	}
	checkReferences(t, inputs, nil, 380, 320)
}

func TestXarrayReadsReferencesOverHTTP(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	copySamples(t, filepath.Join(root, "day 1"), "L2OC2G", "L2STG")
	copySamples(t, filepath.Join(root, "bins"), "L3BOCD", "L3BOCD.x02", "L3BOCD.x03")
	var ranges atomic.Int64
	files := http.StripPrefix("/octs", http.FileServer(http.Dir(root)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Range") != "" {
			ranges.Add(1)
		}
		files.ServeHTTP(w, r)
	}))
	defer server.Close()
	checkReferences(t, []string{root}, []string{"--base-url", server.URL + "/octs/"}, 110, 100)
	if ranges.Load() < 20 {
		t.Errorf("only %d ranges were fetched", ranges.Load())
	}
}

func TestReferencesSayWhatTheyCannotDo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	references := func(code int, complaint string, args ...string) {
		t.Helper()
		expect(t, code, complaint, append([]string{"convert", "--format", "references", "-o", t.TempDir()}, args...)...)
	}
	references(exitDone, "references cannot decode SST_words", testenv.Sample("L2STG"))
	references(exitDone, "references cannot decode chlor_a_counts", testenv.Sample("L3MOCCR"))
	references(exitFailed, "cannot cut, mask or calculate", testenv.Sample("L2OC2G"), "--mask", "default")
	references(exitFailed, "compressed as a whole by gzip",
		filepath.Join(testenv.Root(), "internal", "layout", "eos", "testdata", "grids.hdf.gz"))
	converted := filepath.Join(dir, "scene.nc")
	succeed(t, "convert", testenv.Sample("L2OC2G"), "-o", converted)
	references(exitFailed, "only for the products of HDF4 files", converted)
	expect(t, exitUsage, "--base-url is for", "convert", converted, "-o", dir, "--base-url", "https://example.org")

	out := filepath.Join(dir, "scene.json")
	succeed(t, "convert", testenv.Sample("L2OC2G"), "-o", out, "--format", "references", "--base-url", "s3://bucket/octs")
	if !strings.Contains(string(contentsOf(t, out)), `["s3://bucket/octs/L2OC2G",`) {
		t.Error("the references do not have the URL")
	}
}

func TestLaterExtensionsStillNameFoldersWhereTheyCannotBeWritten(t *testing.T) {
	for name, command := range map[string]string{"out.json": "convert", "out.gif": "bin"} {
		out := filepath.Join(t.TempDir(), name)
		expect(t, exitDone, "is made a directory", command, testenv.Sample("L2OC2G"), "-o", out)
		if files := filesUnder(t, out); len(files) != 1 || filepath.Ext(files[0]) != ".nc" {
			t.Errorf("%s -o %s wrote %q", command, name, files)
		}
	}
}
