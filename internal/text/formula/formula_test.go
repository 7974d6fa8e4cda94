package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// evaluate gives a the values 1, 4, no data, and b the values 2, 0, 3.
func evaluate(t *testing.T, text string) string {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	values := map[string][]float32{"a": {1, 4, noData}, "b": {2, 0, 3}, "Rrs_442.5": {7, 7, 7}, "1 km": {8, 8, 8}}
	const n = 3 * blockLen / 2 // which ends within a block
	got := make([]float32, n)
	err = f.Eval(got, func(i int, dst []float32) error {
		copy(dst, slices.Repeat(values[f.Operands[i].Name], n/3))
		return nil
	})
	if err != nil || fmt.Sprint(got[:3]) != fmt.Sprint(got[n-3:]) {
		t.Fatalf("%s: %v, and at the end %v: %v", text, got[:3], got[n-3:], err)
	}
	return strings.Trim(fmt.Sprint(got[:3]), "[]")
}

func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		"a":                          "1 4 NaN",
		"a/b":                        "0.5 NaN NaN",
		"a/b > 0":                    "1 NaN NaN",
		"1/(1/b)":                    "2 NaN 3",
		"b - a - 1":                  "0 -5 NaN",
		"1 + b*2 - a":                "4 -3 NaN",
		"-b^2":                       "-4 -0 -9",
		"2^b^2":                      "16 1 512",
		"2*b**-1":                    "1 NaN 0.6666667",
		"a^0":                        "1 1 NaN",
		"-b % 3":                     "1 0 0",
		"1e38*1e2*b":                 "NaN NaN NaN",
		"log10(b*50) + LN(1)":        "2 NaN 2.1760912",
		"sqrt(b - 2)":                "0 NaN 1",
		"max(a, b, 3) + min(b, .5)":  "3.5 4 NaN",
		"a > 2 ? a : b":              "2 4 NaN",
		"b > 2 ? b : b > 1 ? a : 9":  "1 9 3",
		"where(valid(a), a, b)":      "1 4 3",
		"if(b, nan, 5) + isnan(a)":   "NaN 5 NaN",
		"a >= 4 | b == 2 & a != 1":   "0 1 NaN",
		"not a > 2 and b or 0":       "1 0 NaN",
		"!b * 5":                     "0 5 0",
		"round(degrees(atan2(b,b)))": "45 0 45",
		"cos(pi)":                    "-1 -1 -1",
		`Rrs_442.5 + "1 km"`:         "15 15 15",
	} {
		if got := evaluate(t, text); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	for _, text := range []string{ // the fault is at the §
		"§", "a + §* b", "(a§", "a §b", "2§a", "a ? 1§", "§sqrt(a, b)", "§min(a)", "1 + §nosuch(a)", `a + §"b`, "§1e99",
		"§!a > 1", "a < b §< 3", strings.Repeat("(", 65) + "§a",
	} {
		_, err := Parse(strings.Replace(text, "§", "", 1))
		fault, ok := errors.AsType[*SyntaxError](err)
		if !ok || fault.Offset != strings.Index(text, "§") {
			t.Errorf("%s: %+v", text, fault)
		}
	}
}

func TestUnitsAreStatedOnlyWhereCertain(t *testing.T) {
	for text, want := range map[string]string{
		"t": "K", "t - 273.15": "", "t/u": "1", "t/c": "", "c > 1 ? t : nan": "K", "max(t, u, 270)": "K",
		"max(t, c)": "", "t > u": "1", "2/2": "",
	} {
		f, err := Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		units := map[string]string{"t": "K", "u": "K", "c": "mg m^-3"}
		if got := f.Units(func(i int) string { return units[f.Operands[i].Name] }); got != want {
			t.Errorf("%s is in %q, want %q", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a/b", `c>1?-a^2:max("x y",1,2e3)`, "not a<b&&!c||valid(d)%2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := Parse(text)
		if fault, ok := errors.AsType[*SyntaxError](err); ok {
			if fault.Offset < 0 || fault.Offset > len(text) {
				t.Fatalf("the fault is at %d", fault.Offset)
			}
			return
		}
		parsed.Units(func(int) string { return "m" })
		got := make([]float32, 2)
		err = parsed.Eval(got, func(i int, dst []float32) error {
			copy(dst, []float32{float32(i), noData})
			return nil
		})
		if err != nil || math.IsInf(float64(got[0]), 0) {
			t.Fatal(got, err)
		}
	})
}
