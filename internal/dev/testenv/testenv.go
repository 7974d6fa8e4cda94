// Package testenv finds what tests check against: the reference tools and the
// folder "shared" beside the checkout. Where one is missing a test is skipped,
// or fails if CI=true and that folder is there.
package testenv

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// python is the interpreter that Debian's python3-* packages are installed for.
const python = "/usr/bin/python3"

var root = sync.OnceValue(func() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
})

// Found before any test can change directory.
var _ = root()

// Root returns the top of the checkout.
func Root() string { return root() }

// Sample returns the path of one of the checkout's small synthetic products.
func Sample(name string) string { return filepath.Join(Root(), "testdata", "synthetic", name) }

func sharedFolder() string { return filepath.Join(Root(), "..", "shared") }

// Missing skips the test for want of something. With CI=true and ../shared
// present, it fails the test. The want is added to the file $OCTSCONV_SKIPPED, if that is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if _, err := os.Stat(sharedFolder()); err == nil && os.Getenv("CI") == "true" {
		t.Fatalf("needs %s, which CI must provide", what)
	}
	if path := os.Getenv("OCTSCONV_SKIPPED"); path != "" {
		list, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
		if err == nil {
			_, err = fmt.Fprintf(list, "%s needs %s\n", t.Name(), what)
			err = errors.Join(err, list.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	t.Skipf("needs %s", what)
}

// Slow skips the test under -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// Program returns the path of the built command. It is a tool of the module, so
// Go builds it once for the tests of all packages, and keeps it in its cache.
func Program(t testing.TB) string {
	t.Helper()
	return strings.TrimSpace(Run(t, "go", "-C", Root(), "tool", "-n", "octsconv"))
}

// Shared returns the path of a file or folder under ../shared.
func Shared(t testing.TB, path string) string {
	t.Helper()
	full := filepath.Join(sharedFolder(), filepath.FromSlash(path))
	if _, err := os.Stat(full); err != nil {
		Missing(t, "../shared/"+path)
	}
	return full
}

// Tool returns the path of a reference program. Under -short, no program is run.
func Tool(t testing.TB, name string) string {
	t.Helper()
	Slow(t)
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// Run runs a reference program, which must succeed, and returns its standard output.
func Run(t testing.TB, name string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), Tool(t, name), args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "PYTHONDONTWRITEBYTECODE=1"), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %.300q: %v\n%.4000s\n%.4000s", name, args, err, out, stderr.Bytes())
	}
	return string(out)
}

var importable sync.Map // from an interpreter and a module to whether it has it

// Python runs a script that needs the modules (separated by spaces), must
// succeed, and finds args in sys.argv[1:]. It returns the standard output.
func Python(t testing.TB, modules, script string, args ...string) string {
	t.Helper()
	return runPython(t, python, modules, script, args)
}

// CondaPython is like [Python], with the current packages of conda-forge: xarray,
// zarr, kerchunk and others. .ci/run makes that environment in the user's cache,
// or in $OCTSCONV_PYTHON_ENV.
func CondaPython(t testing.TB, modules, script string, args ...string) string {
	t.Helper()
	cache, _ := os.UserCacheDir() // without one, the interpreter is not found
	env := cmp.Or(os.Getenv("OCTSCONV_PYTHON_ENV"), filepath.Join(cache, "octsconv-python"))
	return runPython(t, filepath.Join(env, "bin", "python"), modules, script, args)
}

func runPython(t testing.TB, interpreter, modules, script string, args []string) string {
	t.Helper()
	const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)"
	for module := range strings.FieldsSeq(modules) {
		key := [2]string{interpreter, module}
		found, known := importable.Load(key)
		if !known {
			found = exec.CommandContext(t.Context(), Tool(t, interpreter), "-c", probe, module).Run() == nil
			importable.Store(key, found)
		}
		if found != true {
			Missing(t, "the Python module "+module)
		}
	}
	return Run(t, interpreter, append([]string{"-c", script}, args...)...)
}
