package main

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestAtmosphereGivesBrightnessAndItsInverse(t *testing.T) {
	air := []string{"atmosphere", "--model", "tropical", "--zenith", "30", "--band", "11,12"}
	forward := numbersByHeading(t, expect(t, exitDone, "hitran.org", append(air, "--surface", "301")...).stdout, ',')
	brightness := forward["brightness_K"]
	if !(290 < brightness[1] && brightness[1] < brightness[0] && brightness[0] < 299) {
		t.Errorf("moist air gives %v over a sea of 301 K", brightness)
	}
	given := fmt.Sprintf("%v,%v", brightness[0], brightness[1])
	for _, sea := range numbersByHeading(t, succeed(t, append(air, "--brightness", given)...).stdout, ',')["surface_K"] {
		if !(math.Abs(sea-301) < 1e-3) {
			t.Errorf("the sea comes back as %v K", sea)
		}
	}
}

func TestAtmosphereCellEqualsHAPI(t *testing.T) {
	lines, out := testenv.Shared(t, "data/infrared/lines-sample.par"), filepath.Join(t.TempDir(), "cell.csv")
	succeed(t, "atmosphere", "--cell", "CO2=2.598e21", "--temperature", "300", "--lines", lines,
		"--wavenumbers", "650,654,2", "--slit", "2", "-o", out)
	got := numbersByHeading(t, string(contentsOf(t, out)), ',')["transmittance"]
	want := numbersByHeading(t, string(contentsOf(t, testenv.Shared(t, "data/infrared/hapi-cell.tsv"))), '\t')
	for i := range 3 {
		if !(math.Abs(got[i]-want["transmittance"][i]) <= 5e-4) {
			t.Errorf("at %v cm-1: %v, want %v", want["wavenumber"][i], got[i], want["transmittance"][i])
		}
	}
}

func TestAtmosphereKeepsItsInputsAndDraws(t *testing.T) {
	dir := t.TempDir()
	sonde := putFile(t, filepath.Join(dir, "sonde.csv"), []byte("P (hPa),T (C),RH (%)\n1000,20,70\n500,-20,30\n"))
	spectrum := []string{"atmosphere", "--sounding", sonde, "--wavenumbers", "800,1000,10"}
	expect(t, exitFailed, "is an input", append(spectrum, "-o", sonde, "--overwrite")...)
	plot := filepath.Join(dir, "plot.svg")
	got := expect(t, exitDone, "those of us_standard; --model", append(spectrum, "--plot", plot)...)
	if !strings.HasPrefix(got.stdout, "wavenumber,transmittance,surface_term,up_emission,down_emission,up_weight_1,") ||
		strings.Count(got.stdout, "\n") != 22 || !bytes.Contains(contentsOf(t, plot), []byte("Transmittance")) {
		t.Errorf("it printed %s", got.stdout)
	}
	putFile(t, sonde, []byte("P (hPa),T (C),RH (%)\n1000,20,70\n500,cold,30\n"))
	expect(t, exitFailed, "sonde.csv: line 3", spectrum...)
}

func TestAtmosphereRefusesWhatMakesNoSense(t *testing.T) {
	for complaint, args := range map[string]string{
		"choose from tropical":       "--model arctic",
		"--pressure needs --cell":    "--pressure 900",
		"--cell cannot go with":      "--cell CO2=1e20 --model tropical",
		"9, 10, 11 and 12":           "--band 8",
		"must be 100 to 500 K":       "--surface 25",
		"--surface and --brightness": "--surface 290 --brightness 288",
		"zenith angle must be":       "--zenith 90",
		"needs --wavenumbers":        "-o bands.png",
		"unknown rules":              "--rules mine",
		"at most 200000 samples":     "--wavenumbers 700,1300,1e-6",
		"go with --band or --bright": "--wavenumbers 700,800,1 --band 11",
	} {
		expect(t, exitUsage, complaint, append([]string{"atmosphere"}, strings.Fields(args)...)...)
	}
}
