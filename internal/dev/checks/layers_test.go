package checks

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

const module = "github.com/octsconv/octsconv/"

// layers lists the packages from the bottom up, as docs/architecture.md does. A
// name stands for the packages below it too, unless they have a place of their own.
var layers = [][]string{
	{"internal/base"},
	{"internal/codec", "internal/text"},
	{"dataset", "flags", "binning", "mapproj", "atmosphere"},
	{"hdfmap", "internal/container"},
	{"product"},
	{"region", "calc"},
	{"internal/layout/scene"},
	{"internal/layout"},
	{"level1", "level2", "level3"},
	{"level2/czcs", "level2/oce", "level2/inwater", "level2/octs", "level3/composite", "resample", "extract"},
	{"series", "compare", "currents", "catalog"},
	{"render"},
	{"internal/run/output"},
	{"internal/write"},
	{"convert"},
	{"validate"},
	{"job/report"},
	{"internal/run", "internal/station"},
	{"job"},
	{"cmd"},
}

// exceptions places the packages whose folder's layer is too low for what they read.
var exceptions = map[string]string{
	"internal/container/geotiff": "internal/layout",
	"internal/container/tape":    "region",
	"internal/layout/ceos":       "resample",
}

// peers declares every import between two packages of one layer. A package may
// always import those below its own folder.
var peers = map[string][]string{
	"internal/codec/deflate":      {"internal/codec/huffman"},
	"internal/codec/zstdrun":      {"internal/codec/huffman"},
	"internal/codec/inflate":      {"internal/codec/deflate"},
	"hdfmap":                      {"internal/container/unpack"},
	"internal/container/netcdf":   {"internal/container/hdf5"},
	"extract/matchup":             {"extract"},
	"extract/points":              {"extract"},
	"level2/octs":                 {"level2/inwater"},
	"internal/container/filetree": {"internal/container/unpack"},
	"internal/station":            {"internal/run/batch"},
	"internal/run/drift":          {"internal/run/batch"},
	"internal/run/audit":          {"internal/run/batch"},
	"internal/layout/cf":          {"internal/layout/nasa"},
	"internal/container/kerchunk": {"hdfmap"},
	"internal/run/binplan":        {"internal/run/batch"},
	"internal/run/seriesplan":     {"internal/run/batch"},
	"internal/run/compareplan":    {"internal/run/batch"},
	"internal/run/mapplan":        {"internal/run/batch"},
}

// layerOf returns the index of a package's layer, or -1.
func layerOf(name string) int {
	for ; name != "."; name = path.Dir(name) {
		if like, ok := exceptions[name]; ok {
			return layerOf(like)
		}
		i := slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, name) })
		if i >= 0 {
			return i
		}
	}
	return -1
}

// ourImports returns the imports within the module of each package in the command.
func ourImports(t *testing.T) map[string][]string {
	t.Helper()
	const format = `{{.ImportPath}} {{join .Imports " "}}`
	imports := map[string][]string{}
	for line := range strings.Lines(testenv.Run(t, "go", "list", "-deps", "-f", format, module+"cmd/octsconv")) {
		var ours []string
		for name := range strings.FieldsSeq(line) {
			if short, ok := strings.CutPrefix(name, module); ok {
				ours = append(ours, short)
			}
		}
		if strings.HasPrefix(line, module) {
			imports[ours[0]] = ours[1:]
		}
	}
	if len(imports) == 0 {
		t.Fatal("no package was found")
	}
	return imports
}

func TestImportsRunDownTheLayers(t *testing.T) {
	imports := ourImports(t)
	for name, all := range imports {
		own := layerOf(name)
		if own < 0 {
			t.Errorf("%s has no layer", name)
			continue
		}
		for _, imported := range all {
			declared := slices.Contains(peers[name], imported) || strings.HasPrefix(imported, name+"/")
			switch other := layerOf(imported); {
			case other > own:
				t.Errorf("%s imports %s, of a higher layer", name, imported)
			case other == own && !declared:
				t.Errorf("%s imports its peer %s, which is not declared", name, imported)
			}
		}
	}
	for name, declared := range peers {
		for _, peer := range declared {
			if !slices.Contains(imports[name], peer) {
				t.Errorf("%s is declared to import %s, and does not", name, peer)
			}
		}
	}
}

func TestTheCommandCallsOnlyPublicPackages(t *testing.T) {
	for _, imported := range ourImports(t)["cmd/octsconv"] {
		if strings.HasPrefix(imported, "internal/") {
			t.Errorf("cmd/octsconv imports %s", imported)
		}
	}
}
