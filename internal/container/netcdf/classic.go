package netcdf

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// A classic file begins with "CDF" and its version: 1, 2 (64-bit offsets) or 5
// (64-bit counts too, and more types).
const classicMagicLen = 4

// The tags of the lists in a classic header.
const (
	tagDimensions = 10
	tagVariables  = 11
	tagAttributes = 12
)

// classicTypes has the types by their codes, from 1. Only version 5 has the last five.
var classicTypes = [...]dataset.Type{
	dataset.Int8, dataset.Char, dataset.Int16, dataset.Int32, dataset.Float32, dataset.Float64,
	dataset.Uint8, dataset.Uint16, dataset.Uint32, dataset.Int64, dataset.Uint64,
}

func isClassic(header []byte) bool {
	return len(header) >= classicMagicLen && string(header[:3]) == "CDF" && slices.Contains([]byte{1, 2, 5}, header[3])
}

// classicHeader decodes the header of a classic file. After the first error it
// yields zeros.
type classicHeader struct {
	budget
	in                    *bufio.Reader
	at, size              int64
	countSize, offsetSize int
	err                   error
}

func readClassic(r io.ReaderAt, size int64) (*dataset.Group, error) {
	h := &classicHeader{in: bufio.NewReader(io.NewSectionReader(r, 0, size)), size: size, countSize: 4, offsetSize: 8}
	switch version := byte(h.uint(classicMagicLen)); version {
	case 1:
		h.offsetSize = 4
	case 5:
		h.countSize = 8
	}
	records := h.uint(h.countSize)
	dims := h.dims()
	root := &dataset.Group{Attrs: h.attrs()}
	var sources []*classicData
	h.list(tagVariables, "variable", func(name string) {
		v, source := h.variable(name, dims)
		source.file = r
		root.Variables, sources = append(root.Variables, v), append(sources, source)
	})
	if h.err != nil {
		return nil, h.err
	}
	if err := h.layOut(root.Variables, sources, records); err != nil {
		return nil, err
	}
	return root, nil
}

func (h *classicHeader) fail(err error) {
	if h.err == nil {
		h.err = err
	}
}

func (h *classicHeader) failf(format string, args ...any) {
	h.fail(damage.Corrupt(fmt.Sprintf("its header, before byte %d, ", h.at) + fmt.Sprintf(format, args...)))
}

// bytes decodes n bytes and their padding.
func (h *classicHeader) bytes(n int) []byte {
	padded := padTo4(int64(n))
	if padded > h.size-h.at {
		h.fail(damage.Truncated(h.size, uint64(h.at+padded)))
	}
	h.fail(h.spend(0, n))
	if h.err != nil {
		return nil
	}
	field := make([]byte, padded)
	_, err := io.ReadFull(h.in, field)
	h.fail(err)
	h.at += padded
	return field[:n]
}

func padTo4(n int64) int64 { return (n + 3) &^ 3 }

func (h *classicHeader) uint(size int) (x uint64) {
	for _, b := range h.bytes(size) {
		x = x<<8 | uint64(b)
	}
	return x
}

// count decodes a length, which is small enough to multiply by an element's size.
func (h *classicHeader) count() int {
	n := h.uint(h.countSize)
	if n > limits.ArrayBytes {
		h.fail(&limits.Error{What: fmt.Sprintf("a length of %d", n), Limit: limits.ArrayBytes, Unit: "elements"})
		return 0
	}
	return int(n)
}

func (h *classicHeader) elementType() dataset.Type {
	code := h.uint(4)
	if code < 1 || code > uint64(len(classicTypes)) {
		h.failf("has the unknown type %d", code)
		return dataset.Char
	}
	return classicTypes[code-1]
}

// list decodes the name of each item of a list, and has item decode the rest.
func (h *classicHeader) list(tag uint64, kind string, item func(name string)) {
	got, n := h.uint(4), h.count()
	if got != tag && (got != 0 || n != 0) {
		h.failf("lacks its list of %ss", kind)
	}
	h.fail(h.spend(n, 0))
	names := map[string]bool{}
	for i := 0; i < n && h.err == nil; i++ {
		name := string(h.bytes(h.count()))
		if name == "" || names[name] {
			h.failf("has the empty or repeated %s name %.80q", kind, name)
		}
		names[name] = true
		item(name)
	}
}

func (h *classicHeader) dims() (dims []dataset.Dim) {
	h.list(tagDimensions, "dimension", func(name string) {
		n := h.count()
		dims = append(dims, dataset.Dim{Name: name, Len: n, Unlimited: n == 0})
	})
	return dims
}

func (h *classicHeader) attrs() (attrs dataset.Attrs) {
	h.list(tagAttributes, "attribute", func(name string) {
		t := h.elementType()
		value := numbers(t, h.bytes(h.count()*t.Size()), true)
		if name != "_NCProperties" { // which tools copy from netCDF-4 files
			attrs = append(attrs, dataset.Attr{Name: name, Value: value})
		}
	})
	return attrs
}

func (h *classicHeader) variable(name string, dims []dataset.Dim) (*dataset.Variable, *classicData) {
	v, rank := &dataset.Variable{Name: name}, h.count()
	if rank > limits.Rank {
		h.fail(&limits.Error{What: fmt.Sprintf("the rank of variable %q", name), Limit: limits.Rank, Unit: "dimensions"})
	}
	for axis := 0; axis < rank && h.err == nil; axis++ {
		if id := h.count(); id < len(dims) && (axis == 0 || !dims[id].Unlimited) {
			v.Dims = append(v.Dims, dims[id])
		} else {
			h.failf("gives variable %q a dimension that it cannot have", name)
		}
	}
	v.Attrs = h.attrs()
	v.Type = h.elementType()
	h.uint(h.countSize) // its size, which this field can be too narrow for
	source := &classicData{begin: int64(h.uint(h.offsetSize))}
	v.Source = source
	return v, source
}
