package atmosphere

import (
	"math"
	"strings"
	"testing"
)

var waterLine = record(line{H2O, 1, 900.5, 2.7e-24, 0.07, 0.3, 1200, 0.7, -0.01})

func TestLinesAsHITRANAndHAPISpellThem(t *testing.T) {
	for spelling, want := range map[string]float64{" 2.700E-24": 2.7e-24, " 2.700D-24": 2.7e-24, " 2.700-164": 2.7e-164} {
		text := "\ufeff# lines\r\n\r\n" + strings.Replace(waterLine, " 2.700E-24", spelling, 1)
		if got := must(ParseLines([]byte(text))).all; len(got) != 1 || got[0].strength != want {
			t.Errorf("%q gives %v", spelling, got)
		}
	}
	oxygen := " 7" + waterLine[2:]
	lines := must(ParseLines([]byte(waterLine + oxygen + waterLine + " 2B" + waterLine[3:])))
	if lines.Len() != 2 || lines.all[1].isotopologue != 12 || len(lines.Warnings) != 2 {
		t.Errorf("%+v", lines)
	}
}

func TestABadRecordGetsItsLineNumber(t *testing.T) {
	for bad, want := range map[string]string{
		waterLine[:40]: "line 2: it has 40 characters",
		waterLine[1:]:  "line 2: \"11  900.500000 \" does not begin",
		strings.Replace(waterLine, "2.700E", "2.7x0E", 1): "line 2: \"2.7x0E-24\" in columns 16-25 is no strength",
	} {
		if _, err := ParseLines([]byte(waterLine + bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// wyoming is a synthetic sounding, with a level below the ground and one without humidity.
const wyoming = `<H2>00000 Synthetic Observations at 00Z 10 Apr 1997</H2>
<PRE>
-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K 
-----------------------------------------------------------------------------
 1013.0     10
 1000.0    110   20.0   10.0     53   7.73    325     14  293.1  315.4  294.5
  700.0   3000    0.0                         300     24  302.4         302.4
  500.0   5600  -20.0  -30.0     41   0.64    300     24  308.6  310.9  308.7
</PRE><H3>Station information and sounding indices</H3><PRE>
                             Station number: 00000
                     1000 hPa to 500 hPa thickness: 5490.00
`

func TestSoundingsAsPeopleSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"Wyoming's text":  wyoming,
		"from a web page": strings.ReplaceAll(wyoming, " ", "\u00a0"),
		"Wyoming's CSV": "time,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,mixing ratio_g/kg\n" +
			"1997-04-10 00:00:00,1000.0,110,20.0,10.0,7.73\n1997-04-10 00:01:00,700,3000,0,,\n" +
			"1997-04-10 00:02:00,500,5600,-20,-30,0.64\n",
		"decimal commas": "\ufeffAscent 3\r\n\r\nP (hPa);T (°C);Td (°C);\r\n" +
			"1000,0;20,0;10,0;\r\n700;0;-9999;\r\n500;-20;-30;\r\n;;;",
		"top down, SI": "pressure\ttemp\tRH\nPa\tK\t%\n50000\t253.15\t40.6\n70000\t273.15\tNaN\n100000\t293.15\t52.5\n",
		"no units":     "# p t dewpoint\n1000 20 10\n700 0 NA\n500 -20 -30\n",
		"Fahrenheit":   "\"Pressure [mb]\",\"Temp [F]\",\"Dew point [F]\"\n1000,68,50\n700,32\n500,-4,-22\n",
	} {
		s, err := ParseSounding([]byte(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		p, _ := s.Over(must(Standard("tropical")))
		// The water at 700 hPa is interpolated.
		for i, want := range [][3]float64{{1000, 293.15, 0.01227}, {700, 273.15, 0.00342}, {500, 253.15, 0.001024}} {
			got := p[i]
			if got.Pressure != want[0] || math.Abs(got.Temperature-want[1]) > 1e-9 ||
				!(math.Abs(got.Fractions[H2O]/want[2]-1) < 0.01) || math.Abs(got.Fractions[CO2]-330e-6) > 1e-12 {
				t.Errorf("%s: level %d is %v, want %v", name, i, got, want)
			}
		}
		if p[3].Pressure != 492 {
			t.Errorf("%s: the model begins at %v", name, p[3])
		}
	}
}

func TestABadLevelGetsItsLineNumber(t *testing.T) {
	for text, want := range map[string]string{
		"p,t,rh\n1000,20,50\n900,1O,50\n":                 `line 3: "1O" is no temperature`,
		"p,t,rh\n1000,20,50\n800,5,50\n900,10,50\n":       "line 4: 900 hPa is out of order",
		"p,t,rh\n1000,20,50\n900,120,50\n":                "line 3: the air has no temperature",
		"p,t,rh\n1000,20,50\n900,5,10,5,50\n":             "line 3: it has 5 values for 3 columns",
		"p,t,td\n1000,20,10\n900,-10,10\n":                "line 3: it holds far more water",
		"p,t\n1000,20\n900,10\n":                          "no level has a mixing ratio",
		"p,t,temp,rh\n1000,20,20,50\n":                    "line 1: two columns hold the temperature",
		"height,t\n0,20\n":                                "no line names",
		strings.Replace(wyoming, "  700.0 ", "700.0 ", 1): "line 9: it has 7 values for 11 columns",
	} {
		if _, err := ParseSounding([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWaterColumnOfARealSounding(t *testing.T) {
	s := must(ParseSounding(sharedFile(t, "sounding-wyoming.txt")))
	p, _ := s.Over(must(Standard("midlatitude_winter")))
	if got := WaterColumn(must(p.Layers(10))); len(s.levels) != 73 || math.Abs(got-1.53) > 0.006 {
		t.Errorf("%d levels and %.3f g/cm2, want 73 and 1.53", len(s.levels), got)
	}
}

func TestAmountsAndCells(t *testing.T) {
	for text, want := range map[string]float64{"co2=2.6e21": 2.6e21, "CO2=1 atm-cm": 2.687e19, "H2O=1g/cm2": 3.343e22} {
		if _, got, err := ParseAmount(text); err != nil || math.Abs(got/want-1) > 1e-3 {
			t.Errorf("%s is %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"CO2=6.3", "SO2=1e20", "CO2", "CO2=-1e20"} {
		if _, _, err := ParseAmount(text); err == nil {
			t.Errorf("%s is taken", text)
		}
	}
	cell := Cell{Amounts: PerGas{CO2: 2.6868e19}, Temperature: 273.15, Length: 4}
	if layer := must(cell.Layer()); math.Abs(layer.fraction(CO2)-0.25) > 1e-4 {
		t.Errorf("one atm-cm is %g of 4 cm", layer.fraction(CO2))
	}
	cell.Length = 0.5
	if _, err := cell.Layer(); err == nil {
		t.Error("one atm-cm fits in half a centimetre")
	}
}

func FuzzParseLines(f *testing.F) {
	f.Add([]byte(waterLine))
	f.Fuzz(func(t *testing.T, data []byte) {
		lines, err := ParseLines(data)
		if err != nil {
			return
		}
		layer := &Layer{Pressure: 500, Temperature: 250, Amounts: PerGas{1, 1, 1, 1, 1, 1}}
		for _, depth := range depthsAt(HITRANRules, layer, lines.all, lines.all[0].wavenumber, 0.01, 64) {
			if math.IsNaN(depth) {
				t.Fatalf("%v has no optical depth", lines.all)
			}
		}
	})
}

func FuzzParseSounding(f *testing.F) {
	f.Add([]byte(wyoming))
	f.Add([]byte("p (hPa);t;rh\n1000;20,5;50\n900;10;40\n"))
	model := must(Standard("tropical"))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := ParseSounding(data)
		if err != nil {
			return
		}
		p, _ := s.Over(model)
		layers, err := p.Layers(1)
		if err != nil || layers[0].validate() != nil {
			t.Fatalf("%v gives %v, %v", s.levels, layers, err)
		}
	})
}
