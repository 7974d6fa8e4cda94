package cf

import (
	"fmt"
	"math"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// FuzzInterpret builds a grid from any axes, and checks that a map of it has each value at its own position.
func FuzzInterpret(f *testing.F) {
	f.Add([]byte{10, 20, 30}, []byte{0, 60, 120, 180}, []byte{0, 31, 59}, "days since 1997-01-01", "degrees_east", true)
	f.Add([]byte{90}, []byte{170, 175, 0, 5}, []byte{7}, "months since 1960-1-1", "degree_E", false)
	f.Add([]byte{7, 3, 1}, []byte{9, 4}, []byte{}, "", "km", false)
	f.Fuzz(func(t *testing.T, lats, lons, times []byte, timeUnits, lonUnits string, transposed bool) {
		if len(lats) > 20 || len(lons) > 20 || len(times) > 5 {
			return
		}
		axis := func(name, units string, values []byte, scale, offset float64) *dataset.Variable {
			v := dataset.New(name, []dataset.Dim{{Name: name, Len: len(values)}}, values)
			v.Attrs = append(texts("units", units), dataset.NumberAttr("scale_factor", scale))
			v.Attrs.Set(dataset.NumberAttr("add_offset", offset))
			return v
		}
		lat, lon := axis("lat", "degrees_north", lats, 1, -90), axis("lon", lonUnits, lons, 2, 0)
		clock := axis("time", timeUnits, times, 1, 0)
		dims := []dataset.Dim{clock.Dims[0], lat.Dims[0], lon.Dims[0]}
		rowAxis, colAxis := 1, 2
		if transposed {
			dims[1], dims[2] = dims[2], dims[1]
			rowAxis, colAxis = 2, 1
		}
		values := make([]float32, len(times)*len(lats)*len(lons))
		for i := range values {
			at := [3]int{0, i / dims[2].Len % dims[1].Len, i % dims[2].Len}
			values[i] = 1000*float32(lats[at[rowAxis]]) + float32(2*int(lons[at[colAxis]])%360)
		}
		root := &dataset.Group{Variables: []*dataset.Variable{lat, lon, clock, dataset.New("v", dims, values)}}
		m, ok := Interpret(&product.Container{Info: product.Info{Source: root}})[0].(*product.Map)
		if !ok {
			return
		}
		got, err := dataset.ReadAll[float64](m.Fields[0].Values())
		if err != nil {
			t.Fatal(err)
		}
		for i, value := range got {
			y, x := m.Grid.Centre(i/m.Grid.Cols, i%m.Grid.Cols)
			offLat := y + 90 - math.Floor(value/1000)
			offLon := math.Remainder(x-math.Mod(value, 1000), 360)
			if !(math.Abs(offLat) <= m.Grid.DY/50 && math.Abs(offLon) <= m.Grid.DX/50) {
				t.Fatalf("the value %g lies at %g, %g", value, y, x)
			}
		}
	})
}

func TestManyInputsAreCountedAndDigested(t *testing.T) {
	few := inputAttrs([]string{"/a/1997/101/L2OC2G", "/a/1997/100/L2OC2G", "/a/1997/x.zarr", "/a/1997/x.zarr/v/c.0"})
	if got := few.Text("input_files"); got != "100/L2OC2G, 101/L2OC2G, x.zarr" {
		t.Errorf("the inputs are %q", got)
	}
	var paths []string
	for i := range 101 {
		paths = append(paths, fmt.Sprintf("/a/%03d", i))
	}
	many := inputAttrs(paths)
	// seq -f %03g 0 100 | sha256sum
	const digest = "0cbb7dc792f5253da20d920ed37e79b64e4f00bc0e63edcdea21fdd4a991c407"
	if n, _ := many.Int("input_file_count"); n != 101 || many.Text("input_files_sha256") != digest {
		t.Errorf("%d inputs have the digest %q", n, many.Text("input_files_sha256"))
	}
}
