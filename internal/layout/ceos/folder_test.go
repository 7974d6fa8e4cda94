package ceos_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/product"
)

func later(p ceostest.Product, by time.Duration) ceostest.Product {
	p.Start, p.End = p.Start.Add(by), p.End.Add(by)
	return p
}

// wantVolume checks that each of the paths opens a product that is read from all of them, and from no other.
func wantVolume(t *testing.T, paths []string) (f *convert.File) {
	t.Helper()
	for _, path := range paths {
		f = open(t, path)
		got := slices.Sorted(slices.Values(append(f.Others, f.Path)))
		if !slices.Equal(got, slices.Sorted(slices.Values(paths))) {
			t.Fatalf("%s opens %v, want %v", path, got, paths)
		}
	}
	return f
}

func TestContentsSortAFolder(t *testing.T) {
	thermal := ceostest.Scene("1B", 9, 13, 13)
	thermal.BIL = true
	colour := ceostest.Scene("2", 23, 16, 16, 16, 0)
	products := []ceostest.Product{
		thermal,
		ceostest.Scene("1B", 1, 13, 13),
		colour,
		later(colour, time.Hour),
		ceostest.Chlorophyll(),
	}
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	var volumes [][]string
	for _, p := range products {
		files := p.Files()
		for i := range files {
			files[i].Name = fmt.Sprintf("%x", random.Uint64())
		}
		volumes = append(volumes, ceostest.Write(t, dir, "", files...))
	}
	for i, paths := range volumes {
		for _, path := range paths[leader : image+1] {
			f := open(t, path)
			p := f.Products[0]
			all := fmt.Sprint(f.Warnings())
			warned := strings.Contains(all, "names") || strings.Contains(all, "no trailer") || strings.Contains(all, "no image")
			if !p.About().Start.Equal(products[i].Start) || f.Path != paths[image] || warned {
				t.Errorf("product %d opens as %s: %s", i, product.FileName(p), all)
			}
		}
	}
}

// Nothing in an image record of a map tells of its date.
func TestNamesDecideBetweenLikeMaps(t *testing.T) {
	maps := []ceostest.Product{
		ceostest.Chlorophyll(),
		later(ceostest.Chlorophyll(), time.Hour),
		later(ceostest.Chlorophyll(), 2*time.Hour),
	}
	for style, name := range map[string]func(volume, file int, usual string) string{
		"prefix": func(v, _ int, usual string) string { return "abc"[v:v+1] + "." + usual },
		"suffix": func(v, f int, usual string) string {
			return usual[:4] + []string{"-x", "-Y", "-z", "-X", "-y", "-Z"}[v+3*(f%2)]
		},
		"counted": func(v, f int, _ string) string { return fmt.Sprint("file", 1+5*v+f+2) },
	} {
		t.Run(style, func(t *testing.T) {
			dir := t.TempDir()
			var volumes [][]string
			for v, p := range maps {
				files := p.Files()
				for i := range files {
					files[i].Name = name(v, i, files[i].Name)
				}
				volumes = append(volumes, ceostest.Write(t, dir, "", files...))
			}
			for _, paths := range volumes {
				wantWarning(t, wantVolume(t, paths), "paired by their names")
			}
		})
	}
}

func TestImageGetsNoStrangersLeader(t *testing.T) {
	a, b := ceostest.Chlorophyll().Files(), later(ceostest.Chlorophyll(), time.Hour).Files()
	dir := t.TempDir()
	ceostest.Write(t, dir, "b.", b...)
	orphan := ceostest.Write(t, dir, "a.", a[image])[0]
	bands := ceostest.Chlorophyll()
	bands.Bands, bands.Map.Parameter = ceostest.Scene("3M", 9, 8, 8, 8, 8).Bands, "Thermal-infrared"
	ceostest.Write(t, dir, "c.", bands.Files()...)
	orphanBand := ceostest.Write(t, dir, "a.", bands.Files()[image+3])[0]
	dir = t.TempDir()
	a[leader].Name, b[leader].Name, a[image].Name = "one", "two", "pic"
	undecided := ceostest.Write(t, dir, "", a[leader], b[leader], a[image])[2]
	for _, path := range []string{orphan, orphanBand, undecided} {
		if _, err := convert.Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), "which leader") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestCopiesAreTwoProducts(t *testing.T) {
	dir, files := t.TempDir(), ceostest.Scene("1B", 1, 13, 13).Files()
	a, b := ceostest.Write(t, dir, "a.", files...), ceostest.Write(t, dir, "b.", files...)
	wantVolume(t, a)
	wantVolume(t, b)
}

func TestWrappedAndFramedFiles(t *testing.T) {
	dir := t.TempDir()
	var paths []string
	for i, f := range ceostest.Scene("1B", 1, 13).Files() {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write([][]byte{f.Bytes(), tapetest.Framing{}.Image(f.Records)}[i%2])
		_ = w.Close()
		paths = append(paths, filepath.Join(dir, f.Name+".gz"))
		if err := os.WriteFile(paths[i], packed.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	wantLines(t, fields(wantVolume(t, paths).Products[0])[0], linear(0))
}
