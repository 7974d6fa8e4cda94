package dataset_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/octsconv/octsconv/dataset"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line can still set another
	os.Exit(m.Run())
}

// cube returns a variable whose element (i, j, k) is 100i + 10j + k.
func cube(shape ...int) *dataset.Variable {
	var values []int16
	for i := range shape[0] * shape[1] * shape[2] {
		values = append(values, int16(i/shape[2]/shape[1]*100+i/shape[2]%shape[1]*10+i%shape[2]))
	}
	return dataset.New(
		"cube", []dataset.Dim{{Name: "i", Len: shape[0]}, {Name: "j", Len: shape[1]}, {Name: "k", Len: shape[2]}}, values,
	)
}

func TestViewsGiveTheRightElementsOfAnySlab(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 6), 3, 3).Draw(t, "shape")
		roll, whole := rapid.IntRange(-9, 9).Draw(t, "roll"), cube(shape...)
		var layers []*dataset.Variable
		for i := range shape[0] {
			layers = append(layers, whole.Index(0, i))
		}
		v := dataset.Stack("i", layers[0], layers[1:]...).As(dataset.Float32).Roll(roll)
		s := v.Whole()
		for axis, n := range shape {
			s.Start[axis] = rapid.IntRange(0, n-1).Draw(t, "start")
			s.Count[axis] = rapid.IntRange(0, n-s.Start[axis]).Draw(t, "count")
		}
		got := make([]int32, s.Len())
		if err := dataset.Read(got, v, s); err != nil {
			t.Fatal(err)
		}
		for n, x := range got {
			i, j, k := s.Start[0]+n/s.Count[2]/s.Count[1], s.Start[1]+n/s.Count[2]%s.Count[1], s.Start[2]+n%s.Count[2]
			if want := 100*i + 10*j + (k+roll+60*shape[2])%shape[2]; int(x) != want {
				t.Fatalf("element %d of %v is %d, want %d", n, s, x, want)
			}
		}
	})
}

func TestSlabsCoverAVariableInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, most := cube(
			rapid.SliceOfN(rapid.IntRange(0, 5), 3, 3).Draw(t, "shape")...), rapid.IntRange(
			1,
			130,
		).Draw(t, "most")
		done := 0
		for s := range v.Slabs(most) {
			for offset, n := range s.Runs(v.Shape()) {
				if offset != done || n > most {
					t.Fatalf("%d elements at %d follow %d", n, offset, done)
				}
				done += n
			}
		}
		if done != v.Len() {
			t.Fatalf("covered %d of %d", done, v.Len())
		}
	})
}

func TestBadReadsAreErrors(t *testing.T) {
	v := cube(2, 2, 2)
	huge := dataset.Compute(
		"huge",
		[]dataset.Dim{{Len: 1 << 40}, {Len: 1 << 40}},
		func([]uint8, dataset.Slab) error { return nil },
	)
	_, tooLarge := dataset.ReadAll[uint8](huge)
	for complaint, err := range map[string]error{
		"outside dimension": dataset.Read(make([]int16, 8), v, dataset.Slab{Start: []int{1, 0, 0}, Count: []int{2, 1, 1}}),
		"does not fit 3":    dataset.Read(make([]int16, 8), v, dataset.Span(0, 1)),
		"a buffer of 7":     dataset.Read(make([]int16, 7), v, v.Whole()),
		"past the limit":    tooLarge,
	} {
		if err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("want %q, got %v", complaint, err)
		}
	}
}

func TestCompareFindsEveryKindOfDifference(t *testing.T) {
	tree := func() *dataset.Group {
		table := &dataset.Table{Name: "t", Columns: []*dataset.Variable{cube(1, 1, 1)}}
		child := &dataset.Group{
			Name:      "g",
			Attrs:     dataset.Attrs{dataset.TextAttr("a", "x\x00")},
			Variables: []*dataset.Variable{cube(2, 2, 2)},
			Tables:    []*dataset.Table{table},
		}
		return &dataset.Group{Groups: []*dataset.Group{child}}
	}
	if err := dataset.Compare(tree(), tree()); err != nil {
		t.Fatal(err)
	}
	for complaint, spoil := range map[string]func(*dataset.Group){
		`attribute "a": is "x"`:    func(g *dataset.Group) { g.Attrs.SetText("a", "x") },
		`attribute "b" is extra`:   func(g *dataset.Group) { g.Attrs.SetText("b", "x") },
		`table "t" is missing`:     func(g *dataset.Group) { g.Tables = nil },
		`class is "c"`:             func(g *dataset.Group) { g.Tables[0].Class = "c" },
		"is uint16":                func(g *dataset.Group) { g.Variables[0].Type = dataset.Uint16 },
		"element 0 is int16 [1], ": func(g *dataset.Group) { g.Variables[0] = g.Variables[0].Roll(1) },
	} {
		got := tree()
		spoil(got.Groups[0])
		if err := dataset.Compare(tree(), got); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("want %q, got %v", complaint, err)
		}
	}
}

func Example() {
	dims := []dataset.Dim{{Name: "line", Len: 2}, {Name: "pixel", Len: 3}}
	counts := dataset.New("counts", dims, []uint16{1, 2, 3, 4, 5, 6})
	root := &dataset.Group{Groups: []*dataset.Group{{Name: "Data", Variables: []*dataset.Variable{counts}}}}

	lastColumn := make([]float32, 2)
	err := dataset.Read(lastColumn, root.Find("counts"), dataset.Slab{Start: []int{0, 2}, Count: []int{2, 1}})
	fmt.Println(lastColumn, err)
	// Output: [3 6] <nil>
}
