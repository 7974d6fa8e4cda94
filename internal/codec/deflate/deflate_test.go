package deflate

import (
	"bytes"
	"compress/zlib"
	"crypto/sha256"
	"encoding/hex"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/codec/shuffle"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // unless the command line sets another
	os.Exit(m.Run())
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

// specimen is synthetic data of a kind that the encoder is made for.
type specimen struct {
	name   string
	data   []byte
	planes int
}

func shuffled[T dataset.Number](name string, value func(i int) T) specimen {
	size := dataset.TypeOf[T]().Size()
	values := make([]T, 500_000/size)
	for i := range values {
		values[i] = value(i)
	}
	s := specimen{name, make([]byte, len(values)*size), size}
	shuffle.Shuffle(s.data, dataset.ArrayOf(values...).Bytes(), size)
	return s
}

func specimens() []specimen {
	rng, bin, row := rand.New(rand.NewPCG(1, 2)), uint32(0), noise(4321)
	var text strings.Builder
	for text.Len() < 200_000 {
		fmt.Fprintf(&text, "scan %d has %d saturated pixels in band %d\n", text.Len(), rng.IntN(99), rng.IntN(8))
	}
	return []specimen{
		{"noise", noise(500_000), 1},
		{"text", []byte(text.String()), 1},
		shuffled("constant", func(int) float32 { return -32767 }),
		shuffled("repeated rows", func(i int) uint8 { return row[i%len(row)] }),
		shuffled(
			"counts",
			func(i int) uint16 { return uint16(1800 + 400*math.Sin(float64(i)/350) + 10*rng.NormFloat64()) },
		),
		shuffled("sparse flags", func(int) uint8 { return uint8(max(rng.IntN(350)-342, 0)) }),
		shuffled("small counts", func(int) int32 { return 1 + int32(5*rng.ExpFloat64()) }),
		shuffled("sums", func(int) float64 { return math.Exp(rng.NormFloat64()) }),
		shuffled(
			"latitudes",
			func(i int) float32 { return float32(30 + 5*math.Sin(float64(i%2222)/2222) + float64(i/2222)/160) },
		),
		shuffled("bin numbers", func(int) uint32 {
			bin += 1 + uint32(max(rng.IntN(600)-570, 0))
			return bin
		}),
		shuffled("map", func(i int) float32 {
			if i%4320/200%7 != 0 {
				return -32767
			}
			return float32(math.Exp(rng.NormFloat64()))
		}),
	}
}

func checkInflates(t rapid.TB, stream, want []byte) {
	t.Helper()
	rest := bytes.NewReader(stream)
	r, err := zlib.NewReader(rest)
	if err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(r)
	if err != nil || !bytes.Equal(got, want) || rest.Len() > 0 {
		t.Fatalf("%d bytes inflate to %d others, and %d are left over (%v)", len(want), len(got), rest.Len(), err)
	}
	if limit := len(want) + len(want)/32 + 16; len(stream) > limit {
		t.Fatalf("%d bytes grow to %d", len(want), len(stream))
	}
}

func TestSpecimensAreAboutAsSmallAsWithZlib(t *testing.T) {
	var e Encoder
	for _, s := range specimens() {
		stream := e.Append(nil, s.data, s.planes)
		checkInflates(t, stream, s.data)
		var general bytes.Buffer
		w, _ := zlib.NewWriterLevel(&general, zlib.BestSpeed)
		_, _ = w.Write(s.data)
		_ = w.Close()
		if len(stream) > general.Len()*110/100 {
			t.Errorf("%s take %d bytes, against %d", s.name, len(stream), general.Len())
		}
	}
}

// The C library is stricter than Go's about codes that are not complete.
func TestCLibraryInflates(t *testing.T) {
	var e Encoder
	var files []string
	for i, s := range append(specimens(), specimen{}, specimen{data: make([]byte, 100)}) {
		file := filepath.Join(t.TempDir(), fmt.Sprint(i))
		files = append(files, file)
		both := hex.EncodeToString(e.Append(nil, s.data, s.planes)) + ":" + hex.EncodeToString(s.data)
		if err := os.WriteFile(file, []byte(both), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	testenv.Python(t, "zlib", `import sys, zlib
for file in sys.argv[1:]:
    stream, data = map(bytes.fromhex, open(file).read().split(":"))
    assert zlib.decompress(stream) == data, file`, files...)
}

func TestEveryRunLength(t *testing.T) {
	var e Encoder
	for n := range 3*maxRun + 70 {
		run := bytes.Repeat([]byte{7}, n)
		mixed := slices.Concat(run, noise(64), run, []byte{1}, run, noise(130), make([]byte, 500))
		for _, data := range [][]byte{run, mixed} {
			checkInflates(t, e.Append(nil, data, 1), data)
		}
	}
}

func TestMisleadingSample(t *testing.T) {
	data := noise(maxBlock)
	for word := 0; word < len(data)/64; word += maxBlock/sampleLen | 1 {
		for i := range 64 {
			data[64*word+i] = byte(i % 2)
		}
	}
	var e Encoder
	if bits := e.runs.plan(data); bits > 2*len(data) {
		t.Fatalf("the sample is not misled: it expects %d bits", bits)
	}
	checkInflates(t, e.Append(nil, data, 1), data)
}

// patchwork draws stretches of noise, runs, skewed values and copies.
func patchwork(t *rapid.T) []byte {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var data []byte
	for range rapid.IntRange(0, 6).Draw(t, "stretches") {
		start, n := len(data), rng.IntN(1<<rng.IntN(20))
		kind, scale := rapid.IntRange(0, 3).Draw(t, "kind"), 1+rng.IntN(1<<rng.IntN(11))
		for len(data) < start+n {
			switch {
			case kind == 0:
				data = append(data, byte(rng.ExpFloat64()*float64(scale)))
			case kind == 1:
				data = append(data, bytes.Repeat([]byte{byte(rng.IntN(5))}, 1+rng.IntN(scale))...)
			case kind == 2 && len(data) >= scale:
				data = append(data, data[len(data)-scale])
			default:
				data = append(data, byte(rng.Uint32()))
			}
		}
	}
	return data
}

func TestAnyDataInflatesAndHistoryDoesNotMatter(t *testing.T) {
	var used Encoder
	rapid.Check(t, func(t *rapid.T) {
		data, planes := patchwork(t), rapid.IntRange(0, 40).Draw(t, "planes")
		stream := new(Encoder).Append(nil, data, planes)
		checkInflates(t, stream, data)
		if again := used.Append([]byte("before"), data, planes); string(again) != "before"+string(stream) {
			t.Fatal("an encoder that was used before writes another stream")
		}
	})
}

// The digest is the same on every architecture, with or without assembly. It
// changes only with the encoder, or with the compressor that finds its matches.
func TestStreamsArePinned(t *testing.T) {
	var e Encoder
	rng, digest := rand.New(rand.NewPCG(1, 2)), sha256.New()
	for range 200 {
		data, spread, rarity := make([]byte, rng.IntN(1<<rng.IntN(20))), 1+rng.IntN(256), 1+rng.IntN(1<<rng.IntN(9))
		distance := 1 + rng.IntN(2)*rng.IntN(5000)
		for i := range data {
			if i < distance || rng.IntN(rarity) == 0 {
				data[i] = byte(rng.IntN(spread))
			} else {
				data[i] = data[i-distance]
			}
		}
		digest.Write(e.Append(nil, data, 1+rng.IntN(4)))
	}
	if got, want := hex.EncodeToString(digest.Sum(nil)[:8]), "2b4f7977239be990"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

func FuzzAppend(f *testing.F) {
	for _, s := range specimens() {
		f.Add(s.data[len(s.data)-600:], uint8(s.planes), uint8(3))
	}
	var e Encoder
	f.Fuzz(func(t *testing.T, seed []byte, planes, stretch uint8) {
		// Stretching some bytes to runs lets a short input reach the paths for long ones.
		var data []byte
		for _, b := range seed {
			data = append(data, b)
			if b%8 == 0 {
				data = append(data, bytes.Repeat([]byte{b}, int(b)*int(stretch)/64)...)
			}
		}
		checkInflates(t, e.Append(nil, data, int(planes)), data)
	})
}

func BenchmarkAppend(b *testing.B) {
	for _, s := range specimens() {
		b.Run(s.name, func(b *testing.B) {
			var e Encoder
			stream := e.Append(nil, s.data, s.planes)
			b.SetBytes(int64(len(s.data)))
			b.ReportAllocs()
			for b.Loop() {
				stream = e.Append(stream[:0], s.data, s.planes)
			}
			b.ReportMetric(100*float64(len(stream))/float64(len(s.data)), "%size")
		})
	}
}
