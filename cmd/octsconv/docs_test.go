package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

var update = flag.Bool("update", false, "rewrite the options in docs/commands.md")

func TestCommandsPageHasTheHelp(t *testing.T) {
	const marker = "<!-- The rest is written from the help. -->\n"
	path := filepath.Join(testenv.Root(), "docs", "commands.md")
	page := string(contentsOf(t, path))
	want, _, _ := strings.Cut(page, marker)
	want += marker
	for _, cmd := range newRoot(&console{}).Commands() {
		want += fmt.Sprintf("\n### %s\n\n```text\n%s```\n", cmd.Name(), succeed(t, cmd.Name(), "--help").stdout)
	}
	if *update {
		putFile(t, path, []byte(want))
	} else if page != want {
		t.Error("docs/commands.md is out of date: run this test with -update")
	}
}

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("there are no pages: %v", err)
	}
	return append(pages, filepath.Join(testenv.Root(), "README.md"))
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`(?:\]\(|src=")([^)"#:]*)(?:#([^)]+))?[)"]`)
	heading, notInAnchor := regexp.MustCompile(`(?m)^#+ (.*)$`), regexp.MustCompile(`[^\w -]`)
	for _, page := range manualPages(t) {
		for _, found := range link.FindAllStringSubmatch(string(contentsOf(t, page)), -1) {
			target, anchor := page, found[2]
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(page), found[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			} else if anchor != "" {
				anchors := map[string]bool{}
				for _, h := range heading.FindAllStringSubmatch(string(contentsOf(t, target)), -1) {
					anchors[strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")] = true
				}
				if !anchors[anchor] {
					t.Errorf("%s: %s has no heading for #%s", filepath.Base(page), filepath.Base(target), anchor)
				}
			}
		}
	}
}

// scriptsOf returns a page's sh blocks, and the whole commands in its tables.
func scriptsOf(page string) (blocks, cells []string) {
	for _, found := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, found[1])
	}
	inTable := regexp.MustCompile("\\| `(octsconv \\w+ [^`]+ (?:-o|--report) [^`]+)` \\|")
	for _, found := range inTable.FindAllStringSubmatch(page, -1) {
		cells = append(cells, strings.ReplaceAll(found[1], `\|`, "|"))
	}
	return blocks, cells
}

// manualFiles returns a folder with the inputs that the manual's commands name.
func manualFiles(t *testing.T, program string) string {
	t.Helper()
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, filepath.FromSlash(name)) }
	testenv.Run(t, program, "demo", in("demo"))
	world := putSlopeBins(t, in("demo"), 1, wholeWorld)
	if err := errors.Join(
		os.Rename(in("demo/archive"), in("archive")), os.Rename(world, in("month.nc")), os.RemoveAll(in("demo")),
	); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"L2OC1G", "L2OC2G", "L3BOCD", "L3BOCD.x02", "L3BOCD.x03"} {
		putFile(t, in(name), contentsOf(t, testenv.Sample(name)))
	}
	putFile(t, in("crcst.TAP"), tapetest.TAP(tapetest.CRCSTHeader(), tapetest.CRCSTData(6)))
	putFile(t, in("oce.TAP"), tapetest.TAP(oceFiles()...))
	cruise := "lat,lon,date,chl\n"
	for day := 7; day <= 14; day++ {
		cruise += fmt.Sprintf("%d,145,1997-04-%02d,0.%d\n", 28+day, day, day)
	}
	putFile(t, in("cruise.csv"), []byte(cruise))
	var reel []byte
	volume := filepath.Dir(putFile(t, in("cdrom/scene01/.keep"), nil))
	for _, path := range ceostest.Write(t, volume, "", ceostest.Chlorophyll().Files()...) {
		reel = append(reel, contentsOf(t, path)...)
	}
	putFile(t, in("reel.tap"), reel)
	return dir
}

// needsOf skips the test unless the programs that a script calls are installed.
func needsOf(t *testing.T, script string) {
	t.Helper()
	tool := regexp.MustCompile(`(?m)^(cdo|hdiff|hdp|ncdump|ncatted|ncap2|ncks|gdal\w+|sha256sum|tar|python3) `)
	for _, found := range tool.FindAllStringSubmatch(script, -1) {
		if found[1] == "python3" {
			testenv.Python(t, "xarray netCDF4", "")
		} else {
			testenv.Tool(t, found[1])
		}
	}
}

// A page's blocks run in turn in one folder, as a reader would type them.
func TestManualsCommandsRun(t *testing.T) {
	t.Parallel()
	shell, program := testenv.Tool(t, "sh"), testenv.Program(t)
	files := manualFiles(t, program)
	inputs, err := os.ReadDir(files)
	if err != nil {
		t.Fatal(err)
	}
	newFolder := func(t *testing.T) string {
		dir := t.TempDir()
		for _, input := range inputs {
			link := map[bool]func(string, string) error{true: os.Symlink, false: os.Link}[input.IsDir()]
			if err := link(filepath.Join(files, input.Name()), filepath.Join(dir, input.Name())); err != nil {
				t.Fatal(err)
			}
		}
		return dir
	}
	// These tests are the README's second command.
	asInstalled := strings.NewReplacer(
		"go run ./cmd/octsconv", "octsconv", "go test ./...", "", "python3 ",
		"/usr/bin/python3 ",
	)
	runIn := func(t *testing.T, dir, script string) {
		needsOf(t, script)
		cmd := exec.CommandContext(t.Context(), shell, "-exc", asInstalled.Replace(script))
		cmd.Dir, cmd.Env = dir, append(
			os.Environ(), "PATH="+filepath.Dir(program)+string(os.PathListSeparator)+os.Getenv("PATH"),
		)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out[max(0, len(out)-1500):])
		}
	}
	for _, page := range manualPages(t) {
		blocks, cells := scriptsOf(string(contentsOf(t, page)))
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir := newFolder(t)
			for _, block := range blocks {
				t.Run("block", func(t *testing.T) { runIn(t, dir, block) })
			}
			for _, cell := range cells {
				dir := newFolder(t)
				if _, words, _ := strings.Cut(cell, " "); strings.Fields(words)[1] == "bins/" {
					putSlopeBins(t, filepath.Join(dir, "bins"), 1, wholeWorld)
				}
				runIn(t, dir, cell)
			}
		})
	}
}
