package main

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// everyOutput returns a command line for each format, without its -o, by the name of its output.
func everyOutput() map[string][]string {
	scene, bins, grid := testenv.Sample("L2OC2G"), testenv.Sample("L3BOCD"), testenv.Sample("L3MOCCR")
	return map[string][]string{
		"scene.nc":   {"convert", scene},
		"bins.hdf":   {"convert", bins},
		"grid.tif":   {"convert", grid},
		"grid.png":   {"convert", grid, "--width", "600"},
		"bins.csv":   {"convert", bins},
		"nasa.nc":    {"bin", scene, "--format", "nasa"},
		"binned.nc":  {"bin", scene},
		"mapped.tif": {"map", bins, "--param", "chlor_a", "--size", "40x20"},
		"table.csv":  {"extract", scene, "--point", "9.2,-176"},
	}
}

func snapshot(t *testing.T, dir string) map[string][]byte {
	files := map[string][]byte{}
	for _, name := range filesUnder(t, dir) {
		files[name] = contentsOf(t, filepath.Join(dir, name))
	}
	return files
}

// withFileSizeLimit makes every write past that size fail, as on a full disk.
// The limit is the whole process's, so no test may run beside it.
func withFileSizeLimit(t *testing.T, size int, do func()) {
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: usual.Max}); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual) }()
	do()
}

// inOwnProcess reports whether the test is alone in a process, and otherwise runs it in one.
func inOwnProcess(t *testing.T) bool {
	const mark = "OCTSCONV_TEST_ALONE"
	if os.Getenv(mark) != "" {
		return true
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), mark+"=1")
	if out, err := cmd.CombinedOutput(); err != nil || !bytes.Contains(out, []byte("--- PASS")) {
		t.Errorf("%v\n%s", err, out)
	}
	return false
}

func TestFullDiskLeavesTheEarlierOutput(t *testing.T) {
	if !inOwnProcess(t) { // the limit would also stop the log that "go test" keeps
		return
	}
	t.Setenv("SOURCE_DATE_EPOCH", "0")
	for name, args := range everyOutput() {
		dir := t.TempDir()
		out := filepath.Join(dir, name)
		args = slices.Concat(args, []string{"--overwrite", "-o", out})
		succeed(t, args...)
		before := snapshot(t, dir)
		for _, room := range []int{0, len(before[name]) / 2, len(before[name]) - 1} {
			var got outcome
			withFileSizeLimit(t, room, func() { got = command(t, args...) })
			if got.code != exitFailed || !strings.Contains(got.stderr, out+": file too large") {
				t.Errorf("%s with room for %d bytes: %+v", name, room, got)
			}
			if !maps.EqualFunc(before, snapshot(t, dir), bytes.Equal) {
				t.Errorf("%s with room for %d bytes: the folder has changed to %q", name, room, filesUnder(t, dir))
			}
		}
	}
}

func TestUnwritableFolderLeavesTheEarlierOutput(t *testing.T) {
	for name, args := range everyOutput() {
		dir := t.TempDir()
		out := putFile(t, filepath.Join(dir, name), []byte("earlier"))
		if os.Geteuid() == 0 { // whom no permission stops
			putFile(t, filepath.Join(dir, "."+name+".partial", "obstacle"), nil)
		} else if err := os.Chmod(dir, 0o555); err != nil {
			t.Fatal(err)
		}
		before := snapshot(t, dir)
		got := command(t, slices.Concat(args, []string{"--overwrite", "-o", out})...)
		if err := os.Chmod(dir, 0o755); err != nil {
			t.Fatal(err)
		}
		if got.code != exitFailed || !strings.Contains(got.stderr, "writing "+out) ||
			!maps.EqualFunc(before, snapshot(t, dir), bytes.Equal) {
			t.Errorf("%s: %+v, leaving %q", name, got, filesUnder(t, dir))
		}
	}
}

func TestLostResultsAreAFailure(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	for _, use := range []string{"info", "info --json", "flags", "validate", "extract --point 9.2,-176"} {
		var stderr strings.Builder
		code := run(t.Context(), append(strings.Fields(use), testenv.Sample("L2OC2G")), full, &stderr)
		if code != exitFailed || !strings.Contains(stderr.String(), "no space left") {
			t.Errorf("%s: exit %d: %s", use, code, &stderr)
		}
	}
}
