package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// orderFiles has a compressed member, a scene in two parts, external files and a stray text.
func orderFiles(t *testing.T) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{
		"order/notes.txt": {Data: []byte("to do")},
		"order/L2STG.gz":  {Data: gzipped(t, contentsOf(t, testenv.Sample("L2STG")))},
	}
	for _, name := range []string{"L2OC1G", "L2OC2G", "L3BOCD", "L3BOCD.x02", "L3BOCD.x03"} {
		files["order/"+name] = &fstest.MapFile{Data: contentsOf(t, testenv.Sample(name))}
	}
	return files
}

func tarred(t *testing.T, files fs.FS) []byte {
	t.Helper()
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	if err := errors.Join(w.AddFS(files), w.Close()); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestAnArchiveGivesTheOutputsOfItsFolder(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	t.Chdir(t.TempDir())
	files := orderFiles(t)
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	if err := errors.Join(w.AddFS(files), w.Close(), os.CopyFS("plain", files)); err != nil {
		t.Fatal(err)
	}
	succeed(t, "convert", "plain", "-o", "want")
	for name, data := range map[string][]byte{
		"a.tar": tarred(t, files),
		"a.tgz": gzipped(t, tarred(t, files)),
		"a.zip": zipped.Bytes(),
	} {
		putFile(t, filepath.Join("in", name, name), data)
		args := []string{"convert", filepath.Join("in", name), "-o", name + "-out/"}
		got := succeed(t, args...)
		for _, text := range []string{
			filepath.Join(name, "order", "notes.txt") + ": not a product: it is neither", "an external file",
		} {
			if !strings.Contains(got.stderr, text) {
				t.Errorf("%s does not say %q:\n%s", name, text, got.stderr)
			}
		}
		wantSameBytes(t, name+"-out", "want")
		if got := succeed(t, args...).stdout; !strings.Contains(got, "4 up to date") {
			t.Errorf("%s is not resumed:\n%s", name, got)
		}
		if err := os.Chtimes(filepath.Join("in", name, name), time.Time{}, time.Now().Add(time.Hour)); err != nil {
			t.Fatal(err)
		}
		if got := succeed(t, args...).stdout; !strings.Contains(got, "4 written") {
			t.Errorf("%s has changed, and is not converted again:\n%s", name, got)
		}
	}
	if _, err := (job.Runner{}).Convert(t.Context(), job.Inputs{FS: files, Paths: []string{"."}},
		job.Output{Path: "from-fs"}, job.ConvertOptions{}); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, "from-fs", filesUnder(t, "want")...)
}

func TestMembersCanBeNamedAndACutArchiveFails(t *testing.T) {
	t.Chdir(t.TempDir())
	whole := tarred(t, orderFiles(t))
	putFile(t, "a.tar", whole)
	putFile(t, "cut.tar", whole[:bytes.Index(whole, []byte("order/L3BOCD"))+9000])
	read := func(code int, args ...string) (names []string) {
		t.Helper()
		args = append([]string{"catalog", "-o", "x.csv", "--dry-run", "--json"}, args...)
		for _, path := range inputsWith(report.Read, jsonLines[report.Record](t, expect(t, code, "", args...).stdout)) {
			names = append(names, filepath.Base(path))
		}
		return names
	}
	if got := read(exitDone, "a.tar/order/L3BOCD", "*.tar/*/L2OC?G", "a.tar/order/L3BOCD"); !slices.Equal(got,
		[]string{"L3BOCD", "L2OC1G", "L2OC2G", "L2OC1G", "L2OC2G"}) {
		t.Errorf("it read %q", got)
	}
	if got := read(exitFailed, "cut.tar"); !slices.Equal(got, []string{"L2OC1G", "L2OC2G", "L2STG.gz"}) {
		t.Errorf("it read %q", got)
	}
	expect(t, exitFailed, `cut.tar: the tar archive is truncated in the member "order/L3BOCD"`, "info", "cut.tar")
}

func TestOverwriteNeverReplacesWhatTheRunReads(t *testing.T) {
	t.Chdir(copySamples(t, t.TempDir(), "L2STG", "L2STG=scene.csv"))
	const world = `{"type":"Polygon","coordinates":[[[-180,-90],[180,-90],[180,90],[-180,90],[-180,-90]]]}`
	putFile(t, "list.csv", []byte("L2STG\n"))
	putFile(t, "sea.geojson", []byte(world))
	putFile(t, "sea.csv", []byte(world))
	putFile(t, "order.nc", tarred(t, orderFiles(t)))
	succeed(t, "validate", "L2STG", "--write-manifest", "sums")
	for file, args := range map[string][]string{
		"list.csv":    {"bin", "@list.csv", "-o"},
		"sea.csv":     {"bin", "L2STG", "--region", "sea.csv", "-o"},
		"sea.geojson": {"catalog", ".", "--region", "sea.geojson", "-o"},
		"order.nc":    {"convert", "order.nc/order/L2STG.gz", "-o"},
		"scene.csv":   {"catalog", ".", "-o"},
		"L2STG":       {"validate", ".", "--write-manifest"},
		"sums":        {"validate", "L2STG", "--manifest", "sums", "--write-manifest"},
	} {
		before := contentsOf(t, file)
		expect(t, exitFailed, "is never replaced", append(args, file, "--overwrite")...)
		if !bytes.Equal(contentsOf(t, file), before) {
			t.Errorf("%s was replaced", file)
		}
	}
}

func inputsWith(status report.Status, records []report.Record) (inputs []string) {
	for _, r := range records {
		if r.Status == status {
			inputs = append(inputs, r.Input)
		}
	}
	return inputs
}
