package czcs_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/internal/dev/tapetest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func open(t testing.TB, path string) *product.Swath {
	t.Helper()
	f, err := convert.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f.Products[0].(*product.Swath)
}

// The real scene is of the North Pacific gyre.
func TestRealScene(t *testing.T) {
	s := derive(
		t, open(t, testenv.Shared(t, "data/real/nasa-hdf4/tiny_CZCS")), czcs.Options{Epsilons: &czcs.Epsilons{1, 1, 1}},
	)
	for i := range s.Lines * s.Pixels {
		pigment, flagged := tapetest.Value(t, s.Field("pigment"), i/s.Pixels, i%s.Pixels), tapetest.Flags(
			t, s, i/s.Pixels, i%s.Pixels,
		)
		if !(pigment > 0.02 && pigment < 0.6) || flagged != "" {
			t.Errorf("pixel %d has a pigment of %g and the flags %q", i, pigment, flagged)
		}
	}
}

// level1A writes a synthetic scene in NASA's layout, with an orbit and 77 tie
// points to a line in place of angles. It returns the file and its truth.
func level1A(t testing.TB, lines, pixels int) (string, func(line, pixel int) place) {
	t.Helper()
	const ties, startMsec = 77, 12 * 3600 * 1000
	start, water := time.Date(1980, time.January, 3, 12, 0, 0, 0, time.UTC), ocean(lines, pixels)
	position := func(line, pixel int) (lat, lon float64) {
		return 30 + 0.007*float64(line), 16*float64(pixel)/float64(pixels) - 8
	}
	var msec, columns []int32
	var orbitKm, lats, lons []float32
	var suns, satellites [][3]float64
	for i := range ties {
		columns = append(columns, int32(1+i*(pixels-1)/(ties-1)))
	}
	for line := range lines {
		lat, _ := position(line, 0)
		at := mapproj.WGS84.EarthFixed(lat-3, 0, 955e3) // with the scanner tilted forward
		suns, satellites = append(suns, mapproj.SunDirection(start.Add(time.Duration(line)*time.Second/8))), append(
			satellites, at,
		)
		msec, orbitKm = append(msec, int32(startMsec+125*line)), append(
			orbitKm, float32(at[0]/1e3), float32(at[1]/1e3), float32(at[2]/1e3),
		)
		for _, column := range columns {
			lat, lon := position(line, int(column)-1)
			lats, lons = append(lats, float32(lat)), append(lons, float32(lon))
		}
	}
	truth := func(line, pixel int) place {
		p := water(line, pixel)
		lat, lon := position(line, pixel)
		p.sun[0], p.sun[1] = mapproj.LookAngles(lat, lon, suns[line])
		p.view[0], p.view[1] = mapproj.WGS84.LookAnglesTo(lat, lon, satellites[line])
		return p
	}
	line, tie := dataset.Dim{Name: "scans", Len: lines}, dataset.Dim{Name: "ties", Len: ties}
	root := &dataset.Group{
		Attrs: dataset.Attrs{
			dataset.TextAttr("Title", "CZCS Level-1A Data"),
			dataset.TextAttr("Processing Control", "synthetic"),
			dataset.NumberAttr[int32]("Orbit Number", orbit),
			dataset.NumberAttr[int32]("Scene Gain", 1),
			dataset.NumberAttr[int16]("Start Year", 1980),
			dataset.NumberAttr[int16]("Start Day", 3),
			dataset.NumberAttr[int32]("Start Millisec", startMsec),
			dataset.NumberAttr("Number of Scan Lines", int32(lines)),
			dataset.NumberAttr("Pixels per Scan Line", int32(pixels)),
		},
		Variables: append(
			bandCounts(line, pixels, truth), dataset.New("msec", []dataset.Dim{line}, msec),
			dataset.New("orb_vec", []dataset.Dim{line, {Name: "xyz", Len: 3}}, orbitKm),
			dataset.New("cntl_pt_cols", []dataset.Dim{tie}, columns), dataset.New("latitude", []dataset.Dim{line, tie}, lats),
			dataset.New("longitude", []dataset.Dim{line, tie}, lons),
		),
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "scene"))
	if err == nil {
		defer file.Close()
		err = hdfmap.Write(t.Context(), file, root, hdfmap.WriteOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Name(), truth
}

func bandCounts(line dataset.Dim, pixels int, truth func(line, pixel int) place) []*dataset.Variable {
	n := line.Len * pixels
	counts := make([]uint8, 6*n)
	for i := range n {
		p := truth(i/pixels, i%pixels)
		for band, radiance := range p.radiances(4) {
			counts[band*n+i] = uint8(min(math.Round(count(radiance, band, 1, 4)), 255))
		}
		if p.cloud {
			counts[4*n+i] = 200
		}
	}
	var bands []*dataset.Variable
	for band := range 6 {
		bands = append(
			bands,
			dataset.New(fmt.Sprint("band", band+1), []dataset.Dim{line, {Name: "pixels", Len: pixels}}, counts[band*n:][:n]),
		)
	}
	return bands
}

func TestLevel1AFile(t *testing.T) {
	path, truth := level1A(t, 60, 153)
	converted := path + ".nc"
	if err := convert.Write(t.Context(), converted, convert.WriteOptions{}, open(t, path)); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{path, converted} {
		s := derive(t, open(t, path), czcs.Options{})
		var sum, n float64
		for line := 0; line < 48; line += 3 {
			for pixel := range s.Pixels {
				sum, n = sum+tapetest.Value(t, s.Field("pigment"), line, pixel)/truth(line, pixel).pigment, n+1
			}
		}
		near(t, "pigment over the truth in clear water", sum/n, 1, 0.1)
		if got := tapetest.Flags(t, s, 59, 152); got != "LANDCLOUD" || !s.Synthetic {
			t.Errorf("%s: the cloud is flagged %q", path, got)
		}
	}
}

// BenchmarkDerive takes a full Level-1A file, nearly all sea. The time includes
// reading it and working out its positions and angles.
func BenchmarkDerive(b *testing.B) {
	path, _ := level1A(b, 970, 1968)
	for _, algorithm := range []czcs.Algorithm{2, 4} {
		b.Run(fmt.Sprint("algorithm", algorithm), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				derive(b, open(b, path), czcs.Options{Algorithm: algorithm})
			}
		})
	}
}
