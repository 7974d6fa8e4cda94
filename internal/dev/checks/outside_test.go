package checks

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestAnotherModuleUsesTheLibrary(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "outside"))); err != nil {
		t.Fatal(err)
	}
	// It requires what we do, so that nothing is fetched.
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(testenv.Root(), name))
		if name == "go.mod" {
			_, rest, _ := strings.Cut(string(text), "\n")
			text = fmt.Appendf(
				nil, "module outside\n%s\nrequire %[2]s v0.0.0\nreplace %[2]s => %[3]q\n",
				rest, strings.TrimSuffix(module, "/"), testenv.Root(),
			)
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), text, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	got := testenv.Run(t, "go", "run", "-C", dir, ".", testenv.Sample("L2OC2G"), "chlorophyll.tif")
	if want := "true 1600 chlor_a\n"; got != want {
		t.Errorf("it prints %q, want %q", got, want)
	}
	if _, err := os.Stat(filepath.Join(dir, "chlorophyll.tif")); err != nil {
		t.Error(err)
	}
}
