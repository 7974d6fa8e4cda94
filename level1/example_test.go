package level1_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/level1"
	"github.com/octsconv/octsconv/product"
)

func ExampleRead() {
	f, err := hdfmap.Open("../testdata/synthetic/L1BTIL")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	s, err := level1.Read(f.Root, product.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	band, radiance := s.Field("l1b_b11_data"), make([]float32, 2)
	err = band.Read(radiance, product.Window{Line: 5, Pixel: 30, Lines: 1, Pixels: 2})
	fmt.Println(s.Level, s.Lines, s.Pixels, product.Names(s.Fields))
	fmt.Printf("%.3f %s %v\n", radiance, band.Units, err)
	// Output:
	// L1B 20 60 [l1b_b9_data l1b_b10_data l1b_b11_data l1b_b12_data]
	// [2.386 2.394] mW cm^-2 sr^-1 <nil>
}

// oneScan returns a synthetic LAC scene of 10 lines of 100 pixels, without its
// bands, and a function that makes an image of that size.
func oneScan(level product.Level) (*product.Swath, func(at func(line, pixel int) float32) *dataset.Variable) {
	const lines, pixels = 10, 100
	image := func(at func(line, pixel int) float32) *dataset.Variable {
		values := make([]float32, lines*pixels)
		for i := range values {
			values[i] = at(i/pixels, i%pixels)
		}
		return dataset.New("", []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}, values)
	}
	lat := image(func(line, _ int) float32 { return 35 - 0.006*float32(line) })
	lon := image(func(_, pixel int) float32 { return 142 + 0.008*float32(pixel) })
	return &product.Swath{
		Info:  product.Info{Sensor: "OCTS", Level: level, Coverage: "LAC", Synthetic: true},
		Lines: lines, Pixels: pixels,
		Times:     slices.Repeat([]time.Time{time.Date(1997, 4, 10, 1, 30, 0, 0, time.UTC)}, lines),
		Positions: product.StoredPositions(&product.Field{Stored: lat}, &product.Field{Stored: lon}),
	}, image
}

// Level 1A holds counts. Those of 1023 are counted as saturated.
func ExampleBuildNASDA_level1A() {
	s, image := oneScan(product.Level1A)
	for band := 9; band <= 12; band++ {
		counts := image(func(_, pixel int) float32 { return float32(min(pixel*band, 1023)) })
		s.Fields = append(s.Fields, product.NewField(product.Parameter{Name: fmt.Sprintf("l1a_b%d_data", band)}, counts))
	}
	root, err := level1.BuildNASDA(s, product.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(root.Attrs.Text("Product Name"), root.Find("l1a_data").Shape(), root.Attrs.Floats("Saturated Pixels"))

	out, err := os.CreateTemp("", "L1ATIL")
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(out.Name())
	fmt.Println(hdfmap.Write(context.Background(), out, root, hdfmap.WriteOptions{}), out.Close())
	// Output:
	// L1ATIL [4 10 100] [0 0 70 140]
	// <nil> <nil>
}

// Level 1B holds radiances, which are scaled to 13 bits. [convert.Write] builds and writes in one call.
func ExampleBuildNASDA_level1B() {
	s, image := oneScan(product.Level1B)
	for band := 1; band <= 8; band++ {
		radiance := image(func(_, pixel int) float32 { return 9 - float32(band) + 0.001*float32(pixel) })
		p := product.Describe(fmt.Sprintf("l1b_b%d_data", band), "", "mW cm^-2 um^-1 sr^-1")
		s.Fields = append(s.Fields, product.NewField(p, radiance))
	}
	root, err := level1.BuildNASDA(s, product.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.6f\n", root.Attrs.Text("Product Name"), root.Find("l1b_b1_data").Attrs.Floats("slope"))

	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "L1BVNL")
	fmt.Println(convert.Write(context.Background(), path, convert.WriteOptions{Format: "hdf4"}, s))
	// Output:
	// L1BVNL [0.000989]
	// <nil>
}
