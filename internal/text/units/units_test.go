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

func TestConversion(t *testing.T) {
	for _, c := range []struct {
		from, to      string
		scale, offset float64
	}{
		{"kelvin", "degC", 1, -273.15},
		{"degreesC", "degF", 1.8, 32},
		{"K/km", "degC/m", 1e-3, 0},
		{"ug/l", "mg m^-3", 1, 0},
		{"µg/L", "kg.m-3", 1e-6, 0},
		{"1/m", "m**-1", 1, 0},
		{"uW/cm^2/nm/sr", "mW cm^-2 um^-1 sr^-1", 1, 0},
		{"W m-2 um-1 sr-1", "mW cm^-2 um^-1 sr^-1", 0.1, 0},
		{"Einstein m^-2 day^-1", "mmol m-2 d-1", 1000, 0},
		{"1", "%", 100, 0},
	} {
		scale, offset, ok := Conversion(c.from, c.to)
		if !ok || scale != c.scale || offset != c.offset {
			t.Errorf("%s to %s: %v, %v, %v; want %v, %v", c.from, c.to, scale, offset, ok, c.scale, c.offset)
		}
	}
	for _, c := range [][2]string{{"m", "s"}, {"", "K"}, {"furlong", "m"}, {"1.1 m", "m"}, {"L", "m"}} {
		if _, _, ok := Conversion(c[0], c[1]); ok {
			t.Errorf("%q converts to %q", c[0], c[1])
		}
	}
}
