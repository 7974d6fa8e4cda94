package hdf5

import (
	"cmp"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// outAttr is an attribute with its encoded message.
type outAttr struct {
	name    string
	message outBuffer
}

func newOutAttr(name string, datatype, dataspace outBuffer, value []byte) outAttr {
	const version, flags, fixedSize = 3, 0, 10
	message := make(outBuffer, 0, fixedSize+len(name)+len(datatype)+len(dataspace)+len(value))
	return outAttr{name, message.u8(version, flags).u16(len(name) + 1).u16(len(datatype)).u16(len(dataspace)).
		u8(outCharset(name)).text(name).u8(0).bytes(datatype).bytes(dataspace).bytes(value)}
}

// outAttrOf stores text as one string and numbers as a list.
func outAttrOf(a dataset.Attr) outAttr {
	t, n := a.Value.Type(), a.Value.Len()
	switch {
	case n == 0:
		return newOutAttr(a.Name, outElementType(t), outNullDataspace(), nil)
	case t == dataset.Char:
		return newOutAttr(a.Name, outStringType(n), outDataspace(), a.Value.Bytes())
	case n == 1 && a.Name == "_Netcdf4Dimid": // a scalar, as the C library writes it and h5netcdf needs it
		return newOutAttr(a.Name, outElementType(t), outDataspace(), a.Value.Bytes())
	default:
		return newOutAttr(a.Name, outElementType(t), outDataspace(dataset.Dim{Len: n}), a.Value.Bytes())
	}
}

func outAttrsOf(attrs dataset.Attrs) []outAttr {
	encoded := make([]outAttr, len(attrs))
	for i, a := range attrs {
		encoded[i] = outAttrOf(a)
	}
	return encoded
}

// putAttrs returns the header messages for an object's attributes. They lie in
// the header themselves, unless one is too large for it: then all must go to a heap.
func (m *metaWriter) putAttrs(attrs []outAttr) []outMessage {
	if len(attrs) == 0 {
		return nil
	}
	messages := make([]outMessage, 0, 1+len(attrs))
	heap, byName, byOrder := undefinedAddress, undefinedAddress, undefinedAddress
	if slices.ContainsFunc(attrs, func(a outAttr) bool { return len(a.message) > outMaxMessage }) {
		heap = m.putAttrHeap(attrs)
		byName, byOrder = m.putAttrIndexes(attrs)
	} else {
		for order, a := range attrs {
			messages = append(messages, outMessage{kind: msgAttribute, body: a.message, order: order})
		}
	}
	info := outFields(0, infoOrderTracked|infoOrderIndexed).u16(len(attrs)).u64(heap).u64(byName).u64(byOrder)
	return slices.Insert(messages, 0, outMessage{kind: msgAttributeInfo, flags: msgFlagDontShare, body: info})
}

// putAttrHeap adds a fractal heap that holds attribute i as its huge object
// i+1, whatever its size. That leaves the heap's managed space, with all its
// bookkeeping, for the library to create when it adds an attribute.
func (m *metaWriter) putAttrHeap(attrs []outAttr) uint64 {
	records, total := make([]outBuffer, len(attrs)), 0
	for i, a := range attrs {
		records[i] = outBuffer(nil).u64(m.put(a.message)).length(len(a.message)).length(i + 1)
		total += len(a.message)
	}
	index := m.putBTree2(btree2HugeObject, records)

	// The library's own parameters for a heap of attributes.
	const (
		idSize, checksummedBlocks, maxManagedSize = 8, 2, 4096
		width, firstBlockSize, maxBlockSize       = 4, 1024, 65536
		addressBits, firstRows                    = 40, 1
	)
	return m.put(outBlock(sigFractalHeap).u8(0).u16(idSize).u16(0).u8(checksummedBlocks).u32(maxManagedSize).
		length(len(attrs)).u64(index).           // last identifier and index of huge objects
		length(0).u64(undefinedAddress).         // free space and its manager
		length(0).length(0).length(0).length(0). // managed space: size, allocated, next offset, objects
		length(total).length(len(attrs)).        // huge objects
		length(0).length(0).                     // tiny objects
		u16(width).length(firstBlockSize).length(maxBlockSize).u16(addressBits).u16(firstRows).
		u64(undefinedAddress).u16(0).sealed()) // no root block
}

// putAttrIndexes adds the two indexes of the heap that putAttrHeap makes.
func (m *metaWriter) putAttrIndexes(attrs []outAttr) (byName, byOrder uint64) {
	type entry struct {
		hash   uint32
		name   string
		record outBuffer
	}
	entries, records := make([]entry, len(attrs)), make([]outBuffer, len(attrs))
	for i, a := range attrs {
		const messageFlags = 0
		records[i] = outBuffer(nil).length((i+1)<<8 | heapIDHuge<<4).u8(messageFlags).u32(i)
		entries[i] = entry{checksum([]byte(a.name)), a.name, records[i]}
	}
	byOrder = m.putBTree2(btree2AttrOrder, records)

	slices.SortFunc(
		entries,
		func(a, b entry) int { return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(a.name, b.name)) },
	)
	for i, e := range entries {
		records[i] = e.record.u32(int(e.hash))
	}
	return m.putBTree2(btree2AttrName, records), byOrder
}

// putBTree2 adds a version 2 B-tree whose nodes are so large that one leaf
// holds all the records, which are sorted and at least one.
func (m *metaWriter) putBTree2(kind byte, records []outBuffer) uint64 {
	const minNodeSize, depth, splitPercent, mergePercent = 512, 0, 100, 40
	leaf := outBlock(sigBTree2Leaf).u8(0, kind).bytes(slices.Concat(records...)).sealed()
	nodeSize := max(len(leaf), minNodeSize)
	root := m.put(leaf.padTo(nodeSize))
	return m.put(outBlock(sigBTree2Header).u8(0, kind).u32(nodeSize).u16(len(records[0])).u16(depth).
		u8(splitPercent, mergePercent).u64(root).u16(len(records)).length(len(records)).sealed())
}
