package szip

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// encodeByLibaec writes NAME.raw and NAME.sz for data of every kind that makes the coder choose another option.
const encodeByLibaec = `
import ctypes as C, itertools, sys
import numpy as np
sz, rng = C.CDLL("libsz.so.2"), np.random.default_rng(1)
for bits, options, (block, line) in itertools.product(
        (3, 8, 12, 16, 24, 32, 64), (4 | 8, 32 | 8, 32 | 16), ((2, 6), (8, 1000), (10, 37), (32, 4096))):
    top, n = 2 ** min(bits, 62) - 1, int(sys.argv[2])
    x = np.concatenate([
        np.zeros(n, "i8"), rng.integers(0, top, n // 9), top // 2 + np.cumsum(rng.integers(-40, 41, n // 3)),
        rng.random(n // 3) < 0.1, np.full(n // 2, top), top - rng.integers(0, 3, n // 9), np.zeros(77, "i8")])
    size = 1 if bits <= 8 else 2 if bits <= 16 else 4 if bits <= 32 else 8
    raw = np.clip(x, 0, top).astype((">u" if options & 16 else "<u") + str(size)).tobytes()
    out, length = C.create_string_buffer(3 * len(raw)), C.c_size_t(3 * len(raw))
    params = (C.c_int * 4)(options | 128, bits, block, line)
    assert sz.SZ_BufftoBuffCompress(out, C.byref(length), raw, C.c_size_t(len(raw)), params) == 0
    name = f"{sys.argv[1]}/{options}-{bits}-{block}-{line}"
    open(name + ".raw", "wb").write(raw)
    open(name + ".sz", "wb").write(out.raw[:length.value])
`

type sample struct {
	Params
	raw, code []byte
}

func samplesOfLibaec(t testing.TB) (samples []sample) {
	testenv.Tool(t, "aec") // its package brings the library
	dir := t.TempDir()
	testenv.Python(t, "numpy", encodeByLibaec, dir, "5000")
	paths, _ := filepath.Glob(filepath.Join(dir, "*.sz"))
	if len(paths) != 84 {
		t.Fatalf("libaec wrote %d files", len(paths))
	}
	for _, path := range paths {
		var s sample
		_, nameErr := fmt.Sscanf(filepath.Base(path), "%d-%d-%d-%d.sz",
			&s.Options, &s.BitsPerPixel, &s.PixelsPerBlock, &s.PixelsPerScanline)
		code, codeErr := os.ReadFile(path)
		raw, rawErr := os.ReadFile(path[:len(path)-len("sz")] + "raw")
		if err := errors.Join(nameErr, codeErr, rawErr); err != nil {
			t.Fatal(err)
		}
		s.code, s.raw = code, raw
		samples = append(samples, s)
	}
	return samples
}

func TestDecodesWhatLibaecEncodes(t *testing.T) {
	for _, s := range samplesOfLibaec(t) {
		got := make([]byte, len(s.raw))
		if err := Decode(got, s.code, s.Params); err != nil || !bytes.Equal(got, s.raw) {
			t.Errorf("%+v: the bytes differ (%v)", s.Params, err)
		}
		if err := Decode(got, s.code[:len(s.code)/2], s.Params); !errors.Is(err, ErrShort) {
			t.Errorf("%+v: half the code gives %v", s.Params, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\x26\x4f\x80\x01\xff\xe0\x11\x22\x33\x44"), uint8(8), uint8(8), uint16(20), uint8(32))
	f.Add(bytes.Repeat([]byte{0x5b, 0xff}, 300), uint8(32), uint8(16), uint16(64), uint8(48))
	f.Fuzz(func(_ *testing.T, code []byte, bits, block uint8, line uint16, options uint8) {
		_ = Decode(make([]byte, 256), code, Params{int(options), int(bits), int(block), int(line)})
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, s := range samplesOfLibaec(b) {
		if s.Params == (Params{NearestNeighbour | BigEndian, 16, 32, 4096}) {
			got := make([]byte, len(s.raw))
			b.SetBytes(int64(len(got)))
			for b.Loop() {
				if err := Decode(got, s.code, s.Params); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
}
