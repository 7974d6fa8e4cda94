package convert_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func ExampleOpen() {
	f, err := convert.Open(context.Background(), "../testdata/synthetic/L2STG")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()

	s := f.Products[0].(*product.Swath)
	corner := product.Window{Lines: 1, Pixels: 1}
	var sst, lat, lon [1]float32
	fmt.Println(s.Field("SST").Read(sst[:], corner), s.Positions(lat[:], lon[:], corner))
	fmt.Printf("%.2f K at %.2f, %.2f\n", sst[0], lat[0], lon[0])
	// Output:
	// <nil> <nil>
	// 299.80 K at 10.85, 172.74
}

func ExampleWrite() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer os.RemoveAll(dir)
	fmt.Println(writeClearWater("../testdata/synthetic/L2OC2G", filepath.Join(dir, "clear.nc")))
	// Output: <nil>
}

// writeClearWater writes the chlorophyll of the pixels that would be binned.
func writeClearWater(from, to string) error {
	ctx := context.Background()
	f, err := convert.Open(ctx, from)
	if err != nil {
		return err
	}
	defer f.Close()
	part, err := product.Narrow(f.Products[0], []string{"chlor_a"}, flags.Default())
	if err != nil {
		return err
	}
	return convert.Write(ctx, to, convert.WriteOptions{Verify: true}, part)
}

func ExampleOpenFS() {
	// Any file system will do: an embed.FS, a zip.Reader, or one over an object store.
	f, err := convert.OpenFS(context.Background(), os.DirFS("../testdata"), "synthetic/L2OC1G")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	fmt.Println("its flags are from", filepath.ToSlash(f.Others[0]))
	// Output: its flags are from synthetic/L2OC2G
}
