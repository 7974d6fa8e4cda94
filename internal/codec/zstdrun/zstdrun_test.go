package zstdrun

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// check decodes the frame with another's decoder, and returns its length.
func check(t *testing.T, e *Encoder, array []byte, size int, entropy bool) int {
	t.Helper()
	frame := e.Append([]byte("x"), array, size, entropy)[1:]
	got, err := zstd.DecodeTo(nil, frame)
	if err != nil || !bytes.Equal(got, array) {
		t.Fatalf("%d bytes in elements of %d come back as %d: %v", len(array), size, len(got), err)
	}
	return len(frame)
}

func TestRunsOfEveryLengthComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var e Encoder
	for trial := range 400 {
		size, longestRun, longestNoise := 1<<(trial%4), 1<<r.IntN(18), 1<<r.IntN(18)
		var array []byte
		for length := r.IntN(1 << r.IntN(20)); len(array) < length; {
			for range size * (1 + r.IntN(longestNoise)/size) {
				array = append(array, byte(r.IntN(1+trial%256)))
			}
			array = append(array, bytes.Repeat(array[len(array)-size:], r.IntN(longestRun))...)
		}
		check(t, &e, array, size, trial%8 < 4)
	}
}

func TestRunsAndCountsShrinkAndNoiseHardlyGrows(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	noise, counts := make([]byte, 1<<19), make([]byte, 1<<19)
	for i := range noise {
		noise[i], counts[i] = byte(r.Uint32()), byte(r.IntN(16))
	}
	var e Encoder
	fill := bytes.Repeat([]byte{0, 0xFE, 0xFF, 0xC6}, 1<<17)
	if n := check(t, &e, fill, 4, false); n > 128 {
		t.Errorf("a fill value takes %d bytes", n)
	}
	// The 240 bytes that do not occur have codes too, which costs half a bit.
	if n := check(t, &e, counts, 2, true); n > len(counts)*57/100 {
		t.Errorf("counts of 4 bits take %d bytes", n)
	}
	if n := check(t, &e, noise, 4, true); n > len(noise)+32 {
		t.Errorf("noise takes %d bytes", n)
	}
}

func FuzzAppend(f *testing.F) {
	f.Add([]byte("aaaabbbbbbbbbbbbccccccccdddd"), uint8(2))
	f.Fuzz(func(t *testing.T, array []byte, choice uint8) {
		size := 1 << (choice % 4)
		check(t, new(Encoder), array[:len(array)/size*size], size, choice&4 != 0)
	})
}

func BenchmarkCounts(b *testing.B) {
	r := rand.New(rand.NewPCG(3, 3))
	var counts, frame []byte
	for range 1 << 18 {
		counts = append(counts, byte(r.Uint32()), byte(r.IntN(3)))
	}
	var e Encoder
	b.SetBytes(int64(len(counts)))
	for b.Loop() {
		frame = e.Append(frame[:0], counts, 2, true)
	}
}

func TestKernelEqualsItsPortableTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for trial := range 200 {
		literals := make([]byte, groupLen*(64+r.IntN(500)))
		for i := range literals {
			literals[i] = byte(r.IntN(1 + r.IntN(256)))
		}
		var c literalCoder
		c.plan(literals[:256])
		literals = literals[:len(literals)*min(trial, 1)]
		got, want := bitWriter{dst: make([]byte, 3, 4096)}, bitWriter{dst: make([]byte, 3, 4096)}
		writeGroups(&got, &c.codes, literals)
		writeGroupsPortable(&want, &c.codes, literals)
		if !bytes.Equal(got.dst, want.dst) || got.pending != want.pending || got.n != want.n {
			t.Fatalf("the streams of %d literals differ", len(literals))
		}
	}
}
