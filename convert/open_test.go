package convert_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func mustHave[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sampleBytes(name string) []byte { return mustHave(os.ReadFile(testenv.Sample(name))) }

func packed(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	mustHave(w.Write(data))
	mustHave(0, w.Close())
	return b.Bytes()
}

// severalFileProducts has one of each kind that is read from more than one file.
func severalFileProducts(t *testing.T) fstest.MapFS {
	files := fstest.MapFS{
		"scene/L2OC1G":         {Data: sampleBytes("L2OC1G")},
		"scene/renamed.gz":     {Data: packed(sampleBytes("L2OC2G"))},
		"bins/L3BOCD":          {Data: sampleBytes("L3BOCD")},
		"bins/l3bocd.X02":      {Data: sampleBytes("L3BOCD.x02")},
		"bins/L3BOCD.x03.gz":   {Data: packed(sampleBytes("L3BOCD.x03"))},
		"tape/file1":           {Data: tapetest.Plain(tapetest.CRCSTHeader())},
		"tape/file2":           {Data: tapetest.Plain(tapetest.CRCSTData(4))},
		"elsewhere/L2OC1G.hdf": {Data: sampleBytes("L2OC1G")},
	}
	for i, path := range ceostest.Write(t, t.TempDir(), "v", ceostest.Chlorophyll().Files()...) {
		files[fmt.Sprintf("volume/%d", i)] = &fstest.MapFile{Data: mustHave(os.ReadFile(path))}
	}
	return files
}

// fingerprint spells out a file's other files, warnings, flags and values, without the prefix of its paths.
func fingerprint(t *testing.T, f *convert.File, prefix string) string {
	t.Helper()
	hash := sha256.New()
	var arrays []*dataset.Variable
	for g := range f.Products[0].About().Source.All() {
		arrays = append(arrays, g.Variables...)
	}
	switch p := f.Products[0].(type) {
	case *product.Swath:
		if p.Flags != nil {
			arrays = append(arrays, p.Flags.Stored)
		}
	case *product.Bins:
		for _, field := range p.Fields {
			arrays = append(arrays, field.Sum)
		}
	}
	for _, v := range arrays {
		if v.Type != dataset.Char {
			fmt.Fprint(hash, mustHave(dataset.ReadAll[float64](v)))
		}
	}
	text := fmt.Sprintf("%s %s %s %x %s", f.Path, f.Others, f.Warnings(), hash.Sum(nil), mustHave(f.SHA256()))
	return strings.ReplaceAll(filepath.ToSlash(text), filepath.ToSlash(prefix), "")
}

func TestEveryPlaceGivesTheSameProduct(t *testing.T) {
	files := severalFileProducts(t)
	disk := t.TempDir()
	mustHave(0, os.CopyFS(disk, files))
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	mustHave(0, errors.Join(w.AddFS(files), w.Close()))
	unseekable := mustHave(zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len())))

	for name, others := range map[string]int{"scene/L2OC1G": 1, "bins/L3BOCD": 2, "tape/file2": 1, "volume/2": 2} {
		onDisk := mustHave(convert.Open(t.Context(), filepath.Join(disk, name)))
		defer onDisk.Close()
		if len(onDisk.Others) < others {
			t.Errorf("%s is read with only %q", name, onDisk.Others)
		}
		want := fingerprint(t, onDisk, disk+"/")
		for _, place := range []struct {
			fsys   fs.FS
			prefix string
		}{{files, ""}, {os.DirFS(disk), ""}, {unseekable, ""}, {fstest.MapFS{"a.zip": {Data: archive.Bytes()}}, "a.zip/"}} {
			opener := &convert.Opener{FS: place.fsys}
			f := mustHave(opener.Open(t.Context(), place.prefix+name))
			f.Park()
			mustHave(0, opener.Close()) // so that every part must be opened again
			if got := fingerprint(t, f, place.prefix); got != want {
				t.Errorf("from %T:\n%s\nwant\n%s", place.fsys, got, want)
			}
			mustHave(0, f.Close())
		}
	}
}

func TestReaderHasOnlyTheCompanionsThatItIsGiven(t *testing.T) {
	t.Chdir(filepath.Dir(testenv.Sample("L2OC1G")))
	data := packed(sampleBytes("L2OC1G"))
	hasFlags := func(f *convert.File) bool {
		defer f.Close()
		return f.Products[0].(*product.Swath).Flags != nil
	}
	if hasFlags(mustHave(convert.NewReader(t.Context(), bytes.NewReader(data), int64(len(data))))) {
		t.Error("a reader took its flags from the working directory")
	}
	opener := &convert.Opener{FS: severalFileProducts(t)}
	if !hasFlags(mustHave(opener.NewReader(t.Context(), bytes.NewReader(data), int64(len(data)), "scene/unlisted"))) {
		t.Error("the flags beside the reader's path were not found")
	}
	if hasFlags(mustHave(opener.Open(t.Context(), "elsewhere/L2OC1G.hdf"))) {
		t.Error("flags were taken from another folder")
	}
	opener = &convert.Opener{FS: opener.FS, Companions: []string{"bins/L3BOCD", "scene/renamed.gz"}}
	if !hasFlags(mustHave(opener.Open(t.Context(), "elsewhere/L2OC1G.hdf"))) {
		t.Error("the flags among the Companions were not found")
	}
}

func TestFailuresHaveTheirKind(t *testing.T) {
	scene := sampleBytes("L2STG")
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	mustHave(0, errors.Join(w.AddFS(fstest.MapFS{"L2STG": {Data: scene}}), w.Close()))
	files := fstest.MapFS{
		"empty": {}, "text": {Data: []byte("notes")}, "a.zip": {Data: archive.Bytes()},
		"cut": {Data: scene[:9000]}, "cut.gz": {Data: packed(scene)[:900]}, "cut.zip": {Data: archive.Bytes()[:900]},
	}
	for name, want := range map[string]error{
		"absent": fs.ErrNotExist, "a.zip/absent": fs.ErrNotExist, "text/x": fs.ErrNotExist,
		"empty": convert.ErrUnknownFormat, "text": convert.ErrUnknownFormat, "a.zip": convert.ErrUnknownFormat,
		"cut": dataset.ErrTruncated, "cut.gz": dataset.ErrTruncated, "cut.zip/L2STG": dataset.ErrTruncated,
	} {
		if _, err := convert.OpenFS(t.Context(), files, name); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}

func TestExternalFilesStayInTheirFolder(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "L3BOCD")
	mustHave(0, os.WriteFile(path, sampleBytes("L3BOCD"), 0o666))
	mustHave(0, os.WriteFile(path+".x03", sampleBytes("L3BOCD.x03"), 0o666))
	if err := os.Symlink(testenv.Sample("L3BOCD.x02"), path+".x02"); err != nil {
		t.Skip(err)
	}
	f := mustHave(convert.Open(t.Context(), path))
	defer f.Close()
	if !slices.Equal(f.Others, []string{path + ".x03"}) {
		t.Errorf("it reads %q", f.Others)
	}
}
