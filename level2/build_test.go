package level2_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/nasdatest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

func TestBuiltScenesEqualTheReferenceLibrarys(t *testing.T) {
	for _, name := range []string{
		"plain/L2OC1G", "plain/L2OC2G", "plain/L2VIG", "plain/L2STG", "lac-tilted/L2OC2L", "date-line/L2STG",
		"polar/L2OC2G", "midnight/L2OC2G",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			original := testenv.Shared(t, "data/octs/level2/"+name)
			s := nasdatest.Open[*product.Swath](t, original)
			if s.Flags == nil {
				s.Flags = nasdatest.Open[*product.Swath](t, strings.Replace(original, "OC1", "OC2", 1)).Flags
			}
			built, _ := nasdatest.Write(t, s)
			nasdatest.SameScene(t, built, original)
		})
	}
}

func slope(line, pixel int) float32 { return 0.05 + 0.3*float32(line) + 0.01*float32(pixel) }

func oceanColour() *product.Swath {
	return nasdatest.Scene(
		product.Level2, "GAC", nasdatest.Field("K_490", slope), nasdatest.Field("chlor_a", slope),
		nasdatest.Field("CZCS_pigment", slope),
	)
}

func TestBuildDerivesTheAttributesAndMovesFlagsToTheirBits(t *testing.T) {
	s := oceanColour()
	s.Flags = &product.FlagField{
		Set: flags.NASA([]string{"LAND1", "CLDICE1"}),
		Stored: nasdatest.Image(func(line, pixel int) (word uint8) {
			if pixel < 5 {
				word |= 1
			}
			if line < 5 {
				word |= 2
			}
			return word
		}),
	}
	path, warnings := nasdatest.Write(t, s)
	if warnings != "" {
		t.Errorf("it warns: %s", warnings)
	}
	nasdatest.Python(t, `
x, (line, pixel) = f.select("chlor_a"), np.mgrid[:20, :50]
print(np.abs(x[:] * x.slope + x.intercept - (.05 + .3 * line + .01 * pixel)).max() < .51 * x.slope, x.slope < 1e-4)
print(hex(f.select("l2_flags")[:][0, 0]), {i: p for i, p in enumerate(a["Flag Percentages"]) if p})
print([round(a[c + " " + k], 3) for c in ("Upper Left", "Lower Right") for k in ("Latitude", "Longitude")])
print(a["Start Time"], a["End Time"], a["End Day"], f.select("msec")[:][1], a["Processing Control"][:9])`, `True True
0x202 {6: 25.0, 14: 10.0}
[10.0, 179.5, 9.761, -179.558]
19970410 23:59:59.500 19970411 00:00:07.645 101 405 SYNTHETIC`, path)
}

func TestBuildFlagsPixelsWithoutAValue(t *testing.T) {
	path, warnings := nasdatest.Write(
		t,
		nasdatest.Scene(product.Level2, "LAC", nasdatest.Field("SST", func(line, pixel int) float32 {
			if line == 7 {
				return nasdatest.NaN
			}
			return 280 + slope(line, pixel)
		})),
	)
	if !strings.Contains(warnings, "50 pixels have no value") {
		t.Errorf("it warns: %s", warnings)
	}
	nasdatest.Python(t, `
x = f.select("SST")
print(a["Product Name"], hex(x[:][7, 0]), a["Flag Percentages"][0],
      round(x[:][10, 5] * x.slope + x.intercept, 2))`, "L2STL 0x8000 5.0 283.1", path)
}

func TestBuildMarksAScanWithoutATime(t *testing.T) {
	s := oceanColour()
	s.Times[6], s.Times[7] = time.Time{}, time.Time{}
	path, _ := nasdatest.Write(t, s)
	nasdatest.Python(t, `print(a["Missing Frames"], f.select("miss_qual")[:].nonzero()[0])`, "1 [3]", path)
	if read := nasdatest.Open[*product.Swath](t, path); !read.Times[6].IsZero() || !read.Times[8].Equal(s.Times[8]) {
		t.Errorf("the times read back as %v", read.Times)
	}
}

func TestBuildRefusesWhatLevel2CannotHold(t *testing.T) {
	for reason, spoil := range map[string]func(*product.Swath){
		"they are of MODIS":   func(s *product.Swath) { s.Sensor = "MODIS" },
		"GAC, LAC or RTC":     func(s *product.Swath) { s.Coverage = "" },
		"need positions":      func(s *product.Swath) { s.Positions = nil },
		"needs the times":     func(s *product.Swath) { clear(s.Times) },
		"times for 19 lines":  func(s *product.Swath) { s.Times = s.Times[1:] },
		"not within its scan": func(s *product.Swath) { s.Times[5] = s.Times[5].Add(time.Minute) },
		"one of these sets":   func(s *product.Swath) { s.Fields = s.Fields[1:] },
		`this one in "km"`:    func(s *product.Swath) { s.Fields[0].Units = "km" },
		"infinite values": func(s *product.Swath) {
			s.Fields[0].Stored = nasdatest.Image(func(int, int) float64 { return math.Inf(1) })
		},
		"HIGLINT is not among": func(s *product.Swath) {
			s.Flags = &product.FlagField{Set: flags.NASA([]string{"HIGLINT"}), Stored: s.Fields[0].Stored.As(dataset.Uint16)}
		},
		"tie points cannot give": func(s *product.Swath) {
			rough := nasdatest.Field("", func(_, pixel int) float32 { return float32(pixel % 2) })
			s.Positions = product.StoredPositions(rough, s.Fields[0])
		},
	} {
		s := oceanColour()
		spoil(s)
		_, err := level2.BuildNASDA(s, product.BuildOptions{})
		nasdatest.Refuses(t, err, reason)
	}
}
