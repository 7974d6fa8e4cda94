package level3_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/nasdatest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func TestBuiltBinsEqualTheReferenceLibrarys(t *testing.T) {
	for _, name := range []string{"binned-linear/L3BOCD", "binned-log/L3BSTD"} {
		t.Run(name, func(t *testing.T) {
			original := testenv.Shared(t, "data/octs/level3/"+name)
			bins := nasdatest.Open[*product.Bins](t, original)
			built, _ := nasdatest.Write(t, bins)
			nasdatest.Python(t, `
for name in "SEAGrid BinIndex BinList `+strings.Join(product.Names(bins.Fields), " ")+`".split():
    x, y = table(name), table(name, sys.argv[2])
    assert list(x) == list(y) and all(np.array_equal(x[k], y[k]) for k in y), (name, x, y)
for name in ("Product Name", "Title", "Product Type", "Data Sub-type", "Period Start Day", "Period End Day",
             "Start Time", "End Time", "Data Bins", "Percent Data Bins"):
    assert a[name] == b[name], (name, a[name], b[name])
print(sorted(set(b) - set(a)))`, "[]", built, original)
			if got := nasdatest.Open[*product.Bins](t, built).Sums; got != bins.Sums {
				t.Errorf("the sums read back as %v", got)
			}
		})
	}
}

func TestBuiltMapsEqualTheReferenceLibrarys(t *testing.T) {
	for _, name := range []string{
		"binned-map/L3BMOCCD", "binned-map/L3BMSTD", "map-mercator/L3MOCCR", "map-lcc/L3MSTR", "map-ps-south/L3MOCCR",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			original := testenv.Shared(t, "data/octs/level3/"+name)
			built, _ := nasdatest.Write(t, nasdatest.Open[*product.Map](t, original))
			nasdatest.Python(t, `
images = [n for n in g.datasets() if n.split("_")[0] in ("l3bm", "map", "palette")]
for name in images:
    assert np.array_equal(f.select(name)[:], g.select(name)[:]), name
for name in b:
    starts = "Upper Lower Reference Base Slope Intercept Number Westernmost Pixel".split()
    if name.split()[0] in starts or name.endswith("Step"):
        assert np.allclose(a[name], b[name], rtol=1e-5, atol=1e-4), (name, a[name], b[name])
for name in "Product Name", "Title", "Map Projection", "Scaling", "Units":
    assert a[name] == b[name], (name, a[name], b[name])
print(len(images), sorted(set(b) - set(a)), sorted(set(g.datasets()) - set(f.datasets())))`, "2 [] []", built, original)
		})
	}
}

func syntheticInfo(level product.Level) product.Info {
	start := time.Date(1997, 4, 10, 1, 0, 0, 0, time.UTC)
	return product.Info{
		Sensor:    "OCTS",
		Coverage:  "LAC",
		Level:     level,
		Synthetic: true,
		Start:     start,
		End:       start.Add(time.Minute),
	}
}

func list[T dataset.Number](values ...T) *dataset.Variable {
	return dataset.New("", []dataset.Dim{{Name: "bin", Len: len(values)}}, values)
}

// threeBins has the grid's first and last bin, and counts on both sides of 16 bits.
func threeBins() *product.Bins {
	grid, _ := binning.NewGrid(binning.DefaultRows)
	return &product.Bins{
		Info:    syntheticInfo(product.Level3Binned),
		Grid:    grid,
		Sums:    binning.Linear,
		Number:  list[uint32](1, 2, 5_940_422),
		NObs:    list[int32](4, 32767, 40000),
		NScenes: list[int32](1, 1, 1),
		Weights: list(2, 181.0166, 200),
		Fields: []*product.BinField{
			{
				Parameter:  product.Describe("chlor_a", "", ""),
				Sum:        list(1, 181.0166, 400),
				SumSquared: list(0.5, 181.0166, 800),
			},
		},
	}
}

func TestBuildBinsIndexesRowsAndCapsCounts(t *testing.T) {
	path, warnings := nasdatest.Write(t, threeBins())
	if !strings.Contains(warnings, "nobs is capped at 32767 in 1 of 3 bins") {
		t.Errorf("it warns: %s", warnings)
	}
	nasdatest.Python(t, `
index, side = table("BinIndex"), open(sys.argv[1] + ".x02", "rb").read()
print(table("BinList")["nobs"].tolist(), index["begin"][[0, 1, -1]].tolist(),
      index["extent"][[0, 1, -1]].tolist(), table("chlor_a")["chlor_a_sum"][2])
print(a["Data Bins"], len(side), side[:16])`, `[4.0, 32767.0, 32767.0] [1.0, 0.0, 5940422.0] [2.0, 0.0, 1.0] 400.0
3 536 b'L3BOCD\x00SYNTHETIC'`, path)
}

func TestBuildRefusesBinsThatTheLayoutsCannotHold(t *testing.T) {
	both := map[string]func(*product.Bins){
		"must ascend":     func(b *product.Bins) { b.Number = list[uint32](2, 1, 3) },
		"at most 5940422": func(b *product.Bins) { b.Number = list[uint32](1, 2, 5_940_423) },
		"for 3 bins":      func(b *product.Bins) { b.Weights = list(1.0) },
		"option Sums":     func(b *product.Bins) { b.Sums = 0 },
		"needs the times": func(b *product.Bins) { b.Start = time.Time{} },
	}
	onlyNASDA := map[string]func(*product.Bins){
		"they are of CZCS":  func(b *product.Bins) { b.Sensor = "CZCS" },
		"on one of 4320":    func(b *product.Bins) { b.Grid, _ = binning.NewGrid(4320) },
		"no place for poc":  func(b *product.Bins) { b.Fields[0].Name = "poc" },
		"parameter twice":   func(b *product.Bins) { b.Fields = slices.Repeat(b.Fields, 2) },
		`this one in "g/l"`: func(b *product.Bins) { b.Fields[0].Units = "g/l" },
	}
	for i, faults := range []map[string]func(*product.Bins){both, onlyNASDA} {
		for reason, spoil := range faults {
			b := threeBins()
			spoil(b)
			_, err := level3.BuildNASDABins(b, product.BuildOptions{})
			nasdatest.Refuses(t, err, reason)
			_, err = level3.BuildNASABins(b, product.BuildOptions{})
			if i == 0 {
				nasdatest.Refuses(t, err, reason)
			}
		}
	}
}

func smallMap(name string, at func(line, pixel int) float32) *product.Map {
	return &product.Map{
		Info:   syntheticInfo(product.Level3Mapped),
		Fields: []*product.Field{nasdatest.Field(name, at)},
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Kind: mapproj.Mercator, Ellipsoid: mapproj.WGS84, Lon0: 140},
			Cols:       nasdatest.Pixels, Rows: nasdatest.Lines, Y0: 4e6, DX: 10e3, DY: 10e3,
		},
	}
}

func TestBuildMapWidensItsScalingToReachEveryValue(t *testing.T) {
	path, warnings := nasdatest.Write(t, smallMap("chlor_a", func(_, pixel int) float32 {
		return [...]float32{nasdatest.NaN, 0, 0.001, 1, 200}[pixel%5]
	}))
	if !strings.Contains(warnings, "200 cells of chlor_a are not above 0") {
		t.Errorf("it warns: %s", warnings)
	}
	nasdatest.Python(t, `
x = f.select("map_chlor_a")[:][0, :5]
values = a["Base"] ** (a["Slope"] * x[2:] + a["Intercept"])
print(x[[0, 1, 2, 4]], np.allclose(values, [.001, 1, 200], rtol=.025, atol=0))`, "[  0   1   1 255] True", path)
}

func TestBuildRefusesMapsThatTheLayoutCannotHold(t *testing.T) {
	for reason, spoil := range map[string]func(*product.Map){
		"square cells":      func(m *product.Map) { m.Grid.DY *= 2 },
		"one of these sets": func(m *product.Map) { m.Fields[0].Name = "poc" },
		"not on that grid": func(m *product.Map) {
			m.Grid.Kind, m.Grid.X0, m.Grid.Y0, m.Grid.DX, m.Grid.DY = mapproj.Equirectangular, 140, 30, 0.1, 0.1
		},
	} {
		m := smallMap("SST", func(int, int) float32 { return 290 })
		spoil(m)
		_, err := level3.BuildNASDAMap(m, product.BuildOptions{})
		nasdatest.Refuses(t, err, reason)
	}
}
