package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func TestMetadataFollowsFromTheProductAndTheUser(t *testing.T) {
	resavedSeries(t)
	const typed = "\uFEFF# ACDD\r\nlicense = CC-BY-4.0\r\n:creator_name = \"A, B\" ;\r\n\r\ntitle=Old\r\n"
	putFile(t, "ours.txt", []byte(typed))
	succeed(t, "bin", "days", "-o", "eight", "--period", "8day", "-j", "2")
	succeed(t, "map", "eight", "-o", "m.nc", "--bounds", "150,-10,-170,30", "--resolution", "1deg",
		"--attribute", "@ours.txt", "--attribute", "title=a=b", "--attribute", "chlor_a:comment=mine")
	succeed(t, "convert", "m.nc", "-o", "again.nc")
	root := productIn[*product.Map](t, "again.nc").Source
	for name, want := range map[string]string{
		"license": "CC-BY-4.0", "creator_name": "A, B", "title": "a=b",
		"id":                        "ADEOS_OCTS.19970407_19970414.L3m.8D.OC.chlor_a",
		"keywords":                  "GCMD:EARTH SCIENCE > OCEANS > OCEAN CHEMISTRY > PIGMENTS > CHLOROPHYLL",
		"time_coverage_duration":    "P8D",
		"geospatial_lat_resolution": "1 degree",
		"geospatial_bounds": "MULTIPOLYGON (((-10 150, 30 150, 30 180, -10 180, -10 150)), " +
			"((-10 -180, 30 -180, 30 -170, -10 -170, -10 -180)))",
	} {
		if got := root.Attrs.Text(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
	if got := root.Variable("chlor_a").Attrs.Text("comment"); got != "mine" {
		t.Errorf("chlor_a has the comment %q", got)
	}
	var commands []string
	for line := range strings.Lines(root.Attrs.Text("history")) {
		command, _, _ := strings.Cut(line, " # ")
		commands = append(commands, strings.TrimSpace(command))
	}
	const want = "octsconv bin --param chlor_a; octsconv bin --period 8day; " +
		"octsconv map --bounds 150,-10,-170,30 --resolution 1deg; octsconv convert"
	if got := strings.Join(commands, "; "); got != want {
		t.Errorf("the history is %q", root.Attrs.Text("history"))
	}
	eight := productIn[*product.Bins](t, filepath.Join("eight", "ADEOS_OCTS.19970407_19970414.L3b.8D.OC.nc")).Source
	const inputs = "ADEOS_OCTS.19970410.L3b.DAY.OC.nc, ADEOS_OCTS.19970412.L3b.DAY.OC.nc"
	if got := eight.Attrs.Text("input_files"); got != inputs {
		t.Errorf("the composite's inputs are %q", got)
	}
}

func TestAttributesThatGovernReadingAreRefused(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.nc")
	for attribute, complaint := range map[string]string{
		"sums=log": "cannot be set", "chlor_a:scale_factor=2": "cannot be set", "_NCProperties=x": "cannot name",
		"license=": "has no value", "license": "neither NAME=VALUE nor a file",
	} {
		expect(t, exitUsage, complaint, "convert", testenv.Sample("L2OC2G"), "-o", out, "--attribute", attribute)
	}
	expect(t, exitDone, "has no variable SST", "convert", testenv.Sample("L2OC2G"), "-o", out, "--attribute", "SST:a=b")
	for _, v := range productIn[*product.Swath](t, out).Source.Variables {
		if v.Attrs.Text("coverage_content_type") == "coordinate" && v.Attrs.Has("_FillValue") {
			t.Errorf("the coordinate %s has a _FillValue", v.Name)
		}
	}
}
