package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

const sampleScene = "ADEOS_OCTS.19970414T223939"

// copySamples copies synthetic products into dir: each name, or "name=new name".
func copySamples(t *testing.T, dir string, names ...string) string {
	t.Helper()
	for _, name := range names {
		from, to, renamed := strings.Cut(name, "=")
		if !renamed {
			to = from
		}
		putFile(t, filepath.Join(dir, to), contentsOf(t, testenv.Sample(from)))
	}
	return dir
}

func productIn[P product.Product](t *testing.T, path string) P {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	t.Cleanup(func() { _ = f.Close() })
	p, ok := f.Products[0].(P)
	if !ok {
		t.Fatalf("%s holds a %T", path, f.Products[0])
	}
	return p
}

func allOf[T dataset.Number](t *testing.T, v *dataset.Variable) []T {
	t.Helper()
	values, err := dataset.ReadAll[T](v)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	if got := filesUnder(t, dir); !slices.Equal(got, want) {
		t.Errorf("the files are %q, want %q", got, want)
	}
}

func statusesOf(t *testing.T, args ...string) []report.Status {
	t.Helper()
	var statuses []report.Status
	for _, r := range jsonLines[report.Record](t, succeed(t, append(args, "--json")...).stdout) {
		statuses = append(statuses, r.Status)
	}
	return statuses
}

func TestConvertNamesOutputsFromTheirContents(t *testing.T) {
	in := copySamples(t, t.TempDir(), "L2STG=a/海色 1", "L2STG=b/L2STG", "L3BOCD", "L3BOCD.x02", "L3BOCD.x03", "make.py")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(contentsOf(t, testenv.Sample("L3MOCCR"))); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	putFile(t, filepath.Join(in, "map.dat"), packed.Bytes())
	out := filepath.Join(in, "new folder")
	for range 2 { // the second time, the output is inside the input
		succeed(t, "convert", in, "-o", out, "--verify")
		wantFiles(
			t, out, "ADEOS_OCTS.19970414.L3b.DAY.OC.nc", sampleScene+".L2.SST.2.nc",
			sampleScene+".L2.SST.nc", sampleScene+".L3m.OC.chlor_a.nc",
		)
	}
	want := fmt.Sprintf("%x", sha256.Sum256(packed.Bytes()))
	written := productIn[*product.Map](t, filepath.Join(out, sampleScene+".L3m.OC.chlor_a.nc"))
	if got := written.Source.Attrs.Text("source_sha256"); got != want {
		t.Errorf("source_sha256 is %q, want %q", got, want)
	}
}

func TestBadInputsGetOneLineEachAndStopNothing(t *testing.T) {
	good := contentsOf(t, testenv.Sample("L2STG"))
	in, out := t.TempDir(), t.TempDir()
	succeed(t, "convert", testenv.Sample("L2STG"), "-o", filepath.Join(in, "good.nc"))
	netCDF := contentsOf(t, filepath.Join(in, "good.nc"))
	for name, bad := range map[string]struct {
		data      []byte
		complaint string
	}{
		"cut.hdf":   {good[:len(good)/2], "truncated"},
		"cut.nc":    {netCDF[:len(netCDF)/2], "truncated"},
		"dos.hdf":   {toDOS(good), "text mode"},
		"dos.nc":    {toDOS(netCDF), "text mode"},
		"unix.nc":   {toUnix(netCDF), "text mode"},
		"L2OC2G":    {[]byte("\n<!DOCTYPE HTML>\n<html><title>404</title>"), "HTML page"},
		"empty.hdf": {nil, "empty"},
		"notes.txt": {[]byte("to do"), "not a product"},
	} {
		path := putFile(t, filepath.Join(in, name), bad.data)
		got := expect(t, exitFailed, bad.complaint, "convert", path, testenv.Sample("L2STG"), "-o", out, "--overwrite")
		if strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, path) {
			t.Errorf("%s: want one line that names it, got %q", name, got.stderr)
		}
		wantFiles(t, out, sampleScene+".L2.SST.nc")
	}
	expect(t, exitFailed, "absent: ", "convert", filepath.Join(in, "absent"), "-o", out)
	expect(t, exitFailed, "no product among the inputs", "convert", copySamples(t, t.TempDir(), "make.py"), "-o", out)
}

func TestOutputsReplaceOnlyWhatTheyMay(t *testing.T) {
	dir := copySamples(t, t.TempDir(), "L2STG", "L2OC2G")
	sst, colour, out := filepath.Join(dir, "L2STG"), filepath.Join(dir, "L2OC2G"), filepath.Join(dir, "out.nc")
	putFile(t, out, []byte("a thesis"))
	expect(t, exitFailed, "--overwrite", "convert", sst, "-o", out)
	if string(contentsOf(t, out)) != "a thesis" {
		t.Fatal("the file was replaced")
	}
	succeed(t, "convert", sst, "-o", out, "--overwrite")
	expect(t, exitFailed, "--overwrite", "convert", colour, "-o", out)
	expect(t, exitFailed, "is an input", "convert", out, "-o", out, "--overwrite")
	expect(t, exitUsage, "give a directory", "convert", sst, colour, "-o", out, "--overwrite")
	expect(t, exitUsage, "is a file", "convert", sst, "-o", colour)
	expect(t, exitFailed, "folder", "convert", sst, "-o", filepath.Join(colour, "below", "out.nc"))
	wantFiles(t, dir, "L2OC2G", "L2STG", "out.nc")
}

func TestConvertRedoesOnlyWhatChanged(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir := copySamples(t, t.TempDir(), "L2OC2G", "L2STG")
	args := []string{"convert", dir, "-o", dir}
	check := func(why string, more []string, want ...report.Status) {
		t.Helper()
		if got := statusesOf(t, append(args, more...)...); !slices.Equal(got, want) {
			t.Errorf("%s: %q, want %q", why, got, want)
		}
	}
	check("at first", nil, report.Written, report.Written)
	check("again", nil, report.UpToDate, report.UpToDate)
	if err := os.Chtimes(filepath.Join(dir, "L2STG"), time.Time{}, time.Unix(1e9, 0)); err != nil {
		t.Fatal(err)
	}
	check("with a changed input", nil, report.UpToDate, report.Written)

	args[3] = t.TempDir()
	args[1] = copySamples(t, t.TempDir(), "L2STG")
	check("elsewhere", nil, report.Written)
	check("with another option", []string{"--angles"}, report.Written)
	edited := filepath.Join(args[3], sampleScene+".L2.SST.nc")
	putFile(t, edited, append(contentsOf(t, edited), 0))
	expect(t, exitFailed, "--overwrite", args...)
}

func TestEqualInputsGiveEqualBytes(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "860630400")
	one, many := t.TempDir(), t.TempDir()
	succeed(t, "convert", testenv.Sample(""), "-o", one, "--jobs", "1", "--angles")
	for _, shard := range []string{"3/3", "1/3", "2/3"} {
		succeed(t, "convert", testenv.Sample(""), "-o", many, "--jobs", "5", "--angles", "--shard", shard)
	}
	names := filesUnder(t, one)
	wantFiles(t, many, names...)
	if len(names) != 7 {
		t.Fatalf("the outputs are %q", names)
	}
	for _, name := range names {
		if !bytes.Equal(contentsOf(t, filepath.Join(one, name)), contentsOf(t, filepath.Join(many, name))) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestParamAndMaskLeaveThingsOutAndSaySo(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.nc")
	succeed(
		t, "convert", testenv.Sample("L2OC2G"), "-o", out, "--param", "CHLOR_A",
		"--mask", "cldice1,LAND1", "--verify",
	)
	whole, part := productIn[*product.Swath](t, testenv.Sample("L2OC2G")), productIn[*product.Swath](t, out)
	names := product.Names(part.Fields)
	narrowed := slices.Equal(names, []string{"chlor_a"}) && part.Source.Find("K_490") == nil
	if !narrowed || part.Incomplete == "" || part.Mask != "CLDICE1 | LAND1" {
		t.Fatalf("parameters %q, incomplete %q, mask %q", names, part.Incomplete, part.Mask)
	}
	want, got, masked := allOf[float32](t, whole.Field("chlor_a").Values()), allOf[float32](t, part.Fields[0].Values()), 0
	for i, word := range allOf[uint16](t, whole.Flags.Stored) {
		if word&0x0202 != 0 {
			want[i], masked = float32(math.NaN()), masked+1
		}
	}
	if !dataset.ArrayOf(want...).Equal(dataset.ArrayOf(got...)) || masked == 0 || masked == len(want) {
		t.Errorf("with %d pixels to mask, got %v", masked, got)
	}
	expect(
		t, exitFailed, "CZCS_pigment, chlor_a, K_490", "convert", testenv.Sample("L2OC2G"), "-o",
		t.TempDir(), "--param", "chla",
	)
	expect(t, exitFailed, "SUNGLINT1", "convert", testenv.Sample("L2OC2G"), "-o", t.TempDir(), "--mask", "CLOUD")
	expect(t, exitFailed, `no parameter "chla"`, "convert", testenv.Sample(""), "-o", t.TempDir(), "--param", "chla")

	dir := t.TempDir()
	succeed(t, "convert", testenv.Sample(""), "-o", dir, "--param", "SST")
	wantFiles(t, dir, sampleScene+".L2.SST.nc")
	succeed(t, "convert", testenv.Sample("L1ATIL"), "-o", out, "--param", "l1a_b10_data", "--overwrite", "--verify")
	if band := productIn[*product.Swath](t, out); len(band.Fields) != 1 || band.Source.Find("l1a_data") != nil {
		t.Errorf("one band gives %q", product.Names(band.Fields))
	}
}

func TestOC1TakesItsFlagsFromItsOC2(t *testing.T) {
	want := allOf[uint16](t, productIn[*product.Swath](t, testenv.Sample("L2OC2G")).Flags.Stored)
	dir := copySamples(
		t, t.TempDir(), "L2OC1G=both/first", "L2OC2G=both/second", "L2OC1G=alone/L2OC1G",
		"L2STG=alone/L2OC2G",
	)
	for _, inputs := range [][]string{
		{filepath.Join(dir, "both", "first")},
		{filepath.Join(dir, "alone", "L2OC1G"), testenv.Sample("L2OC2G")},
	} {
		out := t.TempDir()
		succeed(t, append([]string{"convert", "-o", out}, inputs...)...)
		if s := productIn[*product.Swath](t, filepath.Join(out, sampleScene+".L2.OC1.nc")); s.Flags == nil ||
			!slices.Equal(allOf[uint16](t, s.Flags.Stored), want) {
			t.Errorf("%q: the flags are not those of the OC2", inputs)
		}
	}
	expect(
		t, exitDone, "warning: the scene has no flags", "convert", filepath.Join(dir, "alone", "L2OC1G"), "-o",
		t.TempDir(),
	)
	expect(
		t, exitFailed, "has no flags", "convert", filepath.Join(dir, "alone", "L2OC1G"), "-o",
		t.TempDir(), "--mask", "default",
	)
}

func TestBinsConvertWithSomeOfTheirExternalFiles(t *testing.T) {
	dir := copySamples(t, t.TempDir(), "L3BOCD", "L3BOCD.x03=l3bocd.X03")
	out := filepath.Join(dir, "out.nc")
	expect(
		t, exitDone, `warning: left out chlor_a: "L3BOCD.x02"`, "convert", filepath.Join(dir, "L3BOCD"), "-o",
		out, "--verify",
	)
	if b := productIn[*product.Bins](t, out); !slices.Equal(product.Names(b.Fields), []string{"K_490"}) ||
		!slices.Equal(b.Absent, []string{"chlor_a"}) {
		t.Errorf("parameters %q, absent %q", product.Names(b.Fields), b.Absent)
	}
}

// Our own output is an input like any other, and loses nothing on a second pass.
func TestOwnOutputReadsAsItsSourceDoes(t *testing.T) {
	for _, name := range []string{"L1ATIL", "L1BTIL", "L2OC1G", "L2STG", "L3BOCD", "L3MOCCR"} {
		dir := t.TempDir()
		bare := filepath.Join(dir, "bare.nc")
		again := filepath.Join(dir, "again.nc")
		direct := filepath.Join(dir, "direct.nc")
		succeed(t, "convert", testenv.Sample(name), "-o", bare, "--no-geolocation")
		succeed(t, "convert", bare, "-o", again, "--angles", "--verify")
		succeed(t, "convert", testenv.Sample(name), "-o", direct, "--angles")
		if productIn[product.Product](t, bare).About().Source.Variable("lat") != nil {
			t.Errorf("%s: --no-geolocation left lat", name)
		}
		want := productIn[product.Product](t, direct).About().Source
		got := productIn[product.Product](t, again).About().Source
		const history = "octsconv convert --no-geolocation # read from HDF4\n" +
			"octsconv convert --angles --verify # read from netCDF"
		if got.Attrs.Text("history") != history {
			t.Errorf("%s: the history is %q", name, got.Attrs.Text("history"))
		}
		want.Attrs = want.Attrs.Without("date_created", "history")
		got.Attrs = got.Attrs.Without("date_created", "history", "source_sha256")
		if err := dataset.Compare(want, got); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestInfoGivesOneObjectForEachFile(t *testing.T) {
	got := expect(
		t, exitFailed, "not a product", "info", "--json", testenv.Sample("L2STG"), testenv.Sample("L3BOCD"),
		testenv.Sample("make.py"),
	)
	results := jsonLines[description](t, got.stdout)
	if len(results) != 3 || results[2].Error == "" {
		t.Fatal(got.stdout)
	}
	if s := results[0]; s.Kind != "swath" || s.Lines != 16 || s.Pixels != 100 || s.Parameters[0].Units != "kelvin" ||
		!s.Synthetic ||
		s.Bounds.West < 170 ||
		s.Bounds.East > -170 {
		t.Errorf("the swath across the date line: %+v", s.Summary)
	}
	if b := results[1]; *b.Bins != 139 || b.Sums != "linear" || b.Period.First != "1997-04-14" {
		t.Errorf("the bins: %+v", b.Summary)
	}
	if text := succeed(t, "info", testenv.Sample("L3MOCCR")).stdout; !strings.Contains(
		text, "31 lines of 41 pixels, projection mercator",
	) {
		t.Error(text)
	}
}
