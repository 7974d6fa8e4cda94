package netcdf

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
	"github.com/octsconv/octsconv/internal/dev/testenv"
)

// checkExplained fails unless an error is one line, and matches exactly one kind of fault.
func checkExplained(t *testing.T, err error) {
	t.Helper()
	kinds := 0
	for _, kind := range []error{dataset.ErrDamaged, dataset.ErrTruncated, dataset.ErrUnsupported, dataset.ErrLimit} {
		if errors.Is(err, kind) {
			kinds++
		}
	}
	if err != nil && (kinds != 1 || strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' })) {
		t.Fatalf("unexplained error: %q", err)
	}
}

// readDamaged reads both ends of every variable of a file, whatever its checksums say.
func readDamaged(t *testing.T, file []byte) {
	const slabLen = 512
	root, _, err := open(bytes.NewReader(file), int64(len(file)), hdf5.ReadOptions{IgnoreChecksums: true})
	checkExplained(t, err)
	if err != nil {
		return
	}
	for _, v := range everyVariable(root) {
		for s := range v.Slabs(slabLen) {
			dst := dataset.MakeArray(v.Type, s.Len())
			checkExplained(t, v.ReadSlab(dst, s))
			for axis, d := range v.Dims {
				s.Start[axis] = d.Len - s.Count[axis]
			}
			checkExplained(t, v.ReadSlab(dst, s))
			break
		}
	}
}

func TestTruncatedFileFailsAtOpen(t *testing.T) {
	for name := range fixtures {
		file := fixture(t, name)
		for n := range file {
			_, err := NewReader(bytes.NewReader(file[:n]), int64(n))
			checkExplained(t, err)
			if !errors.Is(err, damage.ErrTruncated) {
				t.Fatalf("%s cut to %d bytes: %v", name, n, err)
			}
		}
	}
}

func TestChangedBytes(t *testing.T) {
	t.Parallel()
	for name := range fixtures {
		file, rng := fixture(t, name), rand.New(rand.NewPCG(1, 2))
		for i, was := range file {
			if isPadding(file, i) {
				continue
			}
			file[i] = [...]byte{0, 0xff, was + 1, was ^ 1<<rng.IntN(8)}[rng.IntN(4)]
			readDamaged(t, file)
			file[i] = was
		}
	}
}

// isPadding reports whether a byte is deep in a run of zeros.
func isPadding(file []byte, i int) bool {
	return len(bytes.Trim(file[max(i-12, 0):i+1], "\x00")) == 0
}

// In this file every block of metadata and every value has a checksum.
func TestChecksumsNoticeChanges(t *testing.T) {
	t.Parallel()
	file := fixture(t, "checksummed")
	want := openBytes(t, bytes.Clone(file))
	for i := range file {
		file[i] ^= 0x10
		got, err := NewReader(bytes.NewReader(file), int64(len(file)))
		if err == nil {
			err = dataset.Compare(want, got)
		}
		checkExplained(t, err) // a mere difference is unexplained
		file[i] ^= 0x10
	}
}

// Pointing each address of a file at each block makes every cycle that one change can.
func TestCyclesEnd(t *testing.T) {
	t.Parallel()
	file := fixture(t, "superblock1") // its addresses have 4 bytes, and its trees several levels
	var blocks [][]byte
	for at := range file {
		if bytes.HasPrefix(file[at:], []byte("TREE")) || bytes.HasPrefix(file[at:], []byte("SNOD")) {
			blocks = append(blocks, []byte{byte(at), byte(at >> 8), 0, 0})
		}
	}
	if len(blocks) < 10 {
		t.Fatalf("only %d blocks were found", len(blocks))
	}
	for at := range file {
		for _, from := range blocks {
			if !bytes.HasPrefix(file[at:], from) {
				continue
			}
			for _, to := range blocks {
				copy(file[at:], to)
				readDamaged(t, file)
			}
			copy(file[at:], from)
		}
	}
}

func TestLimitsRefuseAtOpen(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	testenv.Python(t, "h5py", `import h5py, os, sys
os.chdir(sys.argv[1])
with h5py.File("nesting", "w") as f:
    f.create_group("g/" * 70)
with h5py.File("directory", "w") as f: # 2**30 paths
    for _ in range(30):
        f["b"] = f.create_group("a")
        f = f["a"]
with h5py.File("shape", "w") as f:
    f.create_dataset("v", (2**31, 2**31), "f4", chunks=(9, 9))
with h5py.File("chunks", "w") as f:
    f.create_dataset("v", (2**29,), "f4", chunks=(2**29,))
with h5py.File("strings", "w") as f:
    for name in "uvw":
        f.create_dataset(name, (2**23,), h5py.string_dtype())`, dir)
	for _, name := range []string{"nesting", "directory", "shape", "chunks", "strings"} {
		file := readFile(t, filepath.Join(dir, name))
		_, err := NewReader(bytes.NewReader(file), int64(len(file)))
		if _, limited := errors.AsType[*limits.Error](err); !limited || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzNewReader(f *testing.F) {
	for name := range fixtures {
		f.Add(fixture(f, name))
	}
	f.Fuzz(readDamaged)
}
