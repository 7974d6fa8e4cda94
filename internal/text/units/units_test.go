package units

import "testing"

func TestRespell(t *testing.T) {
	for text, want := range map[string]string{
		"mW cm^-2 um^-1 sr^-1": "mW cm^-2 um^-1 sr^-1", "Ein m^-2 day^-1": "mol m^-2 day^-1", "degrees-C": "degC",
		"dimensionless": "1", "m/s": "m/s", "furlongs": "", "m/": "",
	} {
		if got, ok := Respell(text); got != want || ok != (want != "") {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}

func TestSameAndConvertible(t *testing.T) {
	if !Same("mg/m3", "mg m^-3") || Same("g m^-3", "mg m^-3") || !Convertible("g m^-3", "mg/m3") ||
		Convertible("kelvin", "degrees") ||
		Convertible("", "") {
		t.Error("units are compared wrongly")
	}
}
