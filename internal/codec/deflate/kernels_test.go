package deflate

import (
	"bytes"
	"hash/adler32"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestAdler32(t *testing.T) {
	for _, data := range [][]byte{noise(5 * adlerSpan), bytes.Repeat([]byte{255}, 5*adlerSpan)} {
		for n := 0; n < len(data); n += 1 + n/50 {
			if got, want := Adler32(data[1:][:n]), adler32.Checksum(data[1:][:n]); got != want {
				t.Fatalf("%d bytes give %#x, want %#x", n, got, want)
			}
		}
		sum, weighted := adlerSums(data[:adlerSpan])
		if s, w := adlerSumsPortable(data[:adlerSpan]); s != sum || w != weighted {
			t.Errorf("the portable sums are %d and %d, want %d and %d", s, w, sum, weighted)
		}
	}
}

func TestKernelsEqualPortableOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		block := append(patchwork(t), noise(65)...)
		block = block[:min(len(block), maxBlock)]
		got, want := make([]uint64, (len(block)-1)/64), make([]uint64, (len(block)-1)/64)
		markRepeats(got, block)
		markRepeatsPortable(want, block)
		if !slices.Equal(got, want) {
			t.Fatal("the repeats differ")
		}

		var c runCoder
		if c.plan(block) >= 8*len(block) {
			return
		}
		fresh := func() *bitWriter { return &bitWriter{make([]byte, 1, 2*len(block)+1024), 0b101, 3} }
		c.write(fresh(), block) // for the codes of runs
		fast, portable := fresh(), fresh()
		if c.writeWords(fast, c.literals.words, block) != c.writeWordsPortable(portable, c.literals.words, block) ||
			!bytes.Equal(fast.buf, portable.buf) || fast.pending != portable.pending || fast.count != portable.count {
			t.Fatal("the coded literals differ")
		}
	})
}

func TestCodesAreCompleteAndShort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Powers of two make the deepest trees.
		var counts []uint32
		for _, power := range rapid.SliceOfN(rapid.IntRange(0, 22), 2, symbolCount).Draw(t, "powers") {
			counts = append(counts, 1<<power)
		}
		codes, space := make([]code, len(counts)), 0
		buildCodes(codes, counts, maxCodeLen)
		for _, c := range codes {
			if c.len() == 0 || c.len() > maxCodeLen {
				t.Fatalf("a code has %d bits", c.len())
			}
			space += 1 << (maxCodeLen - c.len())
		}
		if space != 1<<maxCodeLen {
			t.Fatalf("the codes fill %d of %d", space, 1<<maxCodeLen)
		}
	})
}

func BenchmarkAdler32(b *testing.B) {
	data := noise(500_000)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		Adler32(data)
	}
}
