package filetree

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// tarOf takes names and contents in turn. Contents that begin with -> make a link.
func tarOf(pairs ...string) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i := 0; i < len(pairs); i += 2 {
		if target, isLink := strings.CutPrefix(pairs[i+1], "->"); isLink {
			must(0, w.WriteHeader(&tar.Header{Name: pairs[i], Typeflag: tar.TypeSymlink, Linkname: target}))
			continue
		}
		must(0, w.WriteHeader(&tar.Header{Name: pairs[i], Size: int64(len(pairs[i+1]))}))
		must(io.WriteString(w, pairs[i+1]))
	}
	must(0, w.Close())
	return b.Bytes()
}

func zipOf(pairs ...string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(pairs); i += 2 {
		must(io.WriteString(must(w.Create(pairs[i])), pairs[i+1]))
	}
	must(0, w.Close())
	return b.Bytes()
}

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w := must(gzip.NewWriterLevel(&b, gzip.NoCompression))
	must(w.Write(data))
	must(0, w.Close())
	return b.Bytes()
}

func treeOf(data []byte) *Tree { return New(fstest.MapFS{"a": {Data: data}}) }

// readAll returns the contents of every file below a path, and the first error.
func readAll(t testing.TB, tree *Tree, dir string) (map[string]string, error) {
	files := map[string]string{}
	entries, firstErr := tree.ReadDir(t.Context(), dir)
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		if e.IsDir() || tree.IsArchive(t.Context(), path) {
			below, err := readAll(t, tree, path)
			for name, text := range below {
				files[e.Name()+"/"+name] = text
			}
			firstErr = errors.Join(firstErr, err)
			continue
		}
		f, err := tree.Open(t.Context(), path)
		if err != nil {
			files[e.Name()] = "error: " + err.Error()
			continue
		}
		text, err := io.ReadAll(io.NewSectionReader(f, 0, min(f.Size(), 1<<21)))
		files[e.Name()] = string(text)
		firstErr = errors.Join(firstErr, err, f.Close())
	}
	return files, firstErr
}

func wantFiles(t *testing.T, tree *Tree, dir string, want map[string]string, wantErr error) {
	t.Helper()
	got, err := readAll(t, tree, dir)
	if diff := cmp.Diff(want, got); diff != "" || !errors.Is(err, wantErr) {
		t.Errorf("error %v, want %v; files (-want +got):\n%s", err, wantErr, diff)
	}
}

func TestEveryKindOfArchiveIsAFolder(t *testing.T) {
	pairs := []string{"one", "1", "d/e/two", strings.Repeat("2", 513), "d/" + strings.Repeat("long", 40), ""}
	want := map[string]string{pairs[0]: pairs[1], pairs[2]: pairs[3], pairs[4]: ""}
	for name, data := range map[string][]byte{
		"tar":         tarOf(pairs...),
		"tar.gz":      gzipped(tarOf(pairs...)),
		"zip":         zipOf(pairs...),
		"zip.gz":      gzipped(zipOf(pairs...)),
		"joined tars": append(tarOf(pairs[:2]...), tarOf(pairs[2:]...)...),
	} {
		t.Run(name, func(t *testing.T) { wantFiles(t, treeOf(data), "a", want, nil) })
	}
}

func TestArchivesOfGNUTar(t *testing.T) {
	source := t.TempDir()
	holed := must(os.Create(filepath.Join(source, "holed")))
	must(holed.WriteAt([]byte("end"), 1<<20))
	must(0, holed.Close())
	must(0, os.WriteFile(filepath.Join(source, "plain"), []byte("text"), 0o666))
	want := map[string]string{"holed": strings.Repeat("\x00", 1<<20) + "end", "plain": "text"}
	for _, options := range []string{"-H v7", "-S -H gnu", "-S -H pax", "-j -V label"} {
		path := filepath.Join(t.TempDir(), "order")
		testenv.Run(t, "tar", append(strings.Fields(options), "-cf", path, "-C", source, "./holed", "./plain")...)
		t.Run(options, func(t *testing.T) { wantFiles(t, New(nil), path, want, nil) })
	}
}

func TestNamesStayInsideAndLinksAreNotFollowed(t *testing.T) {
	data := tarOf("../../up", "1", "/root/abs", "2", `win\dows`, "3", "link", "->up",
		"twice.nc", "old", "./twice.nc", "new", "both/x", "4", "both", "5")
	wantFiles(t, treeOf(data), "a", map[string]string{
		"up": "1", "root/abs": "2", "win/dows": "3", "link": "error: not a plain file",
		"twice~1.nc": "old", "twice.nc": "new", "both~/x": "4", "both": "5",
	}, nil)
}

func TestDamagedArchivesKeepWhatIsSound(t *testing.T) {
	whole := tarOf("one", "1", "two", strings.Repeat("2", 20000))
	zeroed := bytes.Clone(whole)
	clear(zeroed[1024:2048])
	garbled := bytes.Clone(whole)
	garbled[1030] = 'x'
	badSum := gzipped(whole)
	badSum[9000]++
	first := map[string]string{"one": "1"}
	for name, c := range map[string]struct {
		data []byte
		want map[string]string
		err  error
	}{
		"cut in a member":     {whole[:3000], first, damage.ErrTruncated},
		"cut in a header":     {whole[:1100], first, damage.ErrTruncated},
		"cut between members": {whole[:1024], first, damage.ErrTruncated},
		"cut gzip":            {gzipped(whole)[:9000], first, damage.ErrTruncated},
		"zeroed header":       {zeroed, first, damage.ErrCorrupt},
		"garbled header":      {garbled, first, damage.ErrCorrupt},
		"wrong gzip checksum": {badSum, map[string]string{}, damage.ErrCorrupt},
		"cut zip":             {zipOf("one", "1")[:60], map[string]string{}, damage.ErrTruncated},
	} {
		t.Run(name, func(t *testing.T) { wantFiles(t, treeOf(c.data), "a", c.want, c.err) })
	}
}

func TestZipChecksumIsChecked(t *testing.T) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: "x"})), "stored text"))
	must(0, w.Close())
	tree := treeOf(bytes.Replace(b.Bytes(), []byte("text"), []byte("test"), 1))
	if _, err := tree.Open(t.Context(), "a/x"); !errors.Is(err, damage.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}

func TestLimits(t *testing.T) {
	nested := tarOf("x", "1")
	for range mostNested - 1 {
		nested = zipOf("in", string(nested))
	}
	wantFiles(t, treeOf(nested), "a", map[string]string{"in/in/x": "1"}, nil)

	var claims bytes.Buffer
	w := zip.NewWriter(&claims)
	must(w.CreateRaw(&zip.FileHeader{Name: "x", Method: zip.Deflate, UncompressedSize64: 1 << 30}))
	must(0, w.Close())
	for name, data := range map[string][]byte{
		"nesting":   zipOf("in", string(nested)),
		"expansion": claims.Bytes(),
		"name":      tarOf(strings.Repeat("n", longestName+1), ""),
		"depth":     tarOf(strings.Repeat("d/", limits.Depth)+"x", ""),
	} {
		t.Run(name, func(t *testing.T) { wantFiles(t, treeOf(data), "a", map[string]string{}, limits.ErrLimit) })
	}
}

// countingFS counts the files that are open, and the bytes that are read in sequence.
type countingFS struct {
	fstest.MapFS
	open, read *atomic.Int64
}

type countedFile struct {
	fs.File
	io.ReaderAt
	fsys countingFS
}

func (c countingFS) Open(name string) (fs.File, error) {
	file, err := c.MapFS.Open(name)
	if err != nil {
		return nil, err
	}
	c.open.Add(1)
	at, _ := file.(io.ReaderAt)
	return countedFile{file, at, c}, nil
}

func (f countedFile) Read(p []byte) (int, error) {
	n, err := f.File.Read(p)
	f.fsys.read.Add(int64(n))
	return n, err
}

func (f countedFile) Close() error {
	f.fsys.open.Add(-1)
	return f.File.Close()
}

func TestCompressedTarIsUnpackedOnce(t *testing.T) {
	var pairs []string
	for i := range 500 {
		pairs = append(pairs, fmt.Sprint(i), strings.Repeat("x", 1000))
	}
	data := gzipped(tarOf(pairs...))
	fsys := countingFS{fstest.MapFS{"a": {Data: data}}, new(atomic.Int64), new(atomic.Int64)}
	if files := must(readAll(t, New(fsys), "a")); len(files) != 500 || fsys.read.Load() > int64(len(data))*3/2 {
		t.Errorf("%d members cost %d bytes of an archive of %d", len(files), fsys.read.Load(), len(data))
	}
}

func TestParkedFilesHoldFewDescriptors(t *testing.T) {
	fsys := countingFS{fstest.MapFS{}, new(atomic.Int64), new(atomic.Int64)}
	tree := New(fsys)
	var files []*File
	for i := range 100 {
		name := fmt.Sprint(i)
		fsys.MapFS[name] = &fstest.MapFile{Data: tarOf("x", string(rune(i)))}
		f := must(tree.Open(t.Context(), name+"/x"))
		f.Park()
		files = append(files, f)
	}
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for i, f := range files {
				var b [1]byte
				if n, err := f.ReadAt(b[:], 0); n != 1 || int(b[0]) != i {
					t.Errorf("file %d gave %v, %v", i, b, err)
				}
			}
		})
	}
	readers.Wait()
	if n := fsys.open.Load(); n > 2*idleDescriptors {
		t.Errorf("%d files are open", n)
	}
	tree.Release()
	if n := fsys.open.Load(); n != 0 {
		t.Errorf("%d files are open after the release", n)
	}
	fsys.MapFS["0"] = &fstest.MapFile{Data: tarOf("x", "a", "y", "b")}
	if _, err := files[0].ReadAt(make([]byte, 1), 0); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("reading a file that was replaced: %v", err)
	}
}

func FuzzArchive(f *testing.F) {
	f.Add(tarOf("d/one", "1", "link", "->one", strings.Repeat("long", 30), "2"))
	f.Add(gzipped(tarOf("in.zip", string(zipOf("x", "1")))))
	f.Add(zipOf("d/x", "1", "in.tar", string(tarOf("y", "2"))))
	f.Fuzz(func(t *testing.T, data []byte) {
		files, _ := readAll(t, treeOf(data), "a")
		for name := range files {
			if strings.Contains("/"+name+"/", "/../") || strings.HasPrefix(name, "/") {
				t.Errorf("a member is named %q", name)
			}
		}
	})
}
