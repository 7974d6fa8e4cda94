package validate

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func products(t testing.TB, folders ...string) []string {
	var paths []string
	for _, folder := range folders {
		err := filepath.WalkDir(sample(t, folder), func(path string, e fs.DirEntry, err error) error {
			if ext := filepath.Ext(path); err == nil && !e.IsDir() && ext != ".json" && !strings.HasPrefix(ext, ".x0") {
				paths = append(paths, path)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func TestSamplesFailOnlyWhereTheyAreAtFault(t *testing.T) {
	folders := []string{"octs", "nasa-reference",
		"real/nasa-hdf4", "real/nasa-netcdf", "real/other-hdf4", "real/cf", "real/hdf-eos"}
	for _, path := range products(t, folders...) {
		report := validateFile(t, path)
		var want []string
		switch {
		case strings.Contains(path, "wrong-percentages"):
			want = []string{"flag-percentages"}
		case strings.HasSuffix(path, "L2_LAC_OC.x.nc"):
			want = []string{"time-attributes", "flag-percentages"}
			wantFailure(t, report, "flag-percentages", "regional extract")
			wantFailure(t, report, "time-attributes", "regional extract")
		}
		if got := report.failed(); !slices.Equal(got, want) {
			t.Errorf("%s fails %q, want %q", path, got, want)
		}
	}
}

func TestRealPercentages(t *testing.T) {
	r := validateFile(t, sample(t, modis)).named("flag-percentages")
	if r.Status != Passed || r.Figures["flags"] != 32 {
		t.Errorf("the MODIS swath: %+v", r)
	}
	wantFailure(
		t, validateFile(t, sample(t, "real/nasa-netcdf/A2007143183000.L2_LAC_OC.x.nc")), "flag-percentages",
		"LAND: 69.3246% stored, 61.9839% counted",
	)
}

func TestOnlyFlagsAtFaultAreNamed(t *testing.T) {
	for want, report := range map[string]Report{
		"CLDICE1 SUNGLINT1": validateFile(t, sample(t, "octs/level2/wrong-percentages/L2OC2G")),
		"AEROSOL1":          must(Product(t.Context(), altered(t, oc1, shift(stored, 1)), usual)),
	} {
		all := strings.ToUpper(string(must(json.Marshal(report))))
		named := slices.DeleteFunc(
			flags.NASDAOceanColour().Names(),
			func(name string) bool { return !strings.Contains(all, name) },
		)
		if got := strings.Join(named, " "); got != want {
			t.Errorf("the report names %s, want %s", got, want)
		}
	}
}

func converted(t *testing.T, format string, products ...product.Product) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	if err := convert.Write(t.Context(), path, convert.WriteOptions{Format: format}, products...); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestConvertedFilesGetTheChecksOfTheirSources(t *testing.T) {
	for _, p := range []product.Product{
		altered(t, l1b), altered(t, oc1), altered(t, vi), altered(t, mercator), altered(t, modis),
		altered(t, oc2, shift(stored, 1), drop("Orbit Number"), shift("Upper Left Latitude", 1)),
		altered(t, bins, shift("Data Bins", 1), set("BinIndex/extent", 5, 1)),
	} {
		got := validateFile(t, converted(t, "netcdf", p))
		for i, want := range must(Product(t.Context(), p, usual)) {
			if got[i].Status != want.Status || !slices.Equal(got[i].Faults, want.Faults) {
				t.Errorf("%s: got %+v, want %+v", p.About().Title, got[i], want)
			}
		}
	}
}

// copyOf returns the path of a sample in a copy of its folder.
func copyOf(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(sample(t, name)))); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, filepath.Base(name))
}

func change(t *testing.T, path string, edit func([]byte) []byte) {
	t.Helper()
	if err := os.WriteFile(path, edit(must(os.ReadFile(path))), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestExternalFiles(t *testing.T) {
	const header, record = 512, 8
	for _, c := range []struct {
		check, says string
		edit        func([]byte) []byte
	}{
		{"external-files", "truncated", func(b []byte) []byte { return b[:len(b)-record] }},
		{"external-files", "another product", func(b []byte) []byte { return append(b, b[header:][:record]...) }},
		{"external-files", `header of "L3BOCW"`, func(b []byte) []byte { copy(b, "L3BOCW\x00"); return b }},
		{"external-files", "logarithms in L3BOCD.x02", func([]byte) []byte {
			return must(os.ReadFile(sample(t, "octs/level3/binned-log/L3BOCD.x02")))
		}},
		{"bin-sums", "another product", func(b []byte) []byte {
			return slices.Concat(b[:header], b[header+record:], b[header:][:record])
		}},
	} {
		path := copyOf(t, bins)
		change(t, path+".x02", c.edit)
		wantFailure(t, validateFile(t, path), c.check, c.says)
	}
	path := copyOf(t, bins)
	if err := os.Remove(path + ".x03"); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{path, converted(t, "netcdf", open(t, path).Products...)} {
		report := validateFile(t, path)
		wantFailure(t, report, "external-files", `"L3BOCD.x03" is missing, and with it K_490`)
		if report.Count(Failed) != 1 {
			t.Errorf("%q fail, want one check", report.failed())
		}
	}
}

func TestRefusedProductsAreStillExamined(t *testing.T) {
	p := altered(t, oc2, drop("l2_flags"), drop("Orbit Number"))
	p.About().Format = product.FormatHDF4
	report := validateFile(t, converted(t, "hdf4", p))
	wantFailure(t, report, "opens", "l2_flags")
	wantFailure(t, report, "attributes", "Orbit Number")
	if r := report.named("readable"); r.Status != Passed {
		t.Errorf("got %+v", r)
	}
}

func TestDamagedFiles(t *testing.T) {
	path := copyOf(t, polar)
	change(t, path, func(b []byte) []byte { return b[:len(b)/2] })
	wantFailure(t, validateFile(t, path), "opens", "truncated")
	wantFailure(t, validateFile(t, path+".absent"), "opens", "")

	path = converted(t, "netcdf", altered(t, l1b))
	change(t, path, func(b []byte) []byte { clear(b[len(b)/2:][:64]); return b })
	wantFailure(t, validateFile(t, path), "readable", "corrupt")
}

func TestAnOC1WithoutItsOC2SaysSo(t *testing.T) {
	path := copyOf(t, oc1)
	if err := os.Remove(filepath.Join(filepath.Dir(path), "L2OC2G")); err != nil {
		t.Fatal(err)
	}
	if r := validateFile(t, path).named("threshold-tau"); r.Status != NotApplicable ||
		!strings.Contains(r.Detail, "OC2") {
		t.Errorf("got %+v", r)
	}
}

func TestAFileFailsIfAnyOfItsProductsDoes(t *testing.T) {
	f := &convert.File{
		Products: []product.Product{altered(t, oc2), altered(t, oc2, shift(stored, 1)), altered(t, mercator)},
	}
	report := must(File(t.Context(), f, usual))
	wantFailure(t, report, "flag-percentages", "product 2: AEROSOL1")
	if r := report.named("map-grid"); r.Status != Passed {
		t.Errorf("got %+v", r)
	}
}

func TestLargeArraysAreReadOnlyByTheChecksThatNeedThem(t *testing.T) {
	for _, c := range []struct {
		sample, array string
		times         int
	}{
		{oc2, "chlor_a", 1},            // for zeros
		{binnedMap, "l3bm_chlor_a", 1}, // for its extremes
		{oc1, "tau_865", 2},            // for its threshold, and zeros
		{l1b, "l1b_b9_data", 2},        // for saturation, and zeros
		{l1a, "l1a_data", 3},           // for its range, saturation, and zeros
	} {
		name, array := c.sample, c.array
		var v *dataset.Variable
		read := 0
		p := altered(t, name, func(g *dataset.Group) {
			v = g.Find(array)
			source := v.Source
			v.Source = dataset.SourceFunc(func(dst dataset.Array, s dataset.Slab) error {
				read += s.Len()
				return source.ReadSlab(dst, s)
			})
		})
		want := c.times * v.Len()
		must(Product(t.Context(), p, usual))
		if read != want {
			t.Errorf("%d elements of %s were read, want %d", read, array, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Product(ctx, altered(t, oc2), usual); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFile(b *testing.B) {
	for _, name := range []string{l1b, oc1, oc2, bins, binnedMap} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			f := open(b, sample(b, name))
			b.SetBytes(int64(must(File(b.Context(), f, usual)).named("readable").Figures["bytes"]))
			for b.Loop() {
				must(File(b.Context(), f, usual))
			}
		})
	}
}
