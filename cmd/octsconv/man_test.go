package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestManPagesAreSetByGroff(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "man1")
	succeed(t, "man", dir)
	want := len(newRoot(&console{}).Commands()) + 2 // with the root and completion
	if got := len(filesUnder(t, dir)); got != want {
		t.Errorf("%d pages, want %d", got, want)
	}
	for page, wants := range map[string][]string{
		"octsconv.1":         {"Exit status: 0 done", "validate"},
		"octsconv-convert.1": {"-o, --output OUT", "'CLDICE1 | LAND1'", "octsconv convert scene.nc -o L2OC2G.hdf"},
		"octsconv-derive.1":  {"Lss_443, Lss_520", "--algorithm 1|2|3|4"},
	} {
		text := testenv.Run(t, "groff", "-man", "-Tascii", "-P-cbou", "-rLL=300n", filepath.Join(dir, page))
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q:\n%s", page, want, text)
			}
		}
	}
}

func TestTheShellCompletesCommandsAndChoices(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		if script := succeed(t, "completion", shell).stdout; !strings.Contains(script, "__complete") {
			t.Errorf("the script for %s never asks octsconv", shell)
		}
	}
	for typed, want := range map[string]string{
		"val":         "validate\t",
		"map --proj ": "eqc\nmercator\nlcc\nps\n",
		"bin --per":   "--period\t",
	} {
		if got := succeed(t, strings.Split("__complete "+typed, " ")...).stdout; !strings.HasPrefix(got, want) {
			t.Errorf("%q completes to %q, want %q", typed, got, want)
		}
	}
}
