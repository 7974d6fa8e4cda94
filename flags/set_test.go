package flags_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

var nasaNames = strings.Fields(`ATMFAIL LAND PRODWARN HIGLINT HILT HISATZEN COASTZ SPARE STRAYLIGHT CLDICE COCCOLITH
	TURBIDW HISOLZEN SPARE LOWLW CHLFAIL NAVWARN ABSAER SPARE MAXAERITER MODGLINT CHLWARN ATMWARN SPARE SEAICE NAVFAIL
	FILTER SPARE BOWTIEDEL HIPOL PRODFAIL SPARE`)

func TestKnownSets(t *testing.T) {
	firstSeaWiFS := strings.Fields(`EPSILON1 LAND1 ANCIL1 SUNGLINT1 HIGHLT1 SATZEN1 COASTZ1 NEGLW1 STRAYLIGHT1 CLDICE1
		COCCOLITH1 TURBIDW1 SOLZEN1 HIGHTAU1 LOWLW1 CHLOR1`)
	for _, test := range []struct {
		set                flags.Set
		first, last, masks uint32
	}{
		{flags.NASDAOceanColour(), 0x8000, 1, 0x77bf},
		{flags.NASDAVegetation(), 0x8000, 0x400, 0xfc00},
		{flags.NASDASST(), 0x8000, 0x400, 0xf800},
		{flags.NASDALevel1B(), 0x8000, 0x2000, 0},
		{flags.NASA(nasaNames), 1, 1 << 31, 0x066bd733},
		{flags.NASA(append(slices.Clone(nasaNames), "LAND")), 1, 1 << 31, 0x066bd733},
		{flags.NASA(firstSeaWiFS), 1, 0x8000, 0xd733},
	} {
		s := test.set
		if s.Flags[0].Mask != test.first || s.Flags[len(s.Flags)-1].Mask != test.last || s.Default != test.masks {
			t.Errorf("got %#v, want masks from %#x to %#x and the default %#x", s, test.first, test.last, test.masks)
		}
		var masks []uint32
		for _, f := range s.Flags {
			masks = append(masks, f.Mask)
			if f.Meaning == "" {
				t.Errorf("%s has no meaning", f.Name)
			}
		}
		again, err := flags.New(s.Names(), masks)
		if diff := cmp.Diff(s, again); err != nil || diff != "" {
			t.Errorf("New does not recognise %v: %v\n%s", s.Names(), err, diff)
		}
	}
}

func TestNew(t *testing.T) {
	got, err := flags.New([]string{"land", "Mine", "SPARE_7", "IRCLOUD1"}, []uint32{8, 6, 1, 16})
	want := flags.Set{Default: 24, Flags: []flags.Flag{
		{"land", "land", 8}, {"Mine", "", 6}, {"SPARE_7", "unused", 1}, {"IRCLOUD1", "cloud, by the infrared tests", 16},
	}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	for name, masks := range map[string][]uint32{"LAND": {1, 2}, "HILT": {0}, "": {1}} {
		if _, err := flags.New([]string{name}, masks); err == nil {
			t.Errorf("%q with masks %v: no error", name, masks)
		}
	}
}

func TestMask(t *testing.T) {
	for name, want := range map[string]uint32{"Land": 2, "SPARE": 0x88842080, "LAND1": 0} {
		if got, ok := flags.NASA(nasaNames).Mask(name); got != want || ok != (want != 0) {
			t.Errorf("%s: got %#x, %v, want %#x", name, got, ok, want)
		}
	}
}

func TestSetsAgreeWithPython(t *testing.T) {
	want := testenv.Python(t, "numpy netCDF4 pyhdf pyproj scipy", `
import sys
sys.path.insert(0, sys.argv[1])
import baseline, nasa, nasda
for family, names in nasda.FLAGS.items():
    print(nasda.bin_mask(family), *(f"{n}={nasda.bit(family, n)}" for n in names))
print(sum(1 << nasa.NAMES.index(n) for n in baseline.MASK), *(f"{n}={1 << i}" for i, n in enumerate(nasa.NAMES)))
`, testenv.Shared(t, "tools"))
	var got strings.Builder
	for _, s := range []flags.Set{
		flags.NASDAOceanColour(), flags.NASDAVegetation(), flags.NASDASST(), flags.NASA(nasaNames),
	} {
		fmt.Fprint(&got, s.Default)
		for _, f := range s.Flags {
			fmt.Fprintf(&got, " %s=%d", f.Name, f.Mask)
		}
		got.WriteByte('\n')
	}
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}
