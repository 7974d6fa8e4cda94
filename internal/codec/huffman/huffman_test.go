package huffman

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLengthsOfAKnownCode(t *testing.T) {
	got := make([]uint8, 7)
	Lengths(got, []uint32{45, 13, 12, 0, 16, 9, 5}, MaxLength)
	if want := []uint8{1, 3, 3, 0, 3, 4, 4}; !slices.Equal(got, want) {
		t.Errorf("the lengths are %v, want %v", got, want)
	}
}

func TestCodesAreCompleteAndWithinTheLimit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		counts, limit := make([]uint32, 2+r.IntN(MaxSymbols-1)), 9+r.IntN(MaxLength-8)
		for i := range counts {
			counts[i] = 1 << r.IntN(1+r.IntN(20))
		}
		lengths := make([]uint8, len(counts))
		Lengths(lengths, counts, limit)
		space := 0
		for _, n := range lengths {
			space += 1 << MaxLength >> n
		}
		if space != 1<<MaxLength || int(slices.Max(lengths)) > limit {
			t.Fatalf("the counts %v under a limit of %d give the lengths %v", counts, limit, lengths)
		}
	}
}
