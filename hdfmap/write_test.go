package hdfmap

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/dev/datasettest"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestLibraryReadsGeneratedDatasets(t *testing.T) {
	var paths []string
	for seed := range 40 {
		path := filepath.Join(t.TempDir(), "generated.hdf")
		root := datasettest.Dataset(datasettest.HDF4).Example(seed)
		if err := writeTree(t, path, root, WriteOptions{Deflate: seed % 2}); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	for seed, got := range describeByLibrary(t, paths...) {
		if diff := diffDescriptions(got, describeTree(t, open(t, paths[seed]).Root)); diff != "" {
			t.Errorf("seed %d (-library +ours)\n%s", seed, diff)
		}
	}
}

func TestOtherProgramsReadAndExtendOurFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.hdf")
	root := holding(
		ramp("grid", dataset.Dim{Name: "y", Len: 40}, dataset.Dim{Name: "x", Len: 50}),
		dataset.New("log", []dataset.Dim{{Name: "time", Len: 2, Unlimited: true}}, []int32{1, 2}),
	)
	root.Attrs = dataset.Attrs{dataset.TextAttr("empty", ""), dataset.TextAttr("title", "synthetic")}
	if err := writeTree(t, path, root, WriteOptions{Deflate: 6}); err != nil {
		t.Fatal(err)
	}
	if got := strings.TrimSpace(testenv.Run(t, "gdallocationinfo", "-valonly", path, "49", "39")); got != "32" {
		t.Errorf("GDAL reads %q at the last pixel, want 32", got)
	}
	testenv.Python(t, "pyhdf", `
import sys
from pyhdf.SD import SD, SDC
sd = SD(sys.argv[1], SDC.WRITE)
sd.select("log")[2] = 3
sd.added = "later"
sd.end()`, path)
	after := open(t, path).Root
	if got, err := dataset.ReadAll[int32](after.Variable("log")); err != nil || !slices.Equal(got, []int32{1, 2, 3}) ||
		after.Attrs.Text("added") != "later" {
		t.Errorf("after appending: %v, %v and %v", got, err, after.Attrs)
	}
}

func TestWriteRefusesBeforeTheFirstByte(t *testing.T) {
	x, long := dataset.Dim{Name: "x", Len: 1}, strings.Repeat("n", 256)
	table := func(name string, columns ...*dataset.Variable) *dataset.Group {
		return &dataset.Group{Tables: []*dataset.Table{{Name: name, Columns: columns}}}
	}
	attrs := func(attrs ...dataset.Attr) *dataset.Group { return &dataset.Group{Attrs: attrs} }
	gigabyte := dataset.Dim{Name: "n", Len: 1 << 29}
	for want, root := range map[string]*dataset.Group{
		`variable "v": HDF4 has no int64`:   holding(dataset.New("v", nil, []int64{1})),
		`attribute "a": HDF4 has no uint64`: attrs(dataset.NumberAttr[uint64]("a", 1)),
		"shape [536870912 2] is past":       holding(ramp("v", gigabyte, dataset.Dim{Name: "two", Len: 2})),
		"the file takes":                    holding(ramp("a", gigabyte), ramp("b", gigabyte)),
		"65,535; each":                      attrs(slices.Repeat([]dataset.Attr{dataset.TextAttr("a", "b")}, 65535)...),
		"limit of 255":                      holding(ramp(long, x)),
		`dimension "nnn`:                    holding(ramp("v", dataset.Dim{Name: long, Len: 1})),
		"has 65 bytes":                      attrs(dataset.TextAttr(long[:65], "b")),
		"has 65536 bytes":                   attrs(dataset.TextAttr("a", strings.Repeat(long, 256))),
		"without a value":                   attrs(dataset.NumberAttr[int16]("a")),
		"holds a NUL":                       table("a\x00b"),
		"holds a comma":                     table("t", ramp("a,b", x)),
		"257 columns":                       table("t", slices.Repeat([]*dataset.Variable{ramp("c", x)}, 257)...),
		"records have 80000 bytes":          table("t", ramp("c", x, dataset.Dim{Len: 40000})),
		"the length 0":                      holding(ramp("v", x, dataset.Dim{Name: "none"})),
		"reserves":                          {Groups: []*dataset.Group{{Name: "g", Class: classVariable}}},
	} {
		f := &memoryFile{}
		err := Write(t.Context(), f, root, WriteOptions{})
		if !errors.As(err, new(*LimitError)) || !strings.Contains(err.Error(), want) || len(f.data) > 0 {
			t.Errorf("got %v after %d bytes, want %q", err, len(f.data), want)
		}
	}
}

func TestManyDescriptorsTakeSeveralBlocks(t *testing.T) {
	want := &dataset.Group{}
	for i := range 20_000 {
		want.Attrs = append(want.Attrs, dataset.NumberAttr(strconv.Itoa(i), int32(i)))
	}
	if err := dataset.Compare(want, inMemory(t, want, WriteOptions{}).tree(t)); err != nil {
		t.Error(err)
	}
}

func TestFailedWriteIsNotHDF4(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	v := dataset.Compute("v", []dataset.Dim{{Name: "x", Len: 3 * slabSize}}, func([]uint8, dataset.Slab) error {
		cancel()
		return nil
	})
	f := &memoryFile{}
	if err := Write(
		ctx,
		f,
		holding(v),
		WriteOptions{},
	); !errors.Is(err, context.Canceled) || len(f.data) == 0 ||
		Detect(f.data) {
		t.Errorf("got %v and %d bytes that begin %.4q", err, len(f.data), f.data)
	}
}

func TestDimensionsGetNamesOfTheirOwn(t *testing.T) {
	got := inMemory(t, holding(
		ramp(
			"a",
			dataset.Dim{Name: "x", Len: 2},
			dataset.Dim{Name: "x", Len: 3},
			dataset.Dim{Name: "x_2", Len: 4},
			dataset.Dim{Len: 5},
		),
		ramp("x", dataset.Dim{Name: "x", Len: 3}),
		ramp("b", dataset.Dim{Name: "t", Len: 1, Unlimited: true}),
		ramp("c", dataset.Dim{Name: "t", Len: 2, Unlimited: true}),
	), WriteOptions{}).tree(t)
	var shapes []string
	for _, v := range got.Variables {
		shapes = append(shapes, fmt.Sprint(v.Name, v.Dims))
	}
	want := []string{
		"a[{x 2 false} {x_3 3 false} {x_2 4 false} {fakeDim3 5 false}]",
		"x_3[{x_3 3 false}]",
		"b[{t 1 true}]",
		"c[{t 2 true}]",
	}
	if !slices.Equal(shapes, want) {
		t.Errorf("got %q, want %q", shapes, want)
	}
}

func TestUnwrittenArrayStaysSoUntilEdited(t *testing.T) {
	v := open(t, fixtures[0]).Root.Variable("unwritten")
	if got := inMemory(t, holding(v), WriteOptions{}).tree(t).Variables[0]; got.Hints[hintUnwritten] != hintTrue {
		t.Errorf("its copy has data: %v", got.Hints)
	}
	const fill = 32769
	v.Source = dataset.New("", v.Dims, []uint16{fill, fill, fill, 7}).Source
	if err := dataset.Compare(holding(v), inMemory(t, holding(v), WriteOptions{}).tree(t)); err != nil {
		t.Error(err)
	}
}

func TestDuplicateNamesAreMadeUniqueAndRestored(t *testing.T) {
	stored := []string{"a", "a", "a_2", "", "", "a"}
	var attrs dataset.Attrs
	for _, name := range stored {
		attrs = append(attrs, dataset.TextAttr(name, "text"))
	}
	var shown, restored []string
	for _, a := range inMemory(t, &dataset.Group{Attrs: attrs}, WriteOptions{}).tree(t).Attrs {
		shown, restored = append(shown, a.Name), append(restored, storedName(a.Name, a.Hints))
	}
	if want := []string{
		"a",
		"a_3",
		"a_2",
		"unnamed",
		"unnamed_2",
		"a_4",
	}; !slices.Equal(shown, want) ||
		!slices.Equal(restored, stored) {
		t.Errorf("shown as %q and restored as %q", shown, restored)
	}
}

func TestUcharAttributeKeepsItsShape(t *testing.T) {
	for _, hints := range []dataset.Hints{{hintType: typeUchar}, {hintType: typeUchar, hintField: quote(fieldAttr)}} {
		a := dataset.Attr{Name: "a", Value: dataset.ArrayOf[uint8](1, 2, 3), Hints: hints}
		got := inMemory(t, &dataset.Group{Attrs: dataset.Attrs{a}}, WriteOptions{}).tree(t).Attrs[0]
		if !got.Value.Equal(a.Value) || !maps.Equal(got.Hints, hints) {
			t.Errorf("got %v, want %v", got, a)
		}
	}
}
