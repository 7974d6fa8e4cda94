package checks

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

const module = "github.com/octsconv/octsconv/"

func TestImportsFollowTheArchitecturePage(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	layers := map[string]int{}
	for i, row := range regexp.MustCompile("(?m)^\\| \\w+ \\| (`.*?`) \\|").FindAllStringSubmatch(string(page), -1) {
		for name := range strings.FieldsSeq(strings.ReplaceAll(row[1], "`", "")) {
			layers[name] = i + 1
		}
	}
	// A package that has no place of its own has its parent's.
	layerOf := func(name string) int {
		for layers[name] == 0 && name != "." {
			name = path.Dir(name)
		}
		return layers[name]
	}
	listing := testenv.Run(t, "go", "list", "-deps", "-f", "{{.ImportPath}} {{join .Imports \" \"}}", module+"cmd/octsconv")
	checked := 0
	for line := range strings.Lines(listing) {
		names := strings.Fields(line)
		name, ours := strings.CutPrefix(names[0], module)
		if ours && layerOf(name) == 0 {
			t.Errorf("%s is not in the table", name)
		}
		for _, imported := range names[1:] {
			if imported, ours := strings.CutPrefix(imported, module); ours {
				if checked++; layerOf(imported) > layerOf(name) {
					t.Errorf("%s imports %s, of a later row", name, imported)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no import was checked")
	}
}
