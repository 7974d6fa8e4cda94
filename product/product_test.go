package product_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func TestDecode(t *testing.T) {
	everyByte := make([]uint8, 600) // enough to be worth a table
	everyByte[1], everyByte[2] = 200, 100
	for _, c := range []struct {
		encoding product.Encoding
		stored   dataset.Array
		want     string
	}{
		{
			product.Encoding{Slope: 0.05, Intercept: 265, Bits: 0x3FF},
			dataset.ArrayOf[uint16](0xFC00+100, 0, 1023),
			"[270 265 316.15]",
		},
		{
			product.Encoding{Slope: 0.015, Intercept: -2, Base: 10, HasFill: true},
			dataset.ArrayOf(everyByte...),
			"[NaN 10 0.31622776]",
		},
		{
			product.Encoding{Slope: 2, Fill: -32767, HasFill: true, Valid: &product.Range{Min: -5, Max: 5}},
			dataset.ArrayOf[int16](-32767, -5, 6),
			"[NaN -10 NaN]",
		},
		{
			product.Encoding{Valid: &product.Range{Min: 0.001, Max: 100}},
			dataset.ArrayOf[float32](0.001, 0.0009, 100),
			"[0.001 NaN 100]",
		},
	} {
		got := make([]float32, c.stored.Len())
		c.encoding.Decode(got, c.stored)
		if fmt.Sprint(got[:3]) != c.want {
			t.Errorf("%+v gives %v, want %s", c.encoding, got[:3], c.want)
		}
	}
}

func TestExtentLeavesOutTheWidestGap(t *testing.T) {
	var across, round product.Extent
	for _, lon := range []float64{179, -178, 170.5, math.NaN(), 999} {
		across.Add(lon/10, lon)
	}
	for lon := -179.0; lon < 180; lon += 2 {
		round.Add(80, lon)
	}
	if got, _ := across.Bounds(); got != (product.Bounds{South: -17.8, North: 17.9, West: 170.5, East: -178}) {
		t.Errorf("across the date line: %+v", got)
	}
	if got, _ := round.Bounds(); got.West != -180 || got.East != 180 {
		t.Errorf("round the pole: %+v", got)
	}
}

func TestFileNameIsSafeWhateverTheFileSays(t *testing.T) {
	s := &product.Swath{
		Info: product.Info{
			Platform: "../..",
			Sensor:   "a\x1b/b",
			Level:    product.Level2,
			Suite:    `..\C:`,
			Start:    time.Unix(0, 0),
		},
	}
	if got := product.FileName(s); got != "A_B.19700101T000000.L2.C" {
		t.Errorf("got %q", got)
	}
}

func TestAStandardNameNeedsUnitsThatFitIt(t *testing.T) {
	if p := product.Describe("sst", "", "degrees-C"); p.Units != "degC" || p.StandardName != "sea_surface_temperature" ||
		p.Display.Max != 32 {
		t.Errorf("%+v", p)
	}
	if p := product.Describe("l1b_b9_data", "", "mW cm^-2 sr^-1"); p.StandardName != "" {
		t.Errorf("a radiance over a whole band is %s", p.StandardName)
	}
}

func ExampleField_Read() {
	dims := []dataset.Dim{{Name: "line", Len: 1}, {Name: "pixel", Len: 3}}
	sst := product.Field{
		Parameter: product.Describe("SST", "", "kelvin"),
		Stored:    dataset.New("SST", dims, []uint8{0, 100, 200}),
		Encoding:  product.Encoding{Slope: 0.15, Intercept: 271.15, HasFill: true},
	}
	values := make([]float32, 3)
	err := sst.Read(values, product.Window{Lines: 1, Pixels: 3})
	fmt.Println(sst.LongName, values, err)
	// Output: Sea surface temperature [NaN 286.15 301.15] <nil>
}

func TestStoredPositionsAreBroughtOntoTheGlobe(t *testing.T) {
	const n = 21
	field := func(at int, x float32) *product.Field {
		values := make([]float32, n)
		values[at] = x
		return product.NewField(product.Parameter{}, dataset.New("", []dataset.Dim{{Len: 1}, {Len: n}}, values))
	}
	for stored, want := range map[float32]string{
		90: "90 90", 90.00001: "NaN 90.00001", -180: "NaN -180", 180.5: "NaN -179.5", -999: "NaN NaN",
	} {
		for at := range n {
			var lat, lon [n]float32
			positions := product.StoredPositions(field(at, stored), field(at, stored))
			err := positions(lat[:], lon[:], product.Window{Lines: 1, Pixels: n})
			if got := fmt.Sprint(lat[at], lon[at]); err != nil || got != want {
				t.Errorf("%v in pixel %d gives %s and %v, want %s", stored, at, got, err, want)
			}
		}
	}
}

func TestBoundsOfBinsRightRoundTheGlobe(t *testing.T) {
	grid, _ := binning.NewGrid(360)
	var numbers []uint32
	for bin := grid.RowStart(100); bin <= grid.RowStart(300); bin++ {
		numbers = append(numbers, bin)
	}
	b := &product.Bins{Grid: grid, Number: dataset.New("", []dataset.Dim{{Len: len(numbers)}}, numbers)}
	if got, _, err := b.Bounds(); err != nil ||
		got != (product.Bounds{South: -39.75, North: 60.25, West: -180, East: 180}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
