package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// counting returns what `seq n` prints. The synthetic fixtures are `seq 1000`
// through `gzip -n`, `bzip2` and `compress -b 10`.
func counting(n int) []byte {
	var text []byte
	for i := range n {
		text = fmt.Appendln(text, i+1)
	}
	return text
}

var fixtures = map[Format]string{Gzip: "seq.gz", Bzip2: "seq.bz2", Compress: "seq.Z"}

func fixture(t testing.TB, f Format) []byte {
	t.Helper()
	packed, err := os.ReadFile(filepath.Join("testdata", fixtures[f]))
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

func unpack(packed io.Reader, f Format, limit int64) ([]byte, error) {
	r, err := newReader(packed, f, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func check(t *testing.T, packed, want []byte) {
	t.Helper()
	f, ok := Detect(packed[:min(4, len(packed))])
	if !ok {
		t.Fatalf("%.4q is not recognised", packed)
	}
	r, err := NewReader(bytes.NewReader(packed), f)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d bytes, %v; want the original %d", len(got), err, len(want))
	}
}

func TestFixtures(t *testing.T) {
	want := counting(1000)
	for f := range fixtures {
		check(t, fixture(t, f), want)
	}
	for _, f := range []Format{Gzip, Bzip2} {
		check(t, bytes.Repeat(fixture(t, f), 3), bytes.Repeat(want, 3))
	}
	check(t, slices.Concat(fixture(t, Gzip), make([]byte, 700)), want)
	// Without block mode, 256 is an ordinary code: a, b, 256 (ab), 258 (aba).
	check(t, []byte("\x1f\x9d\x10\x61\xc4\x00\x14\x08"), []byte("abababa"))
}

func TestAgainstPrograms(t *testing.T) {
	noise := make([]byte, 150_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	// Noise after text spoils the ratio, which makes compress clear its table.
	mixed := slices.Concat(counting(60_000), noise, make([]byte, 300_000), counting(20_000))
	commands := [][]string{{"gzip"}, {"bzip2"}}
	// ncompress 4.2 writes 9-bit files that it cannot read itself.
	for width := minWidth + 1; width <= maxWidth; width++ {
		commands = append(commands, []string{"compress", "-f", fmt.Sprint("-b", width)})
	}
	// The short ones end on either side of the first change of width.
	for _, want := range [][]byte{{}, {7}, noise[:255], noise[:256], noise[:257], noise[:258], mixed} {
		path := filepath.Join(t.TempDir(), "plain")
		if err := os.WriteFile(path, want, 0o600); err != nil {
			t.Fatal(err)
		}
		for _, c := range commands {
			t.Run(fmt.Sprint(c, len(want)), func(t *testing.T) {
				check(t, []byte(testenv.Run(t, c[0], slices.Concat(c[1:], []string{"-c", path})...)), want)
			})
		}
	}
}

func TestNineBitsAsGzipReadsThem(t *testing.T) {
	want := counting(200)
	packed, bit := []byte("\x1f\x9d\x89"), 0
	for i, literal := range want {
		for b := range min(minWidth+i/literals, minWidth+1) {
			if bit%8 == 0 {
				packed = append(packed, 0)
			}
			packed[len(packed)-1] |= literal >> b & 1 << (bit % 8)
			bit++
		}
	}
	check(t, packed, want)
	path := filepath.Join(t.TempDir(), "nine.Z")
	if err := os.WriteFile(path, packed, 0o600); err != nil {
		t.Fatal(err)
	}
	if testenv.Run(t, "gzip", "-dc", path) != string(want) {
		t.Error("gzip reads something else")
	}
}

func TestDetectRefusesOthers(t *testing.T) {
	for _, head := range []string{"", "\x1f", "BZh", "BZhx", "\x0e\x03\x13\x01", "\x89HDF"} {
		if f, ok := Detect([]byte(head)); ok {
			t.Errorf("%q is taken for %s", head, f)
		}
	}
}

func TestTruncated(t *testing.T) {
	for f := range fixtures {
		packed, unnoticed := fixture(t, f), 0
		for n := range packed {
			got, err := unpack(bytes.NewReader(packed[:n]), f, 1<<20)
			if err == nil && f == Compress && bytes.HasPrefix(counting(1000), got) {
				unnoticed++ // cut between codes
			} else if !errors.Is(err, damage.ErrTruncated) {
				t.Fatalf("%s cut to %d bytes: %v", f, n, err)
			}
		}
		if unnoticed > len(packed)*9/10 {
			t.Errorf("%s: %d of %d cuts went unnoticed", f, unnoticed, len(packed))
		}
	}
}

func TestCorrupt(t *testing.T) {
	for f := range fixtures {
		packed := fixture(t, f)
		copy(packed[100:], "\xff\xff\xff\xff")
		if _, err := unpack(bytes.NewReader(packed), f, 1<<20); !errors.Is(err, damage.ErrCorrupt) {
			t.Errorf("%s: %v", f, err)
		}
	}
	for _, packed := range []string{"\x1f\x9d\x91", "\x1f\x9d\x88", "\x1f\x9e\x90", "\x1f\x9d\x90\x01\x01"} {
		if _, err := unpack(strings.NewReader(packed), Compress, 1<<20); !errors.Is(err, damage.ErrCorrupt) {
			t.Errorf("%q: %v", packed, err)
		}
	}
}

func TestLimit(t *testing.T) {
	size := int64(len(counting(1000)))
	for f := range fixtures {
		if _, err := unpack(bytes.NewReader(fixture(t, f)), f, size); err != nil {
			t.Errorf("%s at the limit: %v", f, err)
		}
		got, err := unpack(bytes.NewReader(fixture(t, f)), f, size-1)
		if _, ok := errors.AsType[*limits.Error](err); !ok || int64(len(got)) >= size {
			t.Errorf("%s past the limit: %d bytes, %v", f, len(got), err)
		}
	}
}

func TestVastExpansionIsRefused(t *testing.T) {
	// Decoding that much would be slow, so the decoder is one that reads nothing.
	u := &reader{format: Bzip2, contents: endless{}, limit: limits.UnpackedBytes}
	n, err := io.Copy(io.Discard, u)
	if _, ok := errors.AsType[*limits.Error](err); !ok || n != 512<<20 {
		t.Errorf("%d bytes, %v", n, err)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestFailingSourceIsNotBlamedOnData(t *testing.T) {
	for f := range fixtures {
		failing := io.MultiReader(bytes.NewReader(fixture(t, f)[:200]), iotest.ErrReader(os.ErrPermission))
		_, err := unpack(failing, f, 1<<20)
		if !errors.Is(err, os.ErrPermission) || errors.Is(err, damage.ErrCorrupt) {
			t.Errorf("%s: %v", f, err)
		}
	}
}

func FuzzCompress(f *testing.F) {
	f.Add(fixture(f, Compress))
	f.Add([]byte("\x1f\x9d\x10\x61\xc4\x00\x14\x08"))
	f.Fuzz(func(t *testing.T, packed []byte) {
		_, err := unpack(bytes.NewReader(packed), Compress, 1<<20)
		_, limited := errors.AsType[*limits.Error](err)
		if err != nil && !limited && !errors.Is(err, damage.ErrCorrupt) && !errors.Is(err, damage.ErrTruncated) {
			t.Errorf("unexplained error: %v", err)
		}
	})
}
