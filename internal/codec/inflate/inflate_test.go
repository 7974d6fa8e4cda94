package inflate

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	library "github.com/klauspost/compress/zlib"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/codec/deflate"
	"github.com/octsconv/octsconv/internal/codec/shuffle"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// loops has Zlib with each fast loop that this machine can run.
var loops = map[string]func(dst, src []byte) error{"default": Zlib}

func shuffled[T dataset.Number](n int, value func(i int) T) []byte {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	a := dataset.ArrayOf(values...)
	planes := make([]byte, len(a.Bytes()))
	shuffle.Shuffle(planes, a.Bytes(), a.Type().Size())
	return planes
}

// samples returns synthetic contents of about n bytes.
func samples(n int) map[string][]byte {
	rng := rand.New(rand.NewPCG(1, 2))
	var periodic []byte
	for period := 1; len(periodic) < n; period = period%40 + 1 {
		unit := shuffled(period, func(int) uint8 { return uint8(rng.Uint32()) })
		periodic = append(periodic, bytes.Repeat(unit, 300)[:period+rng.IntN(299)]...)
	}
	return map[string][]byte{
		"sums": shuffled(
			n/4,
			func(i int) float32 { return float32(math.Exp(math.Sin(float64(i)/300) + rng.NormFloat64()/5)) },
		),
		"counts": shuffled(n/2, func(i int) int16 { return int16(900*math.Sin(float64(i)/200) + 8*rng.NormFloat64()) }),
		"skewed": shuffled(
			n,
			func(int) uint8 { return uint8(rng.ExpFloat64() * rng.ExpFloat64() * 4) },
		), // has the longest codes
		"periodic": periodic,
		"zeros":    make([]byte, n),
	}
}

func compress(data []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, level)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// inflateGuarded also checks that nothing is written around dst.
func inflateGuarded(t *testing.T, loop string, n int, packed []byte) ([]byte, error) {
	t.Helper()
	guard := bytes.Repeat([]byte{0xa5}, 64)
	buffer := slices.Concat(guard, make([]byte, n), guard)
	err := loops[loop](buffer[len(guard):][:n:n], packed)
	if !bytes.HasPrefix(buffer, guard) || !bytes.HasSuffix(buffer, guard) {
		t.Fatalf("the %s loop wrote outside its buffer", loop)
	}
	return buffer[len(guard):][:n], err
}

func check(t *testing.T, name string, packed, want []byte) {
	t.Helper()
	for loop := range loops {
		if got, err := inflateGuarded(t, loop, len(want), packed); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s, %s loop: wrong contents, or %v", name, loop, err)
		}
	}
}

func TestStandardLibraryStreams(t *testing.T) {
	for _, n := range []int{0, 1, 20, outMargin, 1000, 200_000} {
		for name, want := range samples(n) {
			for _, level := range []int{zlib.HuffmanOnly, zlib.NoCompression, 1, 6} {
				check(t, fmt.Sprint(name, " ", n, " ", level), compress(want, level), want)
			}
		}
	}
}

// fewValues returns planes of a few distinct bytes in runs of about that length,
// now and then with a rare byte or a long run.
func fewValues(n int, meanRun float64) []byte {
	rng := rand.New(rand.NewPCG(3, 4))
	var plain []byte
	for len(plain) < n {
		value, run := byte(37*int(3*rng.ExpFloat64())), 1+int(meanRun*rng.ExpFloat64())
		if rng.IntN(200) == 0 {
			value, run = byte(rng.Uint32()), 1+rng.IntN(2)*rng.IntN(600)
		}
		plain = append(plain, bytes.Repeat([]byte{value}, run)...)
	}
	return plain[:n]
}

func TestBundles(t *testing.T) {
	for _, meanRun := range []float64{0.5, 2, 6} {
		for _, planes := range []int{1, 3} {
			plain := fewValues(60_000, meanRun)
			packed := new(deflate.Encoder).Append(nil, plain, planes)
			d := &decoder{src: packed, dst: make([]byte, len(plain)), in: 2}
			if err := d.stream(); err != nil || !d.bundled {
				t.Errorf("runs of %v in %d planes: %v, or not bundled", meanRun, planes, err)
			}
			check(t, fmt.Sprint("runs of ", meanRun), packed, plain)
			for loop := range loops {
				if _, err := inflateGuarded(t, loop, len(plain)-3000, packed); !errors.Is(err, errLong) {
					t.Errorf("%s loop, short of room: %v", loop, err)
				}
			}
			for bit := 0; bit < 8*len(packed); bit += 1 + bit/25 { // closest in the header
				packed[bit/8] ^= 1 << (bit % 8)
				agree(t, packed)
				packed[bit/8] ^= 1 << (bit % 8)
				agree(t, packed[:bit/8])
			}
		}
	}
}

func TestZlibStreams(t *testing.T) {
	var want []byte
	for _, name := range []string{"sums", "periodic", "counts", "zeros", "skewed"} {
		want = append(want, samples(100_000)[name]...)
	}
	path := filepath.Join(t.TempDir(), "plain")
	if err := os.WriteFile(path, want, 0o600); err != nil {
		t.Fatal(err)
	}
	streams := strings.Fields(testenv.Python(t, "zlib", `import sys, zlib
data = open(sys.argv[1], "rb").read()
for strategy in range(5):
    for level, window, memory in (1, 15, 8), (7, 15, 9), (4, 9, 1):
        z, name = zlib.compressobj(level, zlib.DEFLATED, window, memory, strategy), f"{strategy}-{level}"
        head = z.compress(data[:999]) + z.flush(zlib.Z_SYNC_FLUSH)
        open(sys.argv[1] + name, "wb").write(head + z.compress(data[999:]) + z.flush())
        print(name)`, path))
	if len(streams) != 15 {
		t.Fatalf("got the streams %q", streams)
	}
	for _, name := range streams {
		packed, err := os.ReadFile(path + name)
		if err != nil {
			t.Fatal(err)
		}
		check(t, name, packed, want)
	}
}

func TestErrors(t *testing.T) {
	plain := samples(2000)["counts"]
	for _, level := range []int{zlib.NoCompression, 6} {
		packed := compress(plain, level)
		expect := func(n int, packed []byte, want error) {
			t.Helper()
			for loop := range loops {
				if _, err := inflateGuarded(t, loop, n, packed); !errors.Is(err, want) {
					t.Fatalf("level %d, %s loop, %d bytes to %d: got %v, want %v", level, loop, len(packed), n, err, want)
				}
			}
		}
		for n := 2; n < len(packed); n++ {
			expect(len(plain), packed[:n], errEnded)
		}
		for n := range plain {
			expect(n, packed, errLong)
		}
		expect(len(plain)+1, packed, errShort)
		expect(len(plain), packed[1:], errHeader)
		packed[len(packed)-1]++
		expect(len(plain), packed, errChecksum)
	}
}

// agree checks that we accept the streams that the standard library does, and no others.
func agree(t *testing.T, packed []byte) {
	const most = 1 << 16
	var want []byte
	r, wantErr := zlib.NewReader(bytes.NewReader(packed))
	if wantErr == nil {
		want, wantErr = io.ReadAll(io.LimitReader(r, most))
	}
	if len(want) == most || len(packed) > 1 && packed[1]&0x20 != 0 { // it takes an empty dictionary
		return
	}
	for loop := range loops {
		got, err := inflateGuarded(t, loop, len(want), packed)
		if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("%s loop: got %v, want %v and the same contents", loop, err, wantErr)
		}
		// With room to spare it is the fast loop that meets the fault.
		got, err = inflateGuarded(t, loop, len(want)+2*longestMatch, packed)
		if err == nil || wantErr == nil && !bytes.HasPrefix(got, want) {
			t.Fatalf("%s loop, with room to spare: %v", loop, err)
		}
	}
}

func TestChangedBits(t *testing.T) {
	for _, plain := range samples(700) {
		packed := compress(plain, 6)
		for bit := range 8 * len(packed) {
			packed[bit/8] ^= 1 << (bit % 8)
			agree(t, packed)
			packed[bit/8] ^= 1 << (bit % 8)
		}
	}
}

func FuzzZlib(f *testing.F) {
	for _, plain := range samples(1500) {
		f.Add(compress(plain, 6))
		f.Add(compress(plain[:30], 6))
	}
	f.Add(new(deflate.Encoder).Append(nil, fewValues(minBundled, 6), 1))
	f.Fuzz(agree)
}

func BenchmarkZlib(b *testing.B) {
	r, _ := library.NewReader(bytes.NewReader(compress(nil, 1)))
	decoders := map[string]func(dst, src []byte) error{"klauspost": func(dst, src []byte) error {
		if err := r.(library.Resetter).Reset(bytes.NewReader(src), nil); err != nil {
			return err
		}
		_, err := io.ReadFull(r, dst)
		return err
	}}
	for name, loop := range loops {
		decoders[name] = loop
	}
	for sample, plain := range samples(1 << 20) {
		packed := compress(plain, 4)
		for name, decode := range decoders {
			b.Run(sample+"/"+name, func(b *testing.B) {
				b.SetBytes(int64(len(plain)))
				for b.Loop() {
					if err := decode(plain, packed); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
