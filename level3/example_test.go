package level3_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/level3"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

func ExampleReadBins() {
	f, err := hdfmap.Open("../testdata/synthetic/L3BOCD")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	bins, err := level3.ReadBins(f.Root, product.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	lat, lon, mean := make([]float64, 1), make([]float64, 1), make([]float32, 1)
	fmt.Println(bins.Centres(lat, lon, 0), dataset.Read(mean, bins.Mean(bins.Fields[0]), dataset.Span(0, 1)))
	fmt.Printf(
		"the first of %d bins has %s %.3f at %.2f, %.2f\n", bins.Len(), bins.Fields[0].Name, mean[0], lat[0], lon[0],
	)
	// Output:
	// <nil> <nil>
	// the first of 139 bins has chlor_a 0.095 at 8.62, -175.41
}

func ExampleReadMap() {
	f, err := hdfmap.Open("../testdata/synthetic/L3MOCCR")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	m, err := level3.ReadMap(f.Root, product.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	value := make([]float32, 1)
	err = m.Field("chlor_a").Read(value, product.Window{Line: 15, Pixel: 20, Lines: 1, Pixels: 1})
	lat, lon := m.Grid.Centre(15, 20)
	fmt.Printf("%v: %.3f at %.2f, %.2f %v\n", m.Grid.Kind, value[0], lat, lon, err)
	// Output:
	// mercator: 0.285 at 35.00, 143.00 <nil>
}

func ExampleBuildNASDABins() {
	// One synthetic scene gave one bin 4 pixels of 290 K. Package composite makes bins from swaths.
	grid, err := binning.NewGrid(binning.DefaultRows)
	if err != nil {
		log.Fatal(err)
	}
	bin, _ := grid.Bin(35, 142)
	one := func(x float64) *dataset.Variable {
		return dataset.New("", []dataset.Dim{{Name: "bin", Len: 1}}, []float64{x})
	}
	start := time.Date(1997, 4, 10, 1, 30, 0, 0, time.UTC)
	bins := &product.Bins{
		Info:    product.Info{Sensor: "OCTS", Level: product.Level3Binned, Start: start, End: start, Synthetic: true},
		Grid:    grid,
		Sums:    binning.Linear,
		Number:  one(float64(bin)),
		NObs:    one(4),
		NScenes: one(1),
		Weights: one(2),
		Fields: []*product.BinField{
			{Parameter: product.Describe("SST", "", "kelvin"), Sum: one(2 * 290), SumSquared: one(2 * 290 * 290)},
		},
	}
	root, err := level3.BuildNASDABins(bins, product.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(root.Attrs.Text("Product Name"), root.FindTable("BinIndex").Column("begin").Len(), "rows")

	// convert.Write builds too, and sees to the external files.
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	fmt.Println(
		convert.Write(context.Background(), filepath.Join(dir, "L3BSTD"), convert.WriteOptions{Format: "hdf4"}, bins),
	)
	fmt.Println(os.ReadDir(dir))
	// Output:
	// L3BSTD 2160 rows
	// <nil>
	// [- L3BSTD - L3BSTD.x00] <nil>
}

func ExampleBuildNASDAMap() {
	const rows, cols = 30, 40
	values := make([]float32, rows*cols)
	for i := range values {
		values[i] = 0.1 * float32(1+i%cols)
	}
	start := time.Date(1997, 4, 10, 1, 30, 0, 0, time.UTC)
	m := &product.Map{
		Info: product.Info{
			Sensor:    "OCTS",
			Level:     product.Level3Mapped,
			Coverage:  "LAC",
			Start:     start,
			End:       start,
			Synthetic: true,
		},
		Grid: mapproj.Grid{
			Projection: mapproj.Projection{Kind: mapproj.Mercator, Ellipsoid: mapproj.WGS84, Lon0: 140},
			Cols:       cols, Rows: rows, X0: 50e3, Y0: 4200e3, DX: 10e3, DY: 10e3,
		},
		Fields: []*product.Field{product.NewField(product.Describe("chlor_a", "", ""),
			dataset.New("chlor_a", []dataset.Dim{{Name: "y", Len: rows}, {Name: "x", Len: cols}}, values))},
	}
	root, err := level3.BuildNASDAMap(m, product.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(root.Attrs.Text("Product Name"), root.Attrs.Text("Scaling"))
	fmt.Println(dataset.ReadAll[float32](root.Find("lat_lon_v"))) // the tick marks

	out, err := os.CreateTemp("", "L3MOCCL")
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(out.Name())
	fmt.Println(hdfmap.Write(context.Background(), out, root, hdfmap.WriteOptions{}), out.Close())
	// Output:
	// L3MOCCL logarithmic
	// [141 142 143 141 142 143 35 34.5 34 33.5 35 34.5 34 33.5] <nil>
	// <nil> <nil>
}
