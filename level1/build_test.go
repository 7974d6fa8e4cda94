package level1_test

import (
	"fmt"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/nasdatest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/product"
)

// bands returns a scene of the visible or the thermal bands.
func bands(
	level product.Level, coverage string, first, last int, at func(band, line, pixel int) float32,
) *product.Swath {
	s, format := nasdatest.Scene(level, coverage), "l1b_b%d_data"
	if level == product.Level1A {
		format = "l1a_b%d_data"
	}
	for band := first; band <= last; band++ {
		s.Fields = append(s.Fields, product.NewField(product.Parameter{Name: fmt.Sprintf(format, band)},
			nasdatest.Image(func(line, pixel int) float32 { return at(band, line, pixel) })))
	}
	return s
}

func TestBuiltScenesEqualTheReferenceLibrarys(t *testing.T) {
	for _, name := range []string{"L1AVNG", "L1ATIL", "L1BVNL", "L1BTIL"} {
		t.Run(name, func(t *testing.T) {
			original := testenv.Shared(t, "data/octs/level1/"+name)
			built, _ := nasdatest.Write(t, nasdatest.Open[*product.Swath](t, original))
			nasdatest.SameScene(t, built, original)
		})
	}
}

func TestBuildLevel1A(t *testing.T) {
	counts := func(band, line, pixel int) float32 {
		if line == 0 && pixel < band {
			return 1023
		}
		return float32(50*band + 10*line + pixel)
	}
	for want, s := range map[string]*product.Swath{
		"L1AVNG (8, 20, 50) 134 [1, 2, 3, 4, 5, 6, 7, 8] 999 (10, 17)": bands(product.Level1A, "GAC", 1, 8, counts),
		"L1ATIL (4, 20, 50) 534 [9, 10, 11, 12] 991 (4, 4, 17)":        bands(product.Level1A, "LAC", 9, 12, counts),
		"L1ATIR (4, 20, 50) 534 [9, 10, 11, 12] 991 (4, 4, 17)":        bands(product.Level1A, "RTC", 9, 12, counts),
	} {
		t.Run(want[:6], func(t *testing.T) {
			path, _ := nasdatest.Write(t, s)
			nasdatest.Python(t, `
x = f.select("l1a_data")[:]
print(a["Product Name"], x.shape, x[1, 3, 4], a["Saturated Pixels"],
      a["Non-Saturated Pixels"][0], f.select("lat")[:].shape)`, want, path)
		})
	}
}

func radiance(band, line, pixel int) float32 {
	return float32(band) + 0.1*float32(line) + 0.01*float32(pixel)
}

func TestBuildLevel1BScalesRadiancesShortOfSaturation(t *testing.T) {
	path, _ := nasdatest.Write(t, bands(product.Level1B, "LAC", 1, 8, radiance))
	nasdatest.Python(t, `
x, (line, pixel) = f.select("l1b_b3_data"), np.mgrid[:20, :50]
error = np.abs(x[:] * x.slope + x.intercept - (3 + .1 * line + .01 * pixel)).max()
print(a["Product Name"], x[:].max(), error < .501 * x.slope, sum(a["Saturated Pixels"]))`, "L1BVNL 8190 True 0", path)
}

func TestBuildRefusesWhatLevel1CannotHold(t *testing.T) {
	all := func(x float32) func(int, int, int) float32 { return func(int, int, int) float32 { return x } }
	for reason, s := range map[string]*product.Swath{
		"the value 1024":     bands(product.Level1A, "GAC", 1, 8, all(1024)),
		"the value 1.5":      bands(product.Level1A, "GAC", 1, 8, all(1.5)),
		"the value NaN":      bands(product.Level1A, "GAC", 1, 8, all(nasdatest.NaN)),
		"have no value":      bands(product.Level1B, "LAC", 1, 8, all(nasdatest.NaN)),
		"is LAC, not GAC":    bands(product.Level1B, "GAC", 1, 8, radiance),
		"one of these sets":  bands(product.Level1B, "LAC", 1, 7, radiance),
		`level is "L2", not`: bands(product.Level2, "LAC", 1, 8, radiance),
	} {
		_, err := level1.BuildNASDA(s, product.BuildOptions{})
		nasdatest.Refuses(t, err, reason)
	}
}
