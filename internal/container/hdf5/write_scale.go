package hdf5

import "github.com/octsconv/octsconv/dataset"

// outAttachment is a dimension to which a scale is attached.
type outAttachment struct {
	dataset *DatasetSpec
	axis    int
}

// scaleAttrs returns the attributes by which, in the HDF5 Dimension Scale
// Specification, scales and their users point to each other.
func (m *metaWriter) scaleAttrs(d *DatasetSpec) []outAttr {
	var attrs []outAttr
	if d.ScaleName != "" {
		attrs = outAttrsOf(
			dataset.Attrs{dataset.TextAttr("CLASS", "DIMENSION_SCALE\x00"), dataset.TextAttr("NAME", d.ScaleName+"\x00")},
		)
	}
	if users := m.scaled[d]; len(users) > 0 {
		const size = 16
		datatype := outCompoundType(2, size).
			member("dataset", 0, size, outReferenceType()).
			member("dimension", 8, size, outElementType(dataset.Int32))
		var value outBuffer
		for _, user := range users {
			value = value.u64(m.addresses[user.dataset]).u32(user.axis).u32(0)
		}
		attrs = append(attrs, newOutAttr("REFERENCE_LIST", datatype, outDataspace(dataset.Dim{Len: len(users)}), value))
	}
	if len(d.Scales) > 0 {
		datatype := outDatatype(1, classVarLen, 0, 16).bytes(outReferenceType())
		value := outFields()
		for _, scale := range d.Scales {
			collection, index := m.putReference(m.addresses[scale])
			value = value.u32(1).u64(collection).u32(index)
		}
		attrs = append(attrs, newOutAttr("DIMENSION_LIST", datatype, outDataspace(dataset.Dim{Len: len(d.Scales)}), value))
	}
	return attrs
}

// outGlobalHeap is the collection of the global heap that is being filled.
type outGlobalHeap struct {
	address uint64
	objects int
}

// putReference stores a list of one reference in the global heap. Equal lists
// cannot share an object, as the library frees it when it replaces one of them.
func (m *metaWriter) putReference(target uint64) (collection uint64, index int) {
	const size, headerSize, objectSize = 4096, 16, 24
	h := &m.heap
	if h.address == 0 || h.objects == (size-headerSize)/objectSize {
		*h = outGlobalHeap{address: m.put(outBlock(sigGlobalHeap).u8(1, 0, 0, 0).length(size).padTo(size))}
	}
	free := m.out[h.address:][headerSize+h.objects*objectSize : size]
	h.objects++
	// An object has an index, a reference count, 4 reserved bytes and a size.
	// Index 0 is the free space, which is left out when there is none.
	copy(free, outFields().u16(h.objects).u16(0).u32(0).length(8).u64(target).
		u16(0).u16(0).u32(0).length(len(free)-objectSize))
	return h.address, h.objects
}
