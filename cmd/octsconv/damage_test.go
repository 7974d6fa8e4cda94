package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

// specimen is a sound product to be damaged.
type specimen struct {
	name  string
	main  string            // the file to give to a command
	files map[string][]byte // with those beside it
}

func oneFile(name string, data []byte) specimen {
	return specimen{name, "product", map[string][]byte{"product": data}}
}

func (s specimen) put(t testing.TB, dir string) string {
	for name, data := range s.files {
		putFile(t, filepath.Join(dir, name), data)
	}
	return filepath.Join(dir, s.main)
}

func gzipped(t testing.TB, data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(data); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// specimens returns a synthetic product of every kind and container, and what each converts to.
func specimens(t testing.TB) []specimen {
	var all []specimen
	for _, names := range [][]string{
		{"L2OC2G"}, {"L3BOCD", "L3BOCD.x02", "L3BOCD.x03"}, {"L3MOCCR"}, {"L2STG"}, {"L1ATIL"}, {"L1BTIL"},
	} {
		s := specimen{names[0], names[0], map[string][]byte{}}
		for _, name := range names {
			s.files[name] = contentsOf(t, testenv.Sample(name))
		}
		all = append(all, s)
	}
	volume := specimen{"CEOS volume", "VOLD.DAT", map[string][]byte{}}
	for _, f := range ceosProducts()["L2.OC2"].Files() {
		volume.files[f.Name] = f.Bytes()
	}
	all = append(all, volume,
		oneFile("CEOS tape", tapetest.TAP(ceostest.Tape(ceostest.Chlorophyll().Files())...)),
		oneFile("CRCST tape", tapetest.TAP(tapetest.CRCSTHeader(), tapetest.CRCSTData(2))),
		oneFile("OCE tape", tapetest.TAP(tapetest.OCEDocumentation(tapetest.Orbit24), tapetest.Orbit24.Data(6))))
	for _, s := range all {
		all = append(all, s.converted(t, "netcdf"))
	}
	return append(all, all[1].converted(t, "nasa"), oneFile("gzip", gzipped(t, all[2].files[all[2].main])))
}

func (s specimen) converted(t testing.TB, format string) specimen {
	out := filepath.Join(t.TempDir(), "out.nc")
	succeed(t, "convert", s.put(t, t.TempDir()), "--format", format, "-o", out)
	return oneFile(s.name+" as "+format, contentsOf(t, out))
}

// damaged puts the specimen into a folder with one to three faults, and says which.
func (s specimen) damaged(t testing.TB, d *dice, dir string) (path, what string) {
	path = s.put(t, dir)
	faults := pick(d, 1, 1, 2, 3)
	if d.roll(3) > 0 {
		if what, err := rewriteDamaged(t, d, path, faults); err == nil {
			return path, what
		}
		s.put(t, dir)
	}
	name := pick(d, s.main, pick(d, slices.Sorted(maps.Keys(s.files))...))
	data := s.files[name]
	for range faults {
		var fault string
		data, fault = damageBytes(d, data)
		what += name + ": " + fault + "; "
	}
	putFile(t, filepath.Join(dir, name), data)
	return path, what
}

// rewriteDamaged damages the contents of an HDF4 or netCDF file. It fails for
// other files, and if the result is more than the format can express.
func rewriteDamaged(t testing.TB, d *dice, path string, faults int) (what string, err error) {
	err = rewrite(t, path, func(info *product.Info) {
		for range faults {
			what += damageContents(d, info.Source) + "; "
		}
	})
	return what, err
}

// rewrite replaces an HDF4 or netCDF file, and its external files, with an edited copy.
func rewrite(t testing.TB, path string, edit func(*product.Info)) error {
	f, err := convert.OpenContainer(t.Context(), path)
	if err != nil {
		return err
	}
	info, written := f.Products[0].About(), map[string]*memoryFile{}
	create := func(name string) (io.WriterAt, error) {
		written[name] = &memoryFile{}
		return written[name], nil
	}
	edit(info)
	if main, _ := create(filepath.Base(path)); info.Format == product.FormatHDF4 {
		err = hdfmap.Write(t.Context(), main, info.Source, hdfmap.WriteOptions{External: create, KeepAbsent: true})
	} else {
		err = netcdf.Write(t.Context(), main, info.Source, netcdf.WriteOptions{Workers: 1})
	}
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	for name, file := range written {
		putFile(t, filepath.Join(filepath.Dir(path), name), file.data)
	}
	return nil
}

// everyUse lists command lines that lack only an input. OUT stands for a folder.
var everyUse = []string{
	"info",
	"validate",
	"convert -o OUT --angles",
	"convert -o OUT --format hdf4",
	"flags",
	"bin -o OUT --period day,month",
	"map -o OUT --size 24x12",
	"extract --point 9.2,-176 --window 3",
	"derive -o OUT",
}

// survive runs a command on a damaged input, which must give a result or say
// what is wrong. A panic ends the test, as nothing recovers from one.
func survive(t testing.TB, use, path, what string) outcome {
	t.Helper()
	around := filepath.Join(filepath.Dir(path), "outputs")
	defer os.RemoveAll(around)
	args := append(strings.Fields(use), path)
	if i := slices.Index(args, "OUT"); i >= 0 {
		args[i] = filepath.Join(around, "two", "deep")
	}
	got := command(t, args...)
	fail := func(why string) {
		t.Errorf("%s: %s, after %q: exit %d\n%.600q\n%.600q", use, why, what, got.code, got.stdout, got.stderr)
	}
	said := got.stdout + got.stderr
	switch {
	case got.code != exitDone && got.code != exitFailed:
		fail("the user is blamed")
	case got.code == exitFailed && !strings.Contains(said, path):
		fail("the file is not named")
	case !utf8.ValidString(said) ||
		strings.ContainsFunc(said, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }):
		fail("a control character is printed")
	case strings.Contains(said, "%!") && !strings.Contains(what, "%!"):
		fail("a message is garbled")
	}
	for _, name := range filesUnder(t, around) {
		if filepath.Dir(filepath.FromSlash(name)) != filepath.Join("two", "deep") || strings.HasSuffix(name, ".partial") {
			fail("it leaves " + name)
		} else if ext := filepath.Ext(name); ext == ".nc" || ext == ".hdf" {
			if f, err := convert.OpenContainer(t.Context(), filepath.Join(around, name)); err != nil || f.Close() != nil {
				fail(fmt.Sprintf("%s cannot be opened: %v", name, err))
			}
		}
	}
	return got
}

func seededDice(seed, round int) *dice {
	d := &dice{make([]byte, 48)}
	random := rand.New(rand.NewPCG(uint64(seed), uint64(round)))
	for i := range d.rest {
		d.rest[i] = byte(random.Uint32())
	}
	return d
}

func TestDamagedProductsGiveAResultOrAnError(t *testing.T) {
	const rounds = 4
	for i, s := range specimens(t) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for round := range rounds {
				path, what := s.damaged(t, seededDice(i, round), t.TempDir())
				for _, use := range everyUse {
					survive(t, use, path, what)
				}
			}
		})
	}
}

// checkCuts cuts each file of a specimen at about n places. What is left must
// be refused or come with a warning that the whole did not.
func checkCuts(t *testing.T, s specimen, n int, uses ...string) {
	dir := t.TempDir()
	path := s.put(t, dir)
	whole := command(t, "info", path)
	for name, data := range s.files {
		const spare = 16 // the last bytes may be tape marks or padding
		for size := len(data) - spare; size >= 0; size -= 1 + len(data)/n {
			what := fmt.Sprintf("%s: %s cut to %d bytes", s.name, name, size)
			putFile(t, filepath.Join(dir, name), data[:size])
			got := survive(t, "info", path, what)
			// Each band of a CEOS volume has a leader that can stand in for the others.
			unneeded := (strings.HasPrefix(name, "LEAD") || name == "NULL.DAT") && got == whole
			if got.code == exitDone && got.stderr == whole.stderr && !unneeded {
				t.Errorf("%s goes unnoticed", what)
			}
			for _, use := range uses {
				survive(t, use, path, what)
			}
		}
		putFile(t, filepath.Join(dir, name), data)
	}
}

func TestCutProductsAreNoticed(t *testing.T) {
	for _, s := range specimens(t) {
		checkCuts(t, s, 12)
	}
}

func FuzzProduct(f *testing.F) {
	all := specimens(f)
	for i := range all {
		f.Add(uint8(i), seededDice(i, -1).rest)
	}
	f.Fuzz(func(t *testing.T, which uint8, choices []byte) {
		path, what := all[int(which)%len(all)].damaged(t, &dice{choices}, t.TempDir())
		for _, use := range everyUse[:3] {
			survive(t, use, path, what)
		}
	})
}
