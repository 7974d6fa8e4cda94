package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listing(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// begin writes the text to a main file and to one beside it.
func begin(t *testing.T, dir, text string) *Set {
	t.Helper()
	s, err := (&Plan{Path: filepath.Join(dir, "main"), Key: text, Inputs: []string{"output_test.go"}}).Create()
	must(t, err)
	t.Cleanup(s.Discard)
	side, err := s.Beside("main.x00")
	must(t, err)
	for _, f := range []*File{s.Main(), side} {
		_, err = f.WriteString(text)
		must(t, err)
	}
	return s
}

func TestAFailedOutputLeavesTheEarlierOne(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir := t.TempDir()
	must(t, begin(t, dir, "first").Commit())
	begin(t, dir, "second").Discard()
	text, err := os.ReadFile(filepath.Join(dir, "main.x00"))
	if names := listing(t, dir); err != nil || string(text) != "first" ||
		!slices.Equal(names, []string{"main", "main.x00"}) {
		t.Errorf("%q, %q, %v", names, text, err)
	}
}

func TestAProductIsFinishedOnlyWithAllItsFiles(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir := t.TempDir()
	plan := &Plan{Path: filepath.Join(dir, "main"), Key: "first", Inputs: []string{"output_test.go"}}
	must(t, begin(t, dir, "first").Commit())
	must(t, os.WriteFile(partialName(plan.Path), nil, 0o666))
	if got := plan.Finished(); len(got) != 2 || len(listing(t, dir)) != 2 {
		t.Errorf("finished: %q of %q", got, listing(t, dir))
	}
	must(t, os.Remove(filepath.Join(dir, "main.x00")))
	if got := plan.Finished(); got != nil {
		t.Errorf("without one of its files, finished: %q", got)
	}
}

func TestNoNameLeadsOutOfTheFolder(t *testing.T) {
	dir := t.TempDir()
	s := begin(t, dir, "")
	for _, name := range []string{"", "..", "../x", "/x", `..\x`, "c:x", "a/b", ".profile", "a\x1bb", "MAIN"} {
		if _, err := s.Beside(name); err == nil {
			t.Errorf("%q is accepted", name)
		}
	}
	must(t, os.WriteFile(filepath.Join(dir, "thesis"), nil, 0o666))
	if _, err := s.Beside("thesis"); !errors.Is(err, fs.ErrExist) {
		t.Errorf("another's file: %v", err)
	}
}
