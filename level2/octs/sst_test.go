package octs

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// glow is a made-up law for the radiance of a thermal band.
func glow(band int, kelvin float64) float64 { return float64(band) / 10 * math.Pow(kelvin/290, 4.5) }

// thermalScene returns a synthetic scene with its table, given the temperatures of bands 10 to 12.
func thermalScene(
	w product.Window, at func(line, pixel int) sample, kelvin func(line, pixel int) [3]float64,
) *product.Swath {
	s := synthetic(w, at)
	for i := range 3 {
		s.Fields = append(s.Fields, image(nasdaName(10+i), thermalUnits, w, func(line, pixel int) float64 {
			return glow(10+i, kelvin(line, pixel)[i])
		}))
	}
	s.Source = &dataset.Group{Variables: thermalTable()}
	return s
}

func thermalTable() []*dataset.Variable {
	const rows = 1300
	temp, rad := make([]float64, rows), make([]float64, 4*rows)
	for i := range rad {
		temp[i%rows] = 200 + float64(i%rows)/10
		rad[i] = glow(9+i/rows, temp[i%rows])
	}
	dims := []dataset.Dim{{Name: "bands", Len: 4}, {Name: "rdatas", Len: rows}}
	return []*dataset.Variable{dataset.New("temp", dims[1:], temp), dataset.New("rad", dims, rad)}
}

func TestSSTAcrossStripsAndAroundClouds(t *testing.T) {
	w := product.Window{Lines: 230, Pixels: 31}
	cloudy := func(line, pixel int) bool { return line >= 95 && line < 99 && pixel >= 8 && pixel < 12 }
	kelvin := func(line, pixel int) [3]float64 {
		if cloudy(line, pixel) {
			return [3]float64{250, 250, 247}
		}
		band11 := 290 + float64(line)/50
		return [3]float64{band11 - 2, band11, band11 - 1 - float64((line*line+7*pixel)%11)/10}
	}
	view := func(_, pixel int) sample { return sample{geometry: geometry{viewZenith: 1.5 * float64(pixel)}} }
	s := must(SST(t.Context(), thermalScene(w, view, kelvin), nil))
	sst, band12, flagged := values(s, "SST"), values(s, "BT_12000"), flagsOf(s)
	for i, got := range sst {
		line, pixel := i/w.Pixels, i%w.Pixels
		own := kelvin(line, pixel)
		if math.Abs(band12[i]-own[2]) > 0.001 {
			t.Fatalf("line %d, pixel %d: band 12 is at %g K, want %g", line, pixel, band12[i], own[2])
		}
		if cloudy(line, pixel) {
			if flagged[i] != "IRCLOUD1" || !math.IsNaN(got) {
				t.Fatalf("line %d, pixel %d: a cloud has %g K and the flags %q", line, pixel, got, flagged[i])
			}
			continue
		}
		var sum, n float64
		for l := max(line-10, 0); l < min(line+10, w.Lines); l++ {
			for p := max(pixel-10, 0); p < min(pixel+10, w.Pixels); p++ {
				if !cloudy(l, p) {
					sum += kelvin(l, p)[1] - kelvin(l, p)[2]
					n++
				}
			}
		}
		d, m := sum/n, 1/math.Cos(1.5*float64(pixel)*math.Pi/180)
		want := -29.760851 + 1.1126003*own[1] + 4.2436047*d - 0.6637208*2 + (m-1)*(0.6855296*d-0.3704848*2)
		if !(math.Abs(got-want) < 0.001) || flagged[i] != "" {
			t.Fatalf("line %d, pixel %d: got %g K and the flags %q, want %g", line, pixel, got, flagged[i], want)
		}
	}
}

func TestFlagsOfSST(t *testing.T) {
	sea := [3]float64{293, 295, 294}
	for _, c := range []struct {
		around, kelvin [3]float64
		sample
		flags string
		want  float64
	}{
		{sea, sea, sample{}, "", 301.37},
		{sea, sea, sample{geometry: geometry{viewZenith: 61}}, "EMIANG1", 301.31},
		{sea, [3]float64{308, 310, 306}, sample{onLand: true}, "LAND1", math.NaN()},
		{sea, [3]float64{291, 293, 292}, sample{}, "IRCLOUD1", math.NaN()},
		{sea, [3]float64{293, 295, 290}, sample{}, "IRCLOUD1", math.NaN()},
		{sea, [3]float64{340, 295, 294}, sample{}, "INCPLTSET1", math.NaN()},
		{[3]float64{265, 267, 266}, [3]float64{265, 267, 266}, sample{}, "IRCLOUD1", math.NaN()},
		{[3]float64{303, 305, 304}, [3]float64{303, 305, 304}, sample{}, "SSTQC1", math.NaN()},
	} {
		scene := thermalScene(product.Window{Lines: 1, Pixels: 2},
			func(_, pixel int) sample { return []sample{c.sample, {}}[pixel] },
			func(_, pixel int) [3]float64 { return [][3]float64{c.kelvin, c.around}[pixel] })
		s := must(SST(t.Context(), scene, nil))
		got, flagged := values(s, "SST"), flagsOf(s)
		if flagged[0] != c.flags || math.IsNaN(got[0]) != math.IsNaN(c.want) || math.Abs(got[0]-c.want) > 0.005 {
			t.Errorf("%v: got %g K and the flags %q", c, got[0], flagged[0])
		}
		if c.around == sea && !(math.Abs(got[1]-301.37) < 0.005) {
			t.Errorf("%v: the neighbour has %g K and the flags %q", c, got[1], flagged[1])
		}
	}
}

func TestSSTNeedsASoundTable(t *testing.T) {
	s := thermalScene(product.Window{Lines: 1, Pixels: 1},
		func(int, int) sample { return sample{} }, func(int, int) [3]float64 { return [3]float64{293, 295, 294} })
	rad := s.Source.Variables[1]
	s.Source.Variables[1] = dataset.New("rad", rad.Dims, slices.Repeat([]float32{0}, rad.Len()))
	if err := CheckSST(s); !errors.Is(err, dataset.ErrDamaged) {
		t.Errorf("a table of zeros gives %v", err)
	}
	s.Source.Variables = nil
	if _, err := SST(t.Context(), s, nil); !errors.Is(err, ErrNoTemperatureTable) {
		t.Errorf("no table gives %v", err)
	}
}
