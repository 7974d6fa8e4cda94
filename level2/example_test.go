package level2_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/hdfmap"
	"github.com/octsconv/octsconv/level2"
	"github.com/octsconv/octsconv/product"
)

func ExampleRead() {
	f, err := hdfmap.Open("../testdata/synthetic/L2OC2G")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	s, err := level2.Read(f.Root, product.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	// A flagged value need not be a measurement, so read the flags too.
	w, chlorophyll, words := product.Window{
		Line:   8,
		Pixel:  50,
		Lines:  1,
		Pixels: 1,
	}, make([]float32, 1), make([]uint32, 1)
	fmt.Println(s.Field("chlor_a").Read(chlorophyll, w), s.Flags.Read(words, w))
	fmt.Printf("%.3f mg m^-3, masked: %t\n", chlorophyll[0], words[0]&s.Flags.Set.Default != 0)
	// Output:
	// <nil> <nil>
	// 0.073 mg m^-3, masked: true
}

func ExampleBuildNASDA() {
	// A synthetic GAC scene of sea surface temperature, whose first quarter is land.
	const lines, pixels = 8, 40
	set, start := flags.NASDASST(), time.Date(1997, 4, 10, 1, 30, 0, 0, time.UTC)
	land, _ := set.Mask("LAND1")
	var times []time.Time
	var lat, lon, kelvin []float32
	var words []uint32
	for line := range lines {
		times = append(times, start.Add(time.Duration(line/2)*905*time.Millisecond)) // 2 lines a scan
		for pixel := range pixels {
			lat, lon = append(lat, 36-0.03*float32(line)), append(lon, 140+0.04*float32(pixel))
			kelvin, words = append(kelvin, 288+0.1*float32(pixel)), append(words, 0)
			if pixel < pixels/4 {
				words[len(words)-1] = land
			}
		}
	}
	dims := []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}
	field := func(name, units string, values []float32) *product.Field {
		return product.NewField(product.Describe(name, "", units), dataset.New(name, dims, values))
	}
	scene := &product.Swath{
		Info:  product.Info{Sensor: "OCTS", Level: product.Level2, Coverage: "GAC", Synthetic: true},
		Lines: lines, Pixels: pixels, Times: times,
		Fields:    []*product.Field{field("SST", "kelvin", kelvin)},
		Flags:     &product.FlagField{Name: "l2_flags", Set: set, Stored: dataset.New("l2_flags", dims, words)},
		Positions: product.StoredPositions(field("lat", "", lat), field("lon", "", lon)),
	}

	root, err := level2.BuildNASDA(scene, product.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(root.Attrs.Text("Product Name"), root.Attrs.Text("End Time"), root.Attrs.Floats("Flag Percentages"))

	out, err := os.CreateTemp("", "L2STG")
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(out.Name())
	fmt.Println(hdfmap.Write(context.Background(), out, root, hdfmap.WriteOptions{}), out.Close())
	// Output:
	// L2STG 19970410 01:30:02.715 [0 25 0 0 0 0]
	// <nil> <nil>
}
