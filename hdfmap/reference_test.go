package hdfmap

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/unpack"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// samples returns the HDF4 files in shared folders, unpacked if need be.
func samples(t *testing.T, folders ...string) (paths []string) {
	t.Helper()
	for _, folder := range folders {
		err := filepath.WalkDir(testenv.Shared(t, "data/"+folder), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data := readFile(t, path)
			if format, packed := unpack.Detect(data); packed {
				r, err := unpack.NewReader(bytes.NewReader(data), format)
				if err != nil {
					return err
				}
				data, err = io.ReadAll(r)
				if err != nil {
					return err
				}
				path = writeFile(t, filepath.Join(t.TempDir(), entry.Name()), data)
			}
			if Detect(data) {
				paths = append(paths, path)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(paths) == 0 {
		t.Fatalf("no HDF4 file in %v", folders)
	}
	return paths
}

func sampleName(path string) string {
	return filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
}

func TestReadsWhatTheLibraryReads(t *testing.T) {
	paths := samples(t, "hdf4-format", "hdf4-linked", "real/hdf-eos", "real/nasa-hdf4", "real/other-hdf4", "octs")
	for i, want := range describeByLibrary(t, paths...) {
		t.Run(sampleName(paths[i]), func(t *testing.T) {
			got := describeTree(t, open(t, paths[i]).Root)
			if depart := departures[filepath.Base(paths[i])]; depart != nil {
				depart(&want, &got)
			}
			if diff := diffDescriptions(want, got); diff != "" {
				t.Errorf("(-library +ours)\n%s", diff)
			}
		})
	}
}

// departures removes from two descriptions what we mean to read otherwise than the library.
var departures = map[string]func(library, ours *description){
	"IMCOMP.hdf": undecoded(1),
	"tdfr8f.hdf": undecoded(2),

	// JPEG decoders round differently; see TestJPEGIsNearTheLibrarys.
	"jpeg.dat":     lossy(0, 1, 2),
	"greyjpeg.dat": lossy(0, 1, 2),

	// The library may be built without szip; see TestSzip.
	"sds_compressed.hdf": func(library, _ *description) { library.Datasets[2].CRC = library.Datasets[0].CRC },
	"sds_szipped.dat":    func(library, ours *description) { library.Datasets[0].CRC = ours.Datasets[0].CRC },

	// The library makes up an empty scale for each dimension of an old SDS that
	// has no texts, and loses the texts of one that has no scale.
	"litend.dat":    func(library, _ *description) { dropScales(library) },
	"tdfanndg.hdf":  func(library, _ *description) { dropScales(library) },
	"tdfsdatts.hdf": func(_, ours *description) { dropScales(ours) },

	"swf32.hdf": dropFill,
	"swi8.hdf":  dropFill,

	// The library no longer finds the values that version 3.2 wrote; see TestValuesInVdata.
	"test.cdf": func(library, ours *description) {
		for i, d := range ours.Datasets {
			library.Datasets[i].Type, library.Datasets[i].Shape, library.Datasets[i].CRC = d.Type, d.Shape, d.CRC
		}
	},
}

func undecoded(rasters ...int) func(library, _ *description) {
	return func(library, _ *description) {
		for _, i := range rasters {
			library.Rasters[i].CRC = nil
		}
	}
}

func lossy(rasters ...int) func(library, ours *description) {
	return func(library, ours *description) {
		for _, i := range rasters {
			library.Rasters[i].CRC = ours.Rasters[i].CRC
		}
	}
}

func dropScales(d *description) {
	d.Datasets = slices.DeleteFunc(d.Datasets, func(it item) bool { return strings.HasPrefix(it.Name, unnamedDim) })
}

// dropFill removes the fill value of an old SDS, which the SD interface does not show.
func dropFill(_, ours *description) {
	last := &ours.Datasets[len(ours.Datasets)-1]
	last.Attrs = slices.DeleteFunc(last.Attrs, func(it item) bool { return it.Name == attrFill })
}

func TestValuesInVdata(t *testing.T) {
	path := testenv.Shared(t, "data/hdf4-format/hdfgroup-util/test.cdf")
	got, err := dataset.ReadAll[int32](open(t, path).Root.Variable("Long"))
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Fields(testenv.Run(t, "hdp", "dumpvd", "-d", "-r", "54", path))
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// rewrite writes a file's tree anew, and returns "" if it has an undecodable array.
func rewrite(t *testing.T, path string, deflate int) string {
	t.Helper()
	root, copied := open(t, path).Root, filepath.Join(t.TempDir(), "copy.hdf")
	if err := writeTree(t, copied, root, WriteOptions{Deflate: deflate}); errors.Is(err, errors.ErrUnsupported) {
		return ""
	} else if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	if err := dataset.Compare(root, open(t, copied).Root); err != nil {
		t.Errorf("%s: %v", path, err)
	}
	return copied
}

func TestLibraryReadsWhatWeWrite(t *testing.T) {
	var originals, copies []string
	for _, path := range append(samples(t, "hdf4-format", "real/nasa-hdf4", "real/other-hdf4"), featuresPath(t)) {
		for _, deflate := range []int{0, 1} {
			if copied := rewrite(t, path, deflate); copied != "" {
				originals, copies = append(originals, path), append(copies, copied)
			}
		}
	}
	for i, got := range describeByLibrary(t, copies...) {
		if diff := diffDescriptions(got, describeTree(t, open(t, copies[i]).Root)); diff != "" {
			t.Errorf("copy of %s (-library +ours)\n%s", sampleName(originals[i]), diff)
		}
	}
}

func TestProductsAreRebuilt(t *testing.T) {
	// What hdp says of each Vgroup and of its members, less the references.
	references := regexp.MustCompile(`(?m)reference = \d+|^File name.*`)
	vgroups := func(t *testing.T, path string) string {
		return references.ReplaceAllString(testenv.Run(t, "hdp", "dumpvg", "-h", path), "")
	}
	for _, path := range samples(t, "octs", "real/nasa-hdf4") {
		t.Run(sampleName(path), func(t *testing.T) {
			copied := rewrite(t, path, 0)
			t.Chdir(filepath.Dir(copied)) // the library looks there for external files
			if out := testenv.Run(t, "hdiff", path, copied); out != "" {
				t.Errorf("hdiff: %s", out)
			}
			if diff := cmp.Diff(vgroups(t, path), vgroups(t, copied)); diff != "" {
				t.Errorf("Vgroups (-original +copy)\n%s", diff)
			}
			externals, _ := filepath.Glob(path + ".x0?")
			for _, external := range externals {
				if !bytes.Equal(readFile(t, external), readFile(t, filepath.Base(external))) {
					t.Errorf("%s differs", filepath.Base(external))
				}
			}
		})
	}
}

// writeTree writes a file, with its external files beside it.
func writeTree(t testing.TB, path string, root *dataset.Group, opts WriteOptions) error {
	opts.External = func(name string) (io.WriterAt, error) {
		f, err := os.Create(filepath.Join(filepath.Dir(path), name))
		t.Cleanup(func() { f.Close() })
		return f, err
	}
	w, err := opts.External(filepath.Base(path))
	if err != nil {
		return err
	}
	return Write(t.Context(), w, root, opts)
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeFile(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t testing.TB, path string) *File {
	t.Helper()
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}
