package main

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func modificationTimes(t *testing.T, dir string) map[string]time.Time {
	t.Helper()
	times := map[string]time.Time{}
	for _, name := range filesUnder(t, dir) {
		info, err := os.Stat(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		times[name] = info.ModTime()
	}
	delete(times, demoReport) // every run validates anew
	return times
}

func TestDemo(t *testing.T) {
	t.Chdir(t.TempDir())
	const dir = "@it's a demo"
	first := succeed(t, "demo", dir)
	if first.stderr != "" || !strings.Contains(first.stdout, "16 valid, 0 failed") {
		t.Errorf("it printed\n%s%s", first.stdout, first.stderr)
	}
	scene := filepath.Join(dir, "archive", "19970410-1", "L2OC2G")

	t.Run("every file says that it is synthetic", func(t *testing.T) {
		counts := map[string]int{}
		for _, name := range filesUnder(t, dir) {
			folder, _, _ := strings.Cut(name, "/")
			counts[folder]++
			if name == demoPicture || name == demoReport {
				if !bytes.Contains(bytes.ToUpper(contentsOf(t, filepath.Join(dir, name))), []byte("SYNTHETIC")) {
					t.Errorf("%s does not", name)
				}
				continue
			}
			f, err := convert.Open(t.Context(), filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			if !f.Products[0].About().Synthetic {
				t.Errorf("%s does not", name)
			}
			f.Close()
		}
		if want := map[string]int{
			"archive":   16,
			"netcdf":    16,
			"bins":      11,
			"maps":      11,
			demoPicture: 1,
			demoReport:  1,
		}; !maps.Equal(counts, want) {
			t.Errorf("it wrote %v, want %v", counts, want)
		}
	})

	t.Run("a shell takes the printed commands as they were run", func(t *testing.T) {
		var script string
		for line := range strings.Lines(first.stdout) {
			if args, ok := strings.CutPrefix(line, "$ octsconv "); ok {
				script += `printf '%s\n' ` + args
			}
		}
		want := slices.Concat(demoSteps(func(name string) string { return "./" + dir + "/" + name })...)
		if got := testenv.Run(t, "sh", "-c", script); got != strings.Join(want, "\n")+"\n" {
			t.Errorf("the shell reads\n%s", got)
		}
	})

	t.Run("the reference library finds land, cloud and glint, and values elsewhere", func(t *testing.T) {
		got := testenv.Python(t, "pyhdf", `
import sys
from pyhdf.SD import SD
f = SD(sys.argv[1])
flags, chl = f.select("l2_flags")[:], f.select("chlor_a")
land, cloud, glint = ((flags & (0x8000 >> n)) != 0 for n in (14, 6, 12))
sea = chl[:][~(land | cloud)] * chl.slope
print(land.any(), cloud.any(), glint.any(), (glint & (land | cloud)).any(), chl[:][land | cloud].max(),
      0.02 < sea.min() < 0.2, 2 < sea.max() < 30)`, scene)
		if want := "True True True False 0 True True\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})

	t.Run("a second run keeps what is finished", func(t *testing.T) {
		before := modificationTimes(t, dir)
		succeed(t, "demo", dir)
		if after := modificationTimes(t, dir); !maps.EqualFunc(before, after, time.Time.Equal) {
			t.Errorf("the files were\n%v\nand are\n%v", before, after)
		}
	})

	t.Run("a scene comes out the same again, and a user's picture stays", func(t *testing.T) {
		want := contentsOf(t, scene)
		if err := os.Remove(scene); err != nil {
			t.Fatal(err)
		}
		mine := putFile(t, filepath.Join(dir, demoPicture), []byte("mine"))
		expect(t, exitFailed, demoPicture, "demo", dir)
		if !bytes.Equal(contentsOf(t, scene), want) || string(contentsOf(t, mine)) != "mine" {
			t.Error("one of the two has changed")
		}
	})
}

func TestDemoKeepsOutOfAUsersArchive(t *testing.T) {
	for _, name := range []string{"archive/19970410-1/L2OC2G", "archive/cruise/L2OC2G"} {
		dir := t.TempDir()
		mine := putFile(t, filepath.Join(dir, name), []byte("mine"))
		expect(t, exitFailed, "choose another directory", "demo", dir)
		if got := filesUnder(t, dir); len(got) != 1 || string(contentsOf(t, mine)) != "mine" {
			t.Errorf("beside %s it left %q", name, got)
		}
	}
	expect(t, exitUsage, "empty", "demo", "")
	expect(t, exitUsage, "1 arg", "demo")
}
