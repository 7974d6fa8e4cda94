package flags_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/flags"
)

var namesOf2009 = strings.Fields(`ATMFAIL LAND PRODWARN HIGLINT HILT HISATZEN COASTZ SPARE STRAYLIGHT CLDICE COCCOLITH
	TURBIDW HISOLZEN SPARE LOWLW CHLFAIL NAVWARN ABSAER SPARE MAXAERITER MODGLINT CHLWARN ATMWARN SPARE SEAICE NAVFAIL
	FILTER SSTWARN SSTFAIL HIPOL PRODFAIL SPARE`)

func spelledTerms(t *testing.T, text string, set flags.Set) []string {
	t.Helper()
	e, err := flags.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Sorted(strings.SplitSeq(e.Spelled(set).String(), " | "))
}

// The lists are the attribute l2_flag_names of NASA's Level-3 products.
func TestPublishedMasks(t *testing.T) {
	const czcs = "ATMFAIL,LAND,HILT,HISATZEN,STRAYLIGHT,CLDICE,COCCOLITH,LOWLW,CHLWARN,CHLFAIL,NAVWARN," +
		"MAXAERITER,ATMWARN,HISOLZEN,NAVFAIL,FILTER"
	for _, c := range []struct {
		use  flags.Use
		want string
	}{
		{flags.Use{Sensor: "CZCS", Suite: "OC"}, czcs},
		{flags.Use{Sensor: "SeaWiFS", Suite: "OC", Parameter: "chlor_a"}, czcs + ",HIGLINT"},
		{flags.Use{Sensor: "OCTS", Suite: "OC"}, czcs + ",SSTWARN,SSTFAIL,HIGLINT"},
		{flags.Use{Sensor: "MODIS", Suite: "OC", Parameter: "par"}, "LAND,NAVFAIL,FILTER,HIGLINT"},
		{flags.Use{Sensor: "MODIS", Suite: "OC", Parameter: "ipar"}, czcs + ",HIGLINT"},
		{flags.Use{Sensor: "MODIS", Suite: "SST"}, "LAND,HISOLZEN"},
		{flags.Use{Sensor: "MODIS", Suite: "OC", Parameter: "sst", Night: true}, "LAND,!HISOLZEN"},
		{flags.Use{Sensor: "MODIS", Suite: "SST", Ungraded: true}, "LAND,HISOLZEN,CLDICE,SSTWARN,SSTFAIL"},
		{flags.Use{Sensor: "OCTS", Level1: true}, "none"},
	} {
		set := flags.NASA(namesOf2009).Published(c.use)
		got := spelledTerms(t, "default", set)
		if !slices.Equal(got, slices.Sorted(strings.SplitSeq(c.want, ","))) {
			t.Errorf("%+v: %v, want %s", c.use, got, c.want)
		}
		got = spelledTerms(t, "l2bin", set)
		if !slices.Equal(got, slices.Sorted(strings.SplitSeq(czcs+",ABSAER", ","))) {
			t.Errorf("%+v: l2bin is %v", c.use, got)
		}
	}
}

func TestComparisonsInExpressions(t *testing.T) {
	set := flags.NASA([]string{"LAND", "CLDICE"})
	words := []uint32{0, 1, 2, 3, 0, 1, 2, 3} // the comparison holds in the last four
	for _, c := range []struct{ text, spelled, want string }{
		{"land,chlor_a > 5", "LAND | chlor_a > 5", "01011111"},
		{"(land | cldice) & (a+b)/2 >= max(c, 1)", "(LAND | CLDICE) & (a+b)/2 >= max(c, 1)", "00000111"},
		{"!a != 1 & land & !cldice", "!(a != 1) & LAND & !CLDICE", "01000000"},
		{`!(default | ("a|b" < 1))`, `!(default | "a|b" < 1)`, "10000000"},
	} {
		e, err := flags.Parse(c.text)
		if err != nil || e.String() != c.spelled {
			t.Fatalf("%s: %v, %v", c.text, e, err)
		}
		if _, err := e.Bind(set); err == nil {
			t.Errorf("%s binds to flags alone", c.text)
		}
		selector, err := e.BindSelector(set)
		if err != nil {
			t.Fatal(err)
		}
		got := make([]bool, len(words))
		err = selector.Select(got, words, func(dst []bool, _ string) error {
			copy(dst, []bool{false, false, false, false, true, true, true, true})
			return nil
		})
		for i := range got {
			if err != nil || got[i] != (c.want[i] == '1') {
				t.Fatalf("%s: %v, %v, want %s", c.text, got, err, c.want)
			}
		}
	}
	for text, want := range map[string]string{
		"LAND | a >":        "position 11: expected a number",
		"LAND | a = 5":      `position 10: expected an operator or the end, found "=" (equality is "==")`,
		"1 < a < 2":         "position 7: comparisons do not chain",
		"a > 1 ? 2 : 3":     "position 1: expected one comparison",
		"LAND & sine(a)> 0": `position 8: no function "sine"`,
	} {
		if _, err := flags.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}
