package main

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// outcome is what a user sees of one command.
type outcome struct {
	code           int
	stdout, stderr string
}

func command(t testing.TB, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	code := run(t.Context(), args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// succeed runs a command that must exit 0.
func succeed(t testing.TB, args ...string) outcome {
	t.Helper()
	return expect(t, exitDone, "", args...)
}

// expect runs a command that must exit with that code and say that on standard error.
func expect(t testing.TB, code int, complaint string, args ...string) outcome {
	t.Helper()
	got := command(t, args...)
	if got.code != code || !strings.Contains(got.stderr, complaint) {
		t.Fatalf("octsconv %q: exit %d, want %d and %q\n%s%s", args, got.code, code, complaint, got.stdout, got.stderr)
	}
	return got
}

// jsonLines decodes the output of a command with --json.
func jsonLines[T any](t testing.TB, text string) []T {
	t.Helper()
	var all []T
	for line := range strings.Lines(text) {
		var one T
		if err := json.Unmarshal([]byte(line), &one); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		all = append(all, one)
	}
	return all
}

// filesUnder lists the files in and below dir, hidden ones too, relative to it.
func filesUnder(t testing.TB, dir string) []string {
	t.Helper()
	var names []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			names = append(names, path)
		}
		return err
	})
	if err != nil && !os.IsNotExist(err) {
		t.Fatal(err)
	}
	return names
}

func contentsOf(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// putFile writes a file, and makes its folder.
func putFile(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWrongUsageExits2(t *testing.T) {
	dir := t.TempDir()
	for complaint, args := range map[string][]string{
		"no command":        {},
		"unknown command":   {"conver"},
		"unknown flag":      {"info", "x", "--jsn"},
		"no input":          {"convert", "-o", dir},
		`"output" not set`:  {"convert", "x"},
		"there are netcdf":  {"convert", "x", "-o", dir, "--format", "grib"},
		"writes .png files": {"convert", "x", "-o", filepath.Join(dir, "x.nc"), "--format", "png"},
		"linear":            {"convert", "x", "-o", dir, "--sums", "square"},
		"K from 1 to N":     {"convert", "x", "-o", dir, "--shard", "0/2"},
		"--mask":            {"convert", "x", "-o", dir, "--mask", "LAND1 &"},
		"negative":          {"convert", "x", "-o", dir, "--jobs", "-1"},
	} {
		if got := expect(t, exitUsage, complaint, args...); got.stdout != "" {
			t.Errorf("%q printed the results %q", args, got.stdout)
		}
	}
}

func TestPrintableEscapesWhatATerminalActsOn(t *testing.T) {
	for text, want := range map[string]string{
		"海色 data.hdf":      "海色 data.hdf",
		"a\x1b[2Jb\r\n":    `a\x1b[2Jb\r\n`,
		"\x9b31m":          `\x9b31m`,
		"\u009b\u202etxt.": `\u009b\u202etxt.`,
	} {
		if got := printable(text); got != want {
			t.Errorf("printable(%q) = %q, want %q", text, got, want)
		}
	}
}
