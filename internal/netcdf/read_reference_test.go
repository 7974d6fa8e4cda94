package netcdf

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/testenv"
)

func openFile(t testing.TB, path string) *dataset.Group {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	info, err := file.Stat()
	if err != nil {
		t.Fatal(err)
	}
	root, err := NewReader(file, info.Size())
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return root
}

// runScript runs a Python script of testdata.
func runScript(t testing.TB, modules, name string, args ...string) {
	t.Helper()
	script, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	testenv.Python(t, modules, string(script), args...)
}

// dumped is a group, table, variable or attribute as testdata/dump.py describes it.
type dumped struct {
	Name, Class                      string
	Type                             dataset.Type
	Dims                             []dataset.Dim
	Offset, Size                     int // of its values in the file beside the description
	Attrs, Variables, Tables, Groups []dumped
}

func (d dumped) values(all []byte) dataset.Array {
	return numbers(d.Type, all[d.Offset:][:d.Size], false)
}

func (d dumped) group(all []byte) *dataset.Group {
	g := &dataset.Group{Name: d.Name}
	for _, a := range d.Attrs {
		g.Attrs = append(g.Attrs, dataset.Attr{Name: a.Name, Value: a.values(all)})
	}
	for _, v := range d.Variables {
		variable := dataset.FromArray(v.Name, v.Dims, v.values(all))
		variable.Attrs = v.group(all).Attrs
		g.Variables = append(g.Variables, variable)
	}
	for _, t := range d.Tables {
		contents := t.group(all)
		g.Tables = append(g.Tables, &dataset.Table{Name: t.Name, Class: t.Class, Attrs: contents.Attrs, Columns: contents.Variables})
	}
	for _, child := range d.Groups {
		g.Groups = append(g.Groups, child.group(all))
	}
	return g
}

// outline lists every name in order, which Compare leaves out of account.
func outline(root *dataset.Group) (names []string) {
	add := func(name string, attrs dataset.Attrs) {
		names = append(names, name)
		for _, a := range attrs {
			names = append(names, ":"+a.Name)
		}
	}
	for g := range root.All() {
		add(g.Name, g.Attrs)
		for _, t := range g.Tables {
			add(t.Name, t.Attrs)
		}
	}
	for _, v := range everyVariable(root) {
		add(v.Name, v.Attrs)
	}
	return names
}

// everyVariable returns the variables and the columns of a dataset.
func everyVariable(root *dataset.Group) (all []*dataset.Variable) {
	for g := range root.All() {
		all = append(all, g.Variables...)
		for _, t := range g.Tables {
			all = append(all, t.Columns...)
		}
	}
	return all
}

// checkAgainstC compares all that we read from files with what the C library does.
func checkAgainstC(t *testing.T, pattern string) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	dir := t.TempDir()
	runScript(t, "netCDF4", "dump.py", append([]string{dir}, paths...)...)
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var description dumped
			stem := filepath.Join(dir, fmt.Sprint(i))
			if err := json.Unmarshal(readFile(t, stem+".json"), &description); err != nil {
				t.Fatal(err)
			}
			want, got := description.group(readFile(t, stem+".bin")), openFile(t, path)
			if err := dataset.Compare(want, got); err != nil {
				t.Fatal(err)
			}
			if w, g := outline(want), outline(got); !slices.Equal(w, g) {
				t.Errorf("the order is\n%s, not\n%s", strings.Join(g, " "), strings.Join(w, " "))
			}
		})
	}
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestReadNASAFiles(t *testing.T) {
	for _, dir := range []string{"data/real/nasa-netcdf", "data/nasa-reference"} {
		checkAgainstC(t, filepath.Join(testenv.Shared(t, dir), "*.nc"))
	}
}
