package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func mustRewrite(t *testing.T, path string, edit func(root *dataset.Group)) {
	t.Helper()
	if err := rewrite(t, path, func(info *product.Info) { edit(info.Source) }); err != nil {
		t.Fatal(err)
	}
}

func editManifest(t *testing.T, path string, edit func(string) string) {
	t.Helper()
	mustRewrite(t, path, func(root *dataset.Group) {
		v := root.Find("manifest")
		text := edit(string(allOf[uint8](t, v)))
		v.Dims = []dataset.Dim{{Name: v.Dims[0].Name, Len: len(text)}}
		v.Source = dataset.FromArray(v.Name, v.Dims, dataset.ArrayOver(v.Type, []byte(text))).Source
	})
}

func TestTextFromAFileSteersNothing(t *testing.T) {
	const hostile = "/../../../x\x1b]0;y\x07\r\u009b\x9b"
	for _, s := range specimens(t) {
		// Whatever a reader needs to recognise the layout stays; the rest gets the text.
		path := s.put(t, t.TempDir())
		err := rewrite(t, path, func(info *product.Info) {
			poison := func(attrs dataset.Attrs) {
				for i, a := range attrs {
					if slices.Contains(
						[]string{
							"long_name",
							"units",
							"Mission",
							"platform",
							"instrument",
							"Product Name",
							"Parameter",
							"history",
							"flag_meanings",
						},
						a.Name,
					) {
						attrs[i].Value = dataset.TextOf(a.Value.Text() + hostile)
					}
				}
			}
			poison(info.Source.Attrs)
			for g := range info.Source.All() {
				for _, v := range g.Variables {
					poison(v.Attrs)
				}
			}
		})
		if err == nil && strings.HasPrefix(s.name, "L") {
			for _, use := range append([]string{"info --json", "validate -v"}, everyUse...) {
				survive(t, use, path, s.name+" with hostile text")
			}
		}
	}
}

func TestExternalNamesInAManifestStayBesideTheOutput(t *testing.T) {
	for _, name := range []string{
		"../../escaped", `..\\..\\escaped`, "/escaped", "..", ".profile", "c:escaped", `a\u001b[2J`, "out.hdf", "",
	} {
		dir := t.TempDir()
		in, out := filepath.Join(dir, "in.nc"), filepath.Join(dir, "a", "b", "out.hdf")
		succeed(t, "convert", testenv.Sample("L3BOCD"), "-o", in)
		editManifest(t, in, func(text string) string {
			if !strings.Contains(text, `"L3BOCD.x02"`) {
				t.Fatal("the manifest does not name the external file")
			}
			return strings.ReplaceAll(text, `"L3BOCD.x02"`, `"`+name+`"`)
		})
		got, made := command(t, "convert", in, "-o", out), filesUnder(t, dir)
		switch {
		case strings.HasSuffix(name, "escaped") && !strings.Contains(name, ":"):
			if want := []string{"a/b/L3BOCD.x03", "a/b/escaped", "a/b/out.hdf", "in.nc"}; !slices.Equal(made, want) {
				t.Errorf("%q gives %q: %s", name, made, got.stderr)
			}
		case got.code != exitFailed || len(made) != 1 || strings.Contains(got.stderr, "\x1b"):
			t.Errorf("%q gives %q: %+v", name, made, got)
		}
		survive(t, "convert -o OUT --format hdf4", in, name)
	}
}

func TestExternalFileIsNotReadThroughALinkOutOfTheFolder(t *testing.T) {
	elsewhere := copySamples(t, t.TempDir(), "L3BOCD.x02")
	dir := copySamples(t, t.TempDir(), "L3BOCD", "L3BOCD.x03=sums")
	for link, target := range map[string]string{
		"L3BOCD.x02": filepath.Join(elsewhere, "L3BOCD.x02"),
		"L3BOCD.x03": "sums",
	} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	got := expect(t, exitDone, "left out chlor_a", "info", filepath.Join(dir, "L3BOCD"), "--sums", "linear")
	if strings.Contains(got.stdout, "chlor_a") || !strings.Contains(got.stdout, "K_490") {
		t.Errorf("want only K_490:\n%s", got.stdout)
	}
}

func TestVastArraysInASmallFileAreRefused(t *testing.T) {
	path := filepath.Join(copySamples(t, t.TempDir(), "L2STG"), "L2STG")
	mustRewrite(t, path, func(root *dataset.Group) {
		for _, name := range []string{"a", "b", "c"} {
			dims := []dataset.Dim{{Name: "vast", Len: 20000}, {Name: "vast", Len: 20000}}
			root.Variables = append(root.Variables, &dataset.Variable{
				Name: name, Type: dataset.Uint8, Dims: dims, Hints: dataset.Hints{"hdf4.unwritten": "true"},
				Source: dataset.SourceFunc(func(dst dataset.Array, _ dataset.Slab) error {
					for b, done := dst.Bytes(), copy(dst.Bytes(), "\x81"); done < len(b); { // the library's fill value
						done += copy(b[done:], b[:done])
					}
					return nil
				}),
			})
		}
	})
	for _, use := range everyUse {
		if got := survive(t, use, path, "vast arrays"); got.code != exitFailed ||
			!strings.Contains(got.stdout+got.stderr, "past the limit") {
			t.Errorf("%s: %+v", use, got)
		}
	}
}

func TestImageWithAVastSideIsRefused(t *testing.T) {
	path := filepath.Join(copySamples(t, t.TempDir(), "L3MOCCR"), "L3MOCCR")
	mustRewrite(t, path, func(root *dataset.Group) {
		v := root.Find("map_chlor_a")
		refill(v, []dataset.Dim{{Name: "few", Len: 2}, {Name: "many", Len: 250_001}}, nil)
	})
	expect(t, exitFailed, "past the limit of 250000 on a side", "info", path)
}

func TestMoreBinsThanTheGridHasAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bins.nc")
	succeed(t, "bin", testenv.Sample("L2OC2G"), "--rows", "2", "-o", path)
	mustRewrite(t, path, func(root *dataset.Group) {
		v := root.Find("bin_num")
		refill(v, []dataset.Dim{{Name: "many", Len: 100}}, nil)
	})
	expect(t, exitFailed, "100 bins, on a grid of only 6", "info", path)
}

func TestVastManifestIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.nc")
	succeed(t, "convert", testenv.Sample("L3MOCCR"), "-o", path)
	editManifest(
		t,
		path,
		func(string) string { return `{"root":{"groups":[` + strings.Repeat("{},", 2_000_000) + `{}]}}` },
	)
	expect(t, exitFailed, "past the limit", "convert", path, "-o", t.TempDir(), "--format", "hdf4")
}

func TestLongWrappedFileOfAnotherKindIsNotUnpacked(t *testing.T) {
	zeros := gzipped(t, make([]byte, 1<<20))
	data := bytes.Repeat(zeros, 5000) // past the limit on contents
	expect(t, exitFailed, "not a product", "info", putFile(t, filepath.Join(t.TempDir(), "zeros.gz"), data))
}

func TestPathsWithSpacesAndOtherScripts(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "données 海色 [1997] 100%d", "-архив #2")
	copySamples(t, dir, "L2OC2G=場面 1", "L3BOCD=día 1", "L3BOCD.x02=día 1.x02", "L3BOCD.x03=día 1.x03")
	at := func(name string) string { return filepath.Join(dir, name) }
	scene, bins, tape := at("場面 1"), at(
		"día 1",
	), putFile(t, at("лента 1"), contentsOf(t, filepath.Join(tapeArchive(t), "b")))
	list := putFile(t, at("λίστα 1.txt"), []byte(scene+"\n"))
	points := putFile(t, at("نقاط 1.csv"), []byte("lat,lon\n9.2,-176\n"))
	region := putFile(
		t, at("海 域.json"), []byte(`{"type":"Polygon","coordinates":[[[-179,8],[-174,8],[-174,11],[-179,11],[-179,8]]]}`),
	)
	for _, args := range [][]string{{"info", dir}, {"flags", "@" + list}, {"validate", scene, bins}} {
		if got := succeed(t, args...); args[0] != "validate" && !strings.Contains(got.stdout, scene) {
			t.Errorf("%s does not name %s:\n%s", args[0], scene, got.stdout)
		}
	}
	for _, run := range [][]string{
		{"出力 1.nc", "convert", scene, "--verify"},
		{"出力 2.hdf", "convert", bins, "--verify"},
		{"出力 3.hdf", "bin", "@" + list, "--region", region},
		{"出力 4.png", "map", at("出力 3.hdf"), "--param", "chlor_a", "--size", "20x10"},
		{"出力 5.tif", "map", at("出力 1.nc"), "--param", "chlor_a", "--size", "20x10"},
		{"出力 6.csv", "extract", scene, "--points", points},
		{"出力 7", "derive", tape},
	} {
		out := filepath.Join(dir, run[0])
		succeed(t, append(run[1:], "-o", out)...)
		if info, err := os.Stat(out); err != nil || info.Size() == 0 && len(filesUnder(t, out)) == 0 {
			t.Errorf("%q wrote nothing: %v", run, err)
		}
	}
	succeed(t, "validate", at("出力 3.hdf"))
}
