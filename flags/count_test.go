package flags_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/octsconv/octsconv/flags"
)

func randomWords[W uint16 | uint32](n int) []W {
	r, words := rand.New(rand.NewPCG(1, 2)), make([]W, n)
	for i := range words {
		words[i] = W(r.Uint32() & r.Uint32())
	}
	return words
}

func testCounter[W uint16 | uint32](t *testing.T, add func(*flags.Counter, []W)) {
	set := flags.NASA(nasaNames)
	set.Flags = append(set.Flags, flags.Flag{Name: "SEVERAL", Mask: 0x10006})
	// Words with every bit are the first to overflow a narrow counter.
	for _, all := range [][]W{randomWords[W](40_010), slices.Repeat([]W{^W(0)}, 40_010)} {
		running, sums, total := flags.NewCounter(set), make([]int64, len(set.Flags)), 0
		for _, n := range []int{0, 1, 2, 3, 31, 32, 33, 63, 64, 65, 67, 1000, 255 * 32, 256 * 32, 256*64 + 3, 40_000} {
			for offset := range 4 { // every alignment
				words, want := all[offset:][:n], make([]int64, len(set.Flags))
				for i, f := range set.Flags {
					for _, w := range words {
						if uint32(w)&f.Mask != 0 {
							want[i]++
						}
					}
					sums[i] += want[i]
				}
				c := flags.NewCounter(set)
				add(c, words)
				if !slices.Equal(c.Counts(), want) {
					t.Fatalf("%d words from %d: got %v, want %v", n, offset, c.Counts(), want)
				}
				add(running, words)
				total += n
			}
		}
		if !slices.Equal(running.Counts(), sums) || running.Total() != int64(total) {
			t.Errorf("got %v of %d, want %v of %d", running.Counts(), running.Total(), sums, total)
		}
	}
}

func TestCounterAgreesWithThePlainLoop(t *testing.T) {
	t.Run("32 bits", func(t *testing.T) { testCounter(t, (*flags.Counter).Add) })
	t.Run("16 bits", func(t *testing.T) { testCounter(t, (*flags.Counter).Add16) })
}

func TestCounterWithoutPixels(t *testing.T) {
	c := flags.NewCounter(flags.NASDALevel1B())
	c.Add(nil)
	if !slices.Equal(c.Percentages(), []float64{0, 0, 0}) {
		t.Errorf("percentages are %v", c.Percentages())
	}
}

func benchmarkPixels(b *testing.B, pixels int, body func()) {
	for b.Loop() {
		body()
	}
	b.ReportMetric(float64(b.N*pixels)/b.Elapsed().Seconds()/1e6, "Mpixels/s")
}

func BenchmarkCounter(b *testing.B) {
	const n = 2900 * 400
	c, wide, narrow := flags.NewCounter(flags.NASA(nasaNames)), randomWords[uint32](n), randomWords[uint16](n)
	b.Run("32bits", func(b *testing.B) { benchmarkPixels(b, n, func() { c.Add(wide) }) })
	b.Run("16bits", func(b *testing.B) { benchmarkPixels(b, n, func() { c.Add16(narrow) }) })
}

func BenchmarkMatchEach(b *testing.B) {
	words, dst := randomWords[uint32](1<<16), make([]bool, 1<<16)
	for _, text := range []string{"default", "CLDICE1|(LAND1&!COASTZ1)"} {
		m := bind(b, text)
		b.Run(text, func(b *testing.B) { benchmarkPixels(b, len(words), func() { m.MatchEach(dst, words) }) })
	}
}
