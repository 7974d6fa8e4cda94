package netcdf

import (
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// defaultFills has the value that netCDF gives an element that was never written.
var defaultFills = [...]dataset.Array{
	dataset.Int8:    dataset.ArrayOf[int8](-127),
	dataset.Uint8:   dataset.ArrayOf[uint8](255),
	dataset.Int16:   dataset.ArrayOf[int16](-32767),
	dataset.Uint16:  dataset.ArrayOf[uint16](65535),
	dataset.Int32:   dataset.ArrayOf[int32](-2147483647),
	dataset.Uint32:  dataset.ArrayOf[uint32](4294967295),
	dataset.Int64:   dataset.ArrayOf[int64](-9223372036854775806),
	dataset.Uint64:  dataset.ArrayOf[uint64](18446744073709551614),
	dataset.Float32: dataset.ArrayOf[float32](9.9692099683868690e+36),
	dataset.Float64: dataset.ArrayOf(9.9692099683868690e+36),
	dataset.Char:    dataset.TextOf("\x00"),
}

// storedField is the source of one part of each element of a dataset.
type storedField struct {
	data      *hdf5.StoredData
	part      hdf5.Part
	shape     []int // of the part, whose axes follow the dataset's
	bigEndian bool
	isMember  bool // of a compound, whose default fill is zeros
}

func (f *storedField) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	rank := len(f.data.Shape)
	outer, inner := splitSlab(s, rank)
	var err error
	if slices.Equal(inner.Count, f.shape) {
		err = f.read(dst, outer, f.part)
	} else {
		err = f.readWithin(dst, outer, inner)
	}
	reorder(dst, f.bigEndian)
	return err
}

func splitSlab(s dataset.Slab, rank int) (outer, inner dataset.Slab) {
	return dataset.Slab{
			Start: s.Start[:rank],
			Count: s.Count[:rank],
		}, dataset.Slab{
			Start: s.Start[rank:],
			Count: s.Count[rank:],
		}
}

// readWithin reads the same slab from within each part.
func (f *storedField) readWithin(dst dataset.Array, outer, inner dataset.Slab) error {
	size, done := dst.Type().Size(), 0
	for offset, n := range inner.Runs(f.shape) {
		buffer := scratch.Get[byte](outer.Len() * n * size)
		err := f.read(
			dataset.ArrayOver(dst.Type(), buffer.Values), outer,
			hdf5.Part{Offset: f.part.Offset + offset*size, Size: n * size},
		)
		for i := range outer.Len() {
			copy(dst.Bytes()[(i*inner.Len()+done)*size:], buffer.Values[i*n*size:][:n*size])
		}
		buffer.Release()
		if err != nil {
			return err
		}
		done += n
	}
	return nil
}

// read fills dst, in the file's byte order, with a part of each element of a
// slab. Along an unlimited dimension the slab can reach past the dataset's end.
func (f *storedField) read(dst dataset.Array, s dataset.Slab, p hdf5.Part) error {
	inside := true
	for axis, n := range f.data.Shape {
		inside = inside && s.Start[axis]+s.Count[axis] <= n
	}
	if inside {
		return f.data.Read(dst.Bytes(), s, p)
	}
	f.fill(dst, p)
	stored := dataset.Slab{Start: s.Start, Count: make([]int, len(s.Count))}
	for axis, n := range f.data.Shape {
		stored.Count[axis] = min(max(n-s.Start[axis], 0), s.Count[axis])
	}
	if stored.Len() == 0 {
		return nil
	}
	buffer := scratch.Get[byte](stored.Len() * p.Size)
	defer buffer.Release()
	rest := buffer.Values
	if err := f.data.Read(rest, stored, p); err != nil {
		return err
	}
	stored.Start = make([]int, len(s.Start))
	for offset, n := range stored.Runs(s.Count) {
		rest = rest[copy(dst.Bytes()[offset*p.Size:][:n*p.Size], rest):]
	}
	return nil
}

func (f *storedField) fill(dst dataset.Array, p hdf5.Part) {
	switch {
	case f.data.Fill != nil:
		hdf5.Repeat(dst.Bytes(), f.data.Fill[p.Offset:][:p.Size])
	case f.isMember:
		clear(dst.Bytes())
	default:
		hdf5.Repeat(dst.Bytes(), defaultFills[dst.Type()].Bytes())
		reorder(dst, f.bigEndian)
	}
}

// storedStrings is the source of a field of strings, each of which its element
// only points to.
type storedStrings struct {
	file     *hdf5.Reader
	pointers *storedField
}

// makeStrings makes v a variable of text that is as wide as its longest string.
// Finding that is the only reading of values that opening a file needs.
func (f *inFile) makeStrings(v *dataset.Variable, pointers *storedField) error {
	const slabLen = 1 << 14
	size, err := limits.Product(limits.LoadedBytes, pointers.part.Size, v.Shape())
	if err != nil {
		return err
	}
	if err := f.spend(0, int(size)); err != nil {
		return err
	}
	source, width := storedStrings{f.Reader, pointers}, 1
	v.Type, v.Source = dataset.Char, source
	for s := range v.Slabs(slabLen) {
		err := source.each(s, func(pointer []byte) error {
			width = max(width, hdf5.VarLenCount(pointer))
			return f.CheckVarLen(pointer)
		})
		if err != nil {
			v.Source, width = failing(err), 1
			break
		}
	}
	v.Dims = append(v.Dims, stringDim(width))
	return nil
}

func (s storedStrings) each(slab dataset.Slab, visit func(pointer []byte) error) error {
	part := s.pointers.part
	buffer := scratch.Get[byte](slab.Len() * part.Size)
	defer buffer.Release()
	if err := s.pointers.read(dataset.ArrayOver(dataset.Char, buffer.Values), slab, part); err != nil {
		return err
	}
	for pointer := range slices.Chunk(buffer.Values, part.Size) {
		if err := visit(pointer); err != nil {
			return err
		}
	}
	return nil
}

func (s storedStrings) ReadSlab(dst dataset.Array, slab dataset.Slab) error {
	outer, inner := splitSlab(slab, len(slab.Start)-1)
	rest, from, width := dst.Bytes(), inner.Start[0], inner.Count[0]
	clear(rest)
	return s.each(outer, func(pointer []byte) error {
		text, err := s.file.VarLen(pointer, 1)
		copy(rest[:width], text[min(from, len(text)):])
		rest = rest[width:]
		return err
	})
}
