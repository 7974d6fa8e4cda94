package hdfmap

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/octsconv/octsconv/dataset"
)

var sums = []float32{1.5, 2.5, 3.5}

func externalTable(name string, e dataset.External) *dataset.Table {
	column := dataset.New("sum", []dataset.Dim{{Name: name + "_records", Len: len(sums)}}, sums)
	return &dataset.Table{Name: name, Columns: []*dataset.Variable{column}, External: &e}
}

// product writes a main file whose one table lies in a file of the stored name,
// and returns the main file's path and the other's bytes, which it removes.
func product(t *testing.T, main, stored string) (string, []byte) {
	t.Helper()
	path := filepath.Join(t.TempDir(), main)
	root := &dataset.Group{
		Tables: []*dataset.Table{externalTable("t", dataset.External{Name: stored, Header: []byte("head")})},
	}
	if err := writeTree(t, path, root, WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	alone := writeFile(t, filepath.Join(t.TempDir(), main), readFile(t, path))
	return alone, readFile(t, beside(path, ExternalBase(stored)))
}

func beside(path, name string) string { return filepath.Join(filepath.Dir(path), name) }

func TestExternalFileIsFound(t *testing.T) {
	for _, c := range []struct{ main, stored, onDisk, decoy string }{
		{"L3B", "L3B.x00", "L3B.x00", ""},
		{"L3B", "/data/1997/L3B.x00", "L3B.x00", ""},
		{"L3B", `D:\data\L3B.x00`, "L3B.x00", ""},
		{"l3b", "L3B.X00", "l3b.x00", ""},
		{"other", "L3B.x00", "L3b.x00", ""},
		{"day2", "L3B.x00", "day2.x00", "L3B.x00"},
		{"day2.main.bz2", "L3B.x00", "day2.x00", ""},
		{"day2.hdf", "L3B.x00", "day2.x00", "L3B.x00"},
		{"day2.hdf", "L3B.x00", "DAY2.X00", "L3B.x00"},
	} {
		path, records := product(t, c.main, c.stored)
		writeFile(t, beside(path, c.onDisk), records)
		if c.decoy != "" {
			writeFile(t, beside(path, c.decoy), make([]byte, len(records)))
		}
		table := open(t, path).Root.Tables[0]
		got, err := dataset.ReadAll[float32](table.Columns[0])
		if e := table.External; err != nil || !slices.Equal(got, sums) || e.Name != c.stored ||
			string(e.Header) != "head" ||
			e.Offset != 4 ||
			e.Size != 16 {
			t.Errorf("%+v: got %v, %v and %+v", c, got, err, e)
		}
	}
}

func externalFailure(t *testing.T, path string) error {
	t.Helper()
	table := open(t, path).Root.Tables[0]
	if _, err := dataset.ReadAll[float32](table.Columns[0]); err == nil || !errors.Is(err, table.External.Err) {
		t.Fatalf("reading gives %v, and External.Err is %v", err, table.External.Err)
	}
	return table.External.Err
}

func TestExternalFileIsMissingOrShort(t *testing.T) {
	path, records := product(t, "L3B", "L3B.x00")
	if err := externalFailure(t, path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing: got %v", err)
	}
	writeFile(t, beside(path, "L3B.x00"), records[:len(records)-1])
	if err := externalFailure(t, path); !errors.Is(err, dataset.ErrTruncated) {
		t.Errorf("short: got %v", err)
	}
}

func TestExternalFileOutsideTheFolderIsNotOpened(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "L3B.x00")
	for _, stored := range []string{outside, "../" + filepath.Base(filepath.Dir(outside)) + "/L3B.x00"} {
		path, records := product(t, "L3B", stored)
		writeFile(t, outside, records)
		if err := externalFailure(t, path); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: got %v", stored, err)
		}
		if err := os.Symlink(outside, beside(path, "L3B.x00")); err != nil {
			t.Skip(err)
		}
		if err := externalFailure(t, path); errors.Is(err, fs.ErrNotExist) {
			t.Errorf("a link to %s: got %v", outside, err)
		}
	}
}

func TestTablesShareAnExternalFile(t *testing.T) {
	header := bytes.Repeat([]byte{'h'}, 512)
	for _, c := range []struct{ given, want [2]int64 }{
		{[2]int64{0, 0}, [2]int64{512, 524}},
		{[2]int64{700, 600}, [2]int64{700, 600}},
		{[2]int64{512, 520}, [2]int64{512, 524}}, // the first has grown
	} {
		path, want := filepath.Join(t.TempDir(), "L3B"), &dataset.Group{}
		for i, name := range []string{"a", "b"} {
			want.Tables = append(
				want.Tables, externalTable(name, dataset.External{Name: "L3B.x00", Offset: c.given[i], Header: header}),
			)
		}
		if err := writeTree(t, path, want, WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		got := open(t, path).Root
		if err := dataset.Compare(want, got); err != nil {
			t.Error(err)
		}
		for i, table := range got.Tables {
			if e := table.External; e.Offset != c.want[i] || !bytes.Equal(e.Header, header) {
				t.Errorf("offsets %v: table %d is at %d after %q", c.given, i, e.Offset, e.Header)
			}
		}
		if inside := inMemory(t, got, WriteOptions{}).tree(t); inside.Tables[0].External != nil ||
			dataset.Compare(want, inside) != nil {
			t.Error("without WriteOptions.External the records are not in the main file")
		}
	}
}

func TestExternalFileOfANamesakeIsLeftToIt(t *testing.T) {
	path, records := product(t, "day2.hdf", "L3B.x00")
	writeFile(t, beside(path, "day2"), nil)
	writeFile(t, beside(path, "day2.x00"), records)
	writeFile(t, beside(path, "L3B.x00"), records)
	if got := open(t, path).Root.Tables[0].External.Path; got != beside(path, "L3B.x00") {
		t.Errorf("it reads %s", got)
	}
}

func TestCompressedExternalFileIsUnpacked(t *testing.T) {
	path, records := product(t, "L3B", "L3B.x00")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(records); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	writeFile(t, beside(path, "L3B.x00.gz"), packed.Bytes())
	if got, err := dataset.ReadAll[float32](open(t, path).Root.Tables[0].Columns[0]); err != nil ||
		!slices.Equal(got, sums) {
		t.Errorf("got %v, %v", got, err)
	}
	for want, content := range map[string][]byte{"truncated": packed.Bytes()[:20], "as if compressed": records} {
		writeFile(t, beside(path, "L3B.x00.gz"), content)
		if err := externalFailure(t, path); !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestExternalFileIsFoundInAnArchive(t *testing.T) {
	path, records := product(t, "L3B", "/data/L3B.x00")
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	err := w.AddFS(fstest.MapFS{
		"1997/day2.hdf": {Data: readFile(t, path)},
		"1997/DAY2.X00": {Data: records},
		"L3B.x00":       {Data: make([]byte, len(records))},
	})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	f, err := OpenFS(archive, "1997/day2.hdf")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	table := f.Root.Tables[0]
	got, err := dataset.ReadAll[float32](table.Columns[0])
	if err != nil || !slices.Equal(got, sums) || table.External.Path != "1997/DAY2.X00" {
		t.Errorf("got %v, %v from %q", got, err, table.External.Path)
	}
}
