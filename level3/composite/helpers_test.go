package composite_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/product"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var april = time.Date(1997, 4, 1, 0, 0, 0, 0, time.UTC)

const (
	lines, pixels = 90, 400 // more than one strip
	cloud, coast  = 0x0200, 0x0040
)

var imageDims = []dataset.Dim{{Name: "line", Len: lines}, {Name: "pixel", Len: pixels}}

func image[T dataset.Number](name string, value func() T) *dataset.Variable {
	values := make([]T, lines*pixels)
	for i := range values {
		values[i] = value()
	}
	return dataset.New(name, imageDims, values)
}

func field(name string, value func() float32) *product.Field {
	return product.NewField(product.Describe(name, "", ""), image(name, value))
}

// scene returns the nth of a run of synthetic L2OC2 scenes, 7 hours apart, that
// scatter their pixels over the same patch across the date line.
func scene(n int) *product.Swath {
	r := rand.New(rand.NewPCG(uint64(n), 2))
	between := func(low, high float32) func() float32 {
		return func() float32 { return low + (high-low)*r.Float32() }
	}
	s := &product.Swath{
		Info: product.Info{
			Platform:  "ADEOS",
			Sensor:    "OCTS",
			Level:     product.Level2,
			Suite:     "OC2",
			Orbit:     n,
			Synthetic: true,
		},
		Lines:     lines,
		Pixels:    pixels,
		Fields:    []*product.Field{field("chlor_a", between(0.1, 3)), field("K_490", between(0.02, 0.2))},
		Positions: product.StoredPositions(field("lat", between(-3, 3)), field("lon", between(179, 181))),
		Flags: &product.FlagField{Name: "l2_flags", Set: flags.NASDAOceanColour(),
			Stored: image("l2_flags", func() uint16 { return uint16(r.Uint32()) & (cloud | coast) })},
	}
	for line := range lines {
		s.Times = append(s.Times, april.Add(time.Duration(n)*7*time.Hour+time.Duration(line)*time.Second))
	}
	s.Start, s.End = s.Times[0], s.Times[lines-1]
	return s
}

func scenes(n int) (list []*product.Swath) {
	for i := range n {
		list = append(list, scene(i))
	}
	return list
}

func values(v *dataset.Variable) []float64 { return must(dataset.ReadAll[float64](v)) }

func columns(b *product.Bins) []*dataset.Variable {
	list := []*dataset.Variable{b.Number, b.NObs, b.NScenes, b.Weights, b.TimeRec, b.FlagsSet}
	for _, f := range b.Fields {
		list = append(list, f.Sum, f.SumSquared)
	}
	return list
}

// sameBits fails unless the products have exactly the same numbers.
func sameBits(t *testing.T, want, got *product.Bins) {
	t.Helper()
	if !want.Start.Equal(got.Start) || !want.End.Equal(got.End) || want.Period != got.Period ||
		len(want.Fields) != len(got.Fields) {
		t.Fatalf("got %+v, want %+v", got.Info, want.Info)
	}
	for i, v := range columns(got) {
		if !slices.Equal(values(v), values(columns(want)[i])) {
			t.Errorf("%s differs", v.Name)
		}
	}
}
