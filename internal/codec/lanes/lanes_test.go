package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// check runs the fast and the portable form of an operation on every short
// length, and compares both with its definition, also beyond the slice's ends.
func check[T uint8 | uint16 | uint32](t *testing.T, draw func() T, definition, fast, portable func([]T)) {
	t.Helper()
	for n := range 140 {
		start, input := 1+n%5, make([]T, n+50)
		for i := range input {
			input[i] = draw()
		}
		want := slices.Clone(input)
		definition(want[start:][:n])
		for name, form := range map[string]func([]T){"fast": fast, "portable": portable} {
			got := slices.Clone(input)
			form(got[start:][:n])
			if !slices.Equal(got, want) {
				t.Fatalf("%s, %d elements of %x:\n got %x\nwant %x", name, n, input, got, want)
			}
		}
	}
}

func drawing[T uint8 | uint16]() func() T {
	random := rand.New(rand.NewPCG(1, 2))
	return func() T { return T(random.Uint32()) }
}

func TestSwap16(t *testing.T) {
	check(t, drawing[byte](), func(b []byte) {
		for pair := range slices.Chunk(b, 2) {
			slices.Reverse(pair)
		}
	}, Swap16, swap16)
}

func TestAnd(t *testing.T) {
	pattern := [8]byte{0xff, 0x1f, 0, 0x55, 0xaa, 0x80, 1, 0x3c}
	check(t, drawing[byte](), func(b []byte) {
		for i := range b {
			b[i] &= pattern[i%8]
		}
	}, func(b []byte) { And(b, pattern) }, func(b []byte) { and(b, pattern) })
}

func TestExtract(t *testing.T) {
	for shift := range 16 {
		for _, keep := range []uint16{0xffff, 0xe000, 0x5a5a} {
			inPlace := func(form func([]uint8, []uint16, uint16, int), keep uint16) func([]uint16) {
				return func(words []uint16) {
					bytes := make([]uint8, len(words)+1)
					form(bytes, words, keep, shift)
					for i := range words {
						words[i] = uint16(bytes[i]) | uint16(bytes[len(words)])<<8
					}
				}
			}
			check(t, drawing[uint16](), func(words []uint16) {
				for i, word := range words {
					words[i] = word & keep >> shift & 0xff
				}
			}, inPlace(Extract, keep), inPlace(extract, keep&(0xff<<shift)))
		}
	}
}

func TestReplaceNaN(t *testing.T) {
	const fill = -32767
	edges := []uint32{
		0,
		1 << 31,
		1,
		0x3F800000,
		0x7F7FFFFF,
		0x7F800000,
		0xFF800000,
		0x7F800001,
		0x7FC00000,
		0xFFC00000,
		0xFFFFFFFF,
	}
	onBits := func(form func([]float32, float32)) func([]uint32) {
		return func(bits []uint32) {
			values := make([]float32, len(bits))
			for i, word := range bits {
				values[i] = math.Float32frombits(word)
			}
			form(values, fill)
			for i, x := range values {
				bits[i] = math.Float32bits(x)
			}
		}
	}
	draw := drawing[uint16]()
	check(t, func() uint32 { return edges[int(draw())%len(edges)] }, onBits(func(values []float32, fill float32) {
		for i, x := range values {
			if math.IsNaN(float64(x)) {
				values[i] = fill
			}
		}
	}), onBits(ReplaceNaN), onBits(replaceNaN))
}

func TestExceedsFindsAValueAnywhere(t *testing.T) {
	for value, want := range map[float32]bool{
		90: false, -90: false, 90.001: true, -32767: true, float32(math.NaN()): false,
	} {
		for at := range 70 {
			values := make([]float32, 70)
			values[at] = value
			if Exceeds(values, 90) != want {
				t.Errorf("%v at %d: want %t", value, at, want)
			}
		}
	}
}

func TestHasZeroFindsOneAnywhere(t *testing.T) {
	negativeZero := float32(math.Copysign(0, -1))
	for _, value := range []float32{0, negativeZero, 1e-45, float32(math.NaN())} {
		for at := range 70 {
			values := slices.Repeat([]float32{1}, 70)
			values[at] = value
			if HasZero(values) != (value == 0) {
				t.Errorf("%v at %d: want %t", value, at, value == 0)
			}
		}
	}
}

func TestScreenBlanksFillAndWhatIsOutOfRange(t *testing.T) {
	nan := float32(math.NaN())
	values := slices.Repeat([]float32{-2, -1, 3, 5, 6, nan, 0}, 10)
	want := slices.Repeat([]float32{nan, -1, nan, 5, nan, nan, 0}, 10)
	Screen(values, values, 3, -1, 5)
	for i := range values {
		if math.Float32bits(values[i]) != math.Float32bits(want[i]) {
			t.Errorf("value %d is %v, want %v", i, values[i], want[i])
		}
	}
}

func TestHasBitsKeepsTheOrder(t *testing.T) {
	const mask = 1<<31 | 1<<8 | 1
	r := rand.New(rand.NewPCG(7, 7))
	words, got := make([]uint32, 1000), make([]bool, 1000)
	for i := range words {
		words[i] = r.Uint32() & r.Uint32()
	}
	for _, negated := range []bool{false, true} {
		HasBits(got, words, mask, negated)
		for i, word := range words {
			if got[i] != ((word&mask != 0) != negated) {
				t.Fatalf("negated %t: word %d, %#x, gives %t", negated, i, word, got[i])
			}
		}
	}
}

func TestScaleGivesEveryWordTheValueThatItHasAlone(t *testing.T) {
	checkScale[int16](t)
	checkScale[uint16](t)
}

func checkScale[T int16 | uint16](t *testing.T) {
	words, got := make([]T, 1<<16), make([]float32, 1<<16)
	for i := range words {
		words[i] = T(i)
	}
	for _, s := range []Scaling{
		{Slope: 2e-6, Intercept: 0.05, Fill: -32767, Low: -30000, High: 25000, Keep: 0xFFFF},
		{Slope: 0.15, Intercept: 271.15, Fill: 0, Low: math.Inf(-1), High: math.Inf(1), Keep: 0x03FF},
	} {
		Scale(got, words, s)
		for i := range words {
			var alone [1]float32 // too few for the vector code
			Scale(alone[:], words[i:i+1], s)
			if math.Float32bits(got[i]) != math.Float32bits(alone[0]) {
				t.Fatalf("%+v: %d gives %v, and alone %v", s, words[i], got[i], alone[0])
			}
		}
		if want := float32(1000*s.Slope + s.Intercept); got[1000] != want {
			t.Errorf("%+v: 1000 gives %v, want %v", s, got[1000], want)
		}
	}
}
