// Package nasatest makes small synthetic scenes in the netCDF layout of NASA's Level 2.
package nasatest

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

var flagNames = strings.Fields(`ATMFAIL LAND PRODWARN HIGLINT HILT HISATZEN COASTZ SPARE STRAYLIGHT CLDICE COCCOLITH
	TURBIDW HISOLZEN SPARE LOWLW CHLFAIL NAVWARN ABSAER SPARE MAXAERITER MODGLINT CHLWARN ATMWARN SPARE SEAICE NAVFAIL
	FILTER SPARE BOWTIEDEL HIPOL PRODFAIL SPARE`)

// Word returns the flag word that has those flags.
func Word(names ...string) (word int32) {
	for _, name := range names {
		word |= 1 << slices.Index(flagNames, name)
	}
	return word
}

// Scene describes a scene of MODIS whose pixels are 0.01 degrees apart, from 10 N, 30 W to the north and east.
type Scene struct {
	Lines, Pixels int
	Suite         string // OC if empty
	DayNight      string // Day if empty
	Flags         []int32
	Arrays        []*dataset.Variable
}

// Add adds an image, whose values are repeated until they fill it, and returns it.
func Add[T dataset.Number](s *Scene, name, units string, values ...T) *dataset.Variable {
	v := image(s, name, values)
	v.Attrs.SetText("units", units)
	s.Arrays = append(s.Arrays, v)
	return v
}

// Dims returns the dimensions of an image.
func (s *Scene) Dims() []dataset.Dim {
	return []dataset.Dim{{Name: "number_of_lines", Len: s.Lines}, {Name: "pixels_per_line", Len: s.Pixels}}
}

func image[T dataset.Number](s *Scene, name string, values []T) *dataset.Variable {
	all := make([]T, s.Lines*s.Pixels)
	for i := 0; i < len(all) && len(values) > 0; i += len(values) {
		copy(all[i:], values)
	}
	return dataset.New(name, s.Dims(), all)
}

// Dataset returns the scene as its file holds it.
func (s *Scene) Dataset() *dataset.Group {
	const lineMillis = 150
	start := time.Date(2020, 6, 1, 15, 0, 0, 0, time.UTC)
	root := &dataset.Group{}
	for _, attr := range [][2]string{
		{"title", "MODISA Level-2 Data"},
		{"instrument", "MODIS"},
		{"platform", "Aqua"},
		{"product_name", "AQUA_MODIS.20200601T150000.L2." + cmp.Or(s.Suite, "OC") + ".nc"},
		{"day_night_flag", cmp.Or(s.DayNight, "Day")},
		{"time_coverage_start", start.Format(time.RFC3339)},
		{"comment", scene.SyntheticMark},
	} {
		root.Attrs.SetText(attr[0], attr[1])
	}
	var msec []int32
	var lat, lon []float32
	for line := range s.Lines {
		msec = append(msec, int32(15*3600e3+lineMillis*line))
		for pixel := range s.Pixels {
			lat = append(lat, 10+float32(line)/100)
			lon = append(lon, -30+float32(pixel)/100)
		}
	}
	masks := make([]int32, len(flagNames))
	for i := range masks {
		masks[i] = 1 << i
	}
	words := image(s, "l2_flags", s.Flags)
	words.Attrs.Set(dataset.NumberAttr("flag_masks", masks...))
	words.Attrs.SetText("flag_meanings", strings.Join(flagNames, " "))
	root.Groups = []*dataset.Group{
		{Name: "scan_line_attributes", Variables: []*dataset.Variable{dataset.New("msec", s.Dims()[:1], msec)}},
		{Name: "geophysical_data", Variables: append(slices.Clip(s.Arrays), words)},
		{Name: "navigation_data", Variables: []*dataset.Variable{image(s, "latitude", lat), image(s, "longitude", lon)}},
	}
	return root
}

// Swath returns the scene as it is read.
func (s *Scene) Swath(t testing.TB) *product.Swath {
	t.Helper()
	swath, err := level2.Read(s.Dataset(), product.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return swath
}

// Write writes a dataset as netCDF in a temporary folder, and returns its path.
func Write(t testing.TB, root *dataset.Group) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "scene.nc"))
	if err != nil {
		t.Fatal(err)
	}
	if err := cmp.Or(netcdf.Write(t.Context(), file, root, netcdf.WriteOptions{}), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// Values returns all the values of a field.
func Values(t testing.TB, f *product.Field) []float32 {
	t.Helper()
	if f == nil {
		t.Fatal("there is no such field")
	}
	values, err := dataset.ReadAll[float32](f.Values())
	if err != nil {
		t.Fatal(err)
	}
	return values
}
