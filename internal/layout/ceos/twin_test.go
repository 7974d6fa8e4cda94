package ceos_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/ceostest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/product"
)

func open(t *testing.T, path string) *convert.File {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func all[T dataset.Number](t *testing.T, v *dataset.Variable) []T {
	t.Helper()
	values, err := dataset.ReadAll[T](v)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func fields(p product.Product) []*product.Field {
	if m, ok := p.(*product.Map); ok {
		return m.Fields
	}
	return p.(*product.Swath).Fields
}

// twin copies an HDF product's stored numbers and attributes into the description of a volume.
func twin(t *testing.T, hdf product.Product, level string, first int, bits []int) ceostest.Product {
	info, root := hdf.About(), hdf.About().Source
	number := func(name string) float64 { x, _ := root.Attrs.Float(name); return x }
	shape := fields(hdf)[0].Stored.Shape()
	p := ceostest.Product{
		Level: level, Start: info.Start, End: info.End, Orbit: info.Orbit, Lines: shape[0], Pixels: shape[1],
		LinesPerScan: int(number("Lines per Scan")), Percentages: root.Attrs.Floats("Flag Percentages"),
	}
	for i, name := range []string{"Upper Left", "Upper Right", "Lower Left", "Lower Right", "Scene Center"} {
		p.Places[i] = [2]float64{number(name + " Latitude"), number(name + " Longitude")}
	}
	for i, f := range fields(hdf) {
		p.Bands = append(
			p.Bands,
			ceostest.Band{
				Number:    first + i,
				Bits:      bits[i],
				Slope:     f.Encoding.Slope,
				Intercept: f.Encoding.Intercept,
				Words:     all[uint16](t, f.Stored),
			},
		)
	}
	if words := root.Find("l2_flags"); words != nil {
		p.Bands = append(p.Bands, ceostest.Band{Number: first + len(p.Bands), Words: all[uint16](t, words)})
	}
	if level != "3M" {
		return p
	}
	p.Bands[0].Palette = all[uint8](t, root.Find("palette_"+fields(hdf)[0].Name))
	p.Map = &ceostest.Map{
		Parameter:   root.Attrs.Text("Parameter"),
		Units:       root.Attrs.Text("Units"),
		Projection:  root.Attrs.Text("Map Projection"),
		Spacing:     number("Pixel Spacing"),
		Lat1:        number("Reference Latitude"),
		Lat2:        number("Reference Latitude 2"),
		Lon0:        number("Reference Longitude"),
		Logarithmic: root.Attrs.Has("Base"),
	}
	along := all[int32](t, root.Find("pxl"))
	kinds := all[int32](t, root.Find("lat_lon"))
	degrees := all[float64](t, root.Find("lat_lon_v"))
	n := 0
	for edge, count := range all[int32](t, root.Find("nm_mark")) {
		for range count {
			i := int(along[n])
			at := [][2]int{{1, i}, {p.Lines, i}, {i, 1}, {i, p.Pixels}}[edge]
			p.Map.Ticks[edge] = append(
				p.Map.Ticks[edge], ceostest.Tick{Line: at[0], Column: at[1], IsLongitude: kinds[n] == 1, Degrees: degrees[n]},
			)
			n++
		}
	}
	return p
}

// The HDF files were written by the reference library.
func TestSameProductAsHDF(t *testing.T) {
	eight := func(bits int) []int { return slices.Repeat([]int{bits}, 8) }
	for _, c := range []struct {
		path, level string
		first       int
		bits        []int
	}{
		{"level1/L1AVNG", "1A", 1, eight(10)}, {"level1/L1ATIL", "1A", 9, eight(10)},
		{"level1/L1BVNL", "1B", 1, eight(13)}, {"level1/L1BTIL", "1B", 9, eight(13)},
		{"level2/plain/L2OC1G", "2", 13, append(eight(16), 8, 8)},
		{"level2/midnight/L2OC2G", "2", 23, eight(16)}, {"level2/lac-tilted/L2OC2L", "2", 24, eight(16)},
		{"level2/plain/L2VIG", "2", 27, []int{10}}, {"level2/plain/L2STG", "2", 28, []int{10}},
		{"level3/map-lcc/L3MSTR", "3M", 28, []int{8}}, {"level3/map-mercator/L3MOCCR", "3M", 24, []int{8}},
		{"level3/map-ps-south/L3MOCCR", "3M", 24, []int{8}},
	} {
		for _, form := range []string{"BSQ", "one leader", "BIL"} {
			if form == "BIL" && c.level[0] != '1' {
				continue
			}
			t.Run(c.path+" "+form, func(t *testing.T) {
				want := open(t, testenv.Shared(t, "data/octs/"+c.path)).Products[0]
				p := twin(t, want, c.level, c.first, c.bits)
				p.BIL, p.OneLeader = form == "BIL", form == "one leader"
				paths := ceostest.Write(t, t.TempDir(), "", p.Files()...)
				f := open(t, paths[0])
				if len(f.Others) != len(paths)-1 {
					t.Errorf("read %d further files of %d", len(f.Others), len(paths)-1)
				}
				for _, text := range f.Warnings() {
					if !strings.Contains(text, "no positions") && !strings.Contains(text, "has no flags") {
						t.Error("warning:", text)
					}
				}
				compare(t, f.Products[0], want)
			})
		}
	}
}

func compare(t *testing.T, got, want product.Product) {
	describe := func(p product.Product) string {
		i := p.About()
		return fmt.Sprint(
			product.FileName(p), i.Start, i.End, i.Orbit, i.Synthetic, p.Parameters(),
			i.Source.Attrs.Floats("Saturated Pixels"), i.Source.Attrs.Floats("Scene Center Latitude"),
			i.Source.Attrs.Floats("Lower Right Longitude"),
		)
	}
	if describe(got) != describe(want) {
		t.Fatalf("got  %s\nwant %s", describe(got), describe(want))
	}
	for i, g := range fields(got) {
		w := fields(want)[i]
		if g.Encoding != w.Encoding || g.Stored.Type != w.Stored.Type ||
			!slices.Equal(all[uint16](t, g.Stored), all[uint16](t, w.Stored)) ||
			(g.Flags == nil) != (w.Flags == nil) {
			t.Errorf("%s differs: %+v, want %+v", g.Name, g.Encoding, w.Encoding)
		}
	}
	if g, ok := got.(*product.Map); ok {
		w := want.(*product.Map)
		ticks, wantTicks := all[float32](t, g.Source.Find("lat_lon_v")), all[float32](t, w.Source.Find("lat_lon_v"))
		if g.Grid != w.Grid || math.Abs(g.Misfit-w.Misfit) > 1e-3 || !reflect.DeepEqual(g.Palettes, w.Palettes) ||
			!slices.Equal(ticks, wantTicks) {
			t.Errorf("grid %+v, misfit %g; want %+v, %g; or the palettes or ticks differ", g.Grid, g.Misfit, w.Grid, w.Misfit)
		}
		return
	}
	g, w := got.(*product.Swath), want.(*product.Swath)
	if g.Positions != nil || g.Title != w.Title || !slices.Equal(g.Times, w.Times) {
		t.Errorf("%q has positions, or another title or other times", g.Title)
	}
	if w.Flags != nil && w.Suite != "OC1" {
		if !reflect.DeepEqual(g.Flags.Set, w.Flags.Set) || g.Flags.Bits != w.Flags.Bits ||
			len(g.Flags.Percentages) != len(w.Flags.Percentages) ||
			!slices.Equal(all[uint16](t, g.Flags.Stored), all[uint16](t, w.Flags.Stored)) {
			t.Error("the flags differ")
		}
	}
}
