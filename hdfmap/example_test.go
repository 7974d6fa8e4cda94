package hdfmap_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/hdfmap"
)

func ExampleOpen() {
	f, err := hdfmap.Open("testdata/features.hdf")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()

	v := f.Root.Group("outer").Find("plain")
	fmt.Println(f.Root.Attrs.Text("title"), v.Type, v.Shape(), v.Attrs.Text("units"))

	// Only the slab is read: here, three records of one field from an external file.
	table := f.Root.FindTable("outside")
	counts := make([]int32, 3)
	if err := dataset.Read(counts, table.Column("count"), dataset.Span(2, 3)); err != nil {
		fmt.Println(err)
	}
	fmt.Println(table.External.Name, counts)
	// Output:
	// synthetic uint16 [3 5] K
	// features.x00 [-2 -3 -4]
}

func ExampleWrite() {
	sst := dataset.New(
		"SST", []dataset.Dim{{Name: "line", Len: 2}, {Name: "pixel", Len: 3}}, []int16{11, 12, 13, 21, 22, 23},
	)
	sst.Attrs.SetText("units", "degC")
	root := &dataset.Group{
		Attrs:  dataset.Attrs{dataset.TextAttr("Title", "A synthetic scene")},
		Groups: []*dataset.Group{{Name: "Geophysical Data", Variables: []*dataset.Variable{sst}}},
	}

	out, err := os.CreateTemp("", "*.hdf")
	if err != nil {
		log.Fatal(err)
	}
	if err := hdfmap.Write(context.Background(), out, root, hdfmap.WriteOptions{Deflate: 6}); err != nil {
		log.Fatal(err)
	}
	if err := out.Close(); err != nil {
		log.Fatal(err)
	}

	f, err := hdfmap.Open(out.Name())
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(out.Name())
	defer f.Close()
	fmt.Println(dataset.ReadAll[float64](f.Root.Find("SST")))
	// Output: [11 12 13 21 22 23] <nil>
}
