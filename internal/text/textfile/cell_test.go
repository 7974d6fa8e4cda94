package textfile

import (
	"math"
	"testing"
)

func TestText(t *testing.T) {
	for _, text := range []string{"", "A=1", "-70.25", "+3", "-1e-3", "-", "--", "'=1"} {
		if got := TextCell(text); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
	for _, text := range []string{"=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-inf", "＝1", "-1-1"} {
		if got := TextCell(text); got != "'"+text {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestTextHasNoTerminalCodes(t *testing.T) {
	if got, want := TextCell("\x1b[2Ja\tb\n"), "\ufffd[2Ja\tb\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestValue(t *testing.T) {
	for want, x := range map[string]float64{
		"0.1": float64(float32(0.1)), "-0.00005": -5e-5, "0": 0, "1e-20": 1e-20, "": math.NaN(),
	} {
		if got := ValueCell(x); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
