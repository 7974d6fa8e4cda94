package hdfmap

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// kindsOf counts the public kinds that an error matches.
func kindsOf(err error) (n int) {
	for _, kind := range []error{dataset.ErrDamaged, dataset.ErrTruncated, dataset.ErrUnsupported, dataset.ErrLimit} {
		if errors.Is(err, kind) {
			n++
		}
	}
	return n
}

// readAnything opens data and reads both ends of everything in it. Every error
// must be of exactly one kind, on one line.
func readAnything(t *testing.T, data []byte) (first error) {
	t.Helper()
	note := func(err error) {
		if err == nil {
			return
		}
		known := kindsOf(err) == 1 || errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG)
		if !known || strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }) {
			t.Fatalf("unexpected error: %q", err)
		}
		if first == nil && !errors.Is(err, fs.ErrNotExist) {
			first = err
		}
	}
	f, err := NewReader(bytes.NewReader(data), int64(len(data)), "testdata")
	note(err)
	if err != nil {
		return err
	}
	for _, v := range allVariables(f.Root) {
		for s := range v.Slabs(4096) {
			note(v.ReadSlab(dataset.MakeArray(v.Type, s.Len()), s))
			if s.Len() < v.Len() {
				for axis, d := range v.Dims {
					s.Start[axis] = d.Len - s.Count[axis]
				}
				note(v.ReadSlab(dataset.MakeArray(v.Type, s.Len()), s))
			}
			break
		}
	}
	return first
}

func FuzzReader(f *testing.F) {
	for _, path := range fixtures {
		f.Add(readFile(f, path))
	}
	f.Fuzz(func(t *testing.T, data []byte) { _ = readAnything(t, data) })
}

func TestTruncationIsReportedAtOpen(t *testing.T) {
	for _, path := range fixtures {
		data := readFile(t, path)
		for size := len(signature); size < len(data)-1; size += 3 { // the library adds a last byte of its own
			_, err := NewReader(bytes.NewReader(data[:size]), int64(size), "")
			broken, ok := errors.AsType[*FormatError](err)
			if !ok || !strings.HasPrefix(broken.Reason, "truncated") || !errors.Is(err, dataset.ErrTruncated) {
				t.Fatalf("%s cut to %d bytes: got %v", path, size, err)
			}
		}
	}
}

func TestChangedBytes(t *testing.T) {
	for _, path := range fixtures {
		data, noticed := readFile(t, path), 0
		for i := 0; i < len(data); i += 7 {
			change := []byte{0x01, 0xff, 0x40, 0x80, 0x07}[i%5]
			data[i] ^= change
			if readAnything(t, data) != nil {
				noticed++
			}
			data[i] ^= change
		}
		if noticed == 0 {
			t.Errorf("%s: no change was noticed", path)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	small := func(deflate int) *memoryFile {
		return inMemory(t, holding(ramp("v", dataset.Dim{Name: "x", Len: 500})), WriteOptions{Deflate: deflate})
	}
	features := func() *memoryFile { return &memoryFile{data: readFile(t, fixtures[0])} }
	for want, damage := range map[string]func() []byte{
		"not an HDF4 file": func() []byte { return []byte("<html>404</html>") },
		"runs in a circle": func() []byte {
			f := small(0)
			binary.BigEndian.PutUint32(f.data[6:], 4)
			return f.data
		},
		"another shape": func() []byte {
			f := small(0)
			f.data[elementOf(t, f, tagVS).offset+3]--
			return f.data
		},
		"invalid checksum": func() []byte {
			f := small(6)
			f.data[len(f.data)-1]++
			return f.data
		},
		"in text mode": func() []byte { return bytes.ReplaceAll(features().data, []byte("\n"), []byte("\r\n")) },
	} {
		if err := readAnything(t, damage()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// assemble returns a file of elements that no tree gives.
func assemble(t *testing.T, add func(p *plan)) *memoryFile {
	p, f := &plan{}, &memoryFile{}
	add(p)
	if err := p.write(t.Context(), f); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestCycleOfLinkedBlocksEnds(t *testing.T) {
	f := assemble(t, func(p *plan) {
		p.put(
			id{tagVH, 1}, (&vdata{name: "t", records: 1000, recordSize: 1, fields: []field{{"f", ntUint8, 1, 0}}}).encode(),
		)
		p.put(id{tagVS | specialBit, 1}, encoder{}.uint16(specialLinked).int32(1000, 2, 1).uint16(7))
		p.put(id{tagLinked, 7}, encoder{}.uint16(7, 8))
		p.put(id{tagLinked, 8}, []byte{1, 2})
	})
	if err := readAnything(t, f.data); err == nil || !strings.Contains(err.Error(), "chain of blocks") {
		t.Errorf("got %v", err)
	}
}

func TestFirstLinkedBlockMayHaveAnyLength(t *testing.T) {
	want := []uint8{1, 2, 3, 4, 5, 6, 7}
	for first := range 6 {
		f := assemble(t, func(p *plan) {
			header := vdata{name: "t", records: len(want), recordSize: 1, fields: []field{{"f", ntUint8, 1, 0}}}
			padded := append(slices.Clone(want), make([]byte, 8)...)
			p.put(id{tagVH, 1}, header.encode())
			p.put(id{tagVS | specialBit, 1}, encoder{}.uint16(specialLinked).int32(len(want), 4, 3).uint16(7))
			p.put(id{tagLinked, 7}, encoder{}.uint16(0, 8, 9, 10))
			p.put(id{tagLinked, 8}, padded[:first])
			p.put(id{tagLinked, 9}, padded[first:][:4])
			p.put(id{tagLinked, 10}, padded[first+4:][:4])
		})
		got, err := dataset.ReadAll[uint8](f.tree(t).Tables[0].Columns[0])
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("a first block of %d bytes: got %v, %v", first, got, err)
		}
	}
}

// ladder returns Vgroups that each list the next one twice, and the last the first.
func ladder(t *testing.T, n int) *memoryFile {
	return assemble(t, func(p *plan) {
		for i := range n {
			next := id{tagVG, uint16((i+1)%n + 1)}
			p.putVgroup(&vgroup{ref: uint16(i + 1), name: strconv.Itoa(i), members: []id{next, next}})
		}
	})
}

func TestSharedAndCyclicVgroupsAppearOnce(t *testing.T) {
	root := ladder(t, 60).tree(t)
	if n := len(slices.Collect(root.All())); n != 61 {
		t.Errorf("got %d groups, want the root and 60", n)
	}
	if diff := diffDescriptions(
		describeTree(t, root), describeTree(t, inMemory(t, root, WriteOptions{}).tree(t)),
	); diff != "" {
		t.Errorf("memberships (-original +copy)\n%s", diff)
	}
	if _, ok := errors.AsType[*limits.Error](readAnything(t, ladder(t, 70).data)); !ok {
		t.Error("70 levels are not refused")
	}
}
