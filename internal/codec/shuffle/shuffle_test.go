package shuffle

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

// planesOf shuffles by the definition.
func planesOf(src []byte, size int) []byte {
	planes, n := slices.Clone(src), len(src)/size
	for i, b := range src[:n*size] {
		planes[i%size*n+i/size] = b
	}
	return planes
}

func TestShuffleAndUnshuffle(t *testing.T) {
	const guard = "must stay as it is"
	for size := 1; size <= 25; size++ {
		for n := range 100 * size {
			elements := noise(n + 1)[1:] // not aligned
			planes, got := planesOf(elements, size), append(make([]byte, n), guard...)
			Shuffle(got, elements, size)
			if string(got) != string(planes)+guard {
				t.Fatalf("Shuffle is wrong for %d bytes in elements of %d", n, size)
			}
			Unshuffle(got, planes, size)
			if string(got) != string(elements)+guard {
				t.Fatalf("Unshuffle is wrong for %d bytes in elements of %d", n, size)
			}
		}
	}
}

// Where there are vector kernels, they leave the portable ones only a remainder.
func TestWordsAlone(t *testing.T) {
	const n = 200
	for _, size := range []int{2, 4, 8, 13} {
		elements, got := noise(n*size), make([]byte, n*size)
		planes := planesOf(elements, size)
		if done := splitWords(got, elements, 0, n, size); done != n || !bytes.Equal(got, planes) {
			t.Errorf("splitWords is wrong for elements of %d", size)
		}
		if done := joinWords(got, planes, 0, n, size); done != n || !bytes.Equal(got, elements) {
			t.Errorf("joinWords is wrong for elements of %d", size)
		}
	}
}

func BenchmarkShuffle(b *testing.B)   { benchmark(b, Shuffle) }
func BenchmarkUnshuffle(b *testing.B) { benchmark(b, Unshuffle) }

func benchmark(b *testing.B, f func(dst, src []byte, size int)) {
	src := noise(500_000)
	dst := make([]byte, len(src))
	for _, size := range []int{2, 3, 4, 8, 16} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				f(dst, src, size)
			}
		})
	}
}
