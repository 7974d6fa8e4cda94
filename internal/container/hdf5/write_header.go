package hdf5

import (
	"fmt"
	"math"
	"path"
)

const (
	outSuperblockSize = 48
	outMaxMessage     = math.MaxUint16 // bytes in a header message
	outMaxAttrs       = math.MaxUint16 // their creation order has 16 bits

	// The library moves the links or attributes of an object out of its header
	// when they pass the first number, and back when they fall below the second.
	outMaxCompact, outMinDense = 8, 6
)

// metaWriter lays out all the metadata of a file in one piece.
type metaWriter struct {
	objects []LinkSpec // by full path, the root first
	stores  []*outStore
	storeOf map[*DatasetSpec]*outStore
	users   map[*CompoundSpec]int
	scaled  map[*DatasetSpec][]outAttachment // by scale

	out       outBuffer
	block     outBuffer             // working memory for a header
	addresses map[ObjectSpec]uint64 // of the headers, as far as a pass has found them
	heap      outGlobalHeap
}

// outMessage is a message of an object header.
type outMessage struct {
	kind, flags byte
	body        outBuffer
	order       int // of an attribute's creation
}

func newMetaWriter(root *GroupSpec) (*metaWriter, error) {
	m := &metaWriter{
		storeOf:   map[*DatasetSpec]*outStore{},
		users:     map[*CompoundSpec]int{},
		scaled:    map[*DatasetSpec][]outAttachment{},
		addresses: map[ObjectSpec]uint64{},
	}
	return m, m.collect("/", root)
}

// collect notes an object and all below it.
func (m *metaWriter) collect(name string, object ObjectSpec) error {
	m.objects = append(m.objects, LinkSpec{name, object})
	switch o := object.(type) {
	case *GroupSpec:
		for _, link := range o.Links {
			if err := m.collect(path.Join(name, link.Name), link.Object); err != nil {
				return err
			}
		}
	case *DatasetSpec:
		store, err := newOutStore(o)
		if err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
		m.stores, m.storeOf[o] = append(m.stores, store), store
		if o.Compound != nil {
			m.users[o.Compound]++
		}
		for axis, scale := range o.Scales {
			m.scaled[scale] = append(m.scaled[scale], outAttachment{o, axis})
		}
	}
	return nil
}

// encode fills m.out for a file that ends at end.
func (m *metaWriter) encode(end uint64) error {
	m.out, m.heap = m.out[:0].padTo(outSuperblockSize), outGlobalHeap{}
	for _, o := range m.objects {
		if err := m.putObject(o.Object); err != nil {
			return fmt.Errorf("%q: %w", o.Name, err)
		}
	}
	const version, addressSize, lengthSize, flags = 2, 8, 8, 0
	copy(m.out, outBlock(Signature).u8(version, addressSize, lengthSize, flags).
		u64(0).u64(undefinedAddress). // base address, superblock extension
		u64(end).u64(m.addresses[m.objects[0].Object]).sealed())
	return nil
}

// next returns the address that the next block will have.
func (m *metaWriter) next() uint64 { return uint64(len(m.out)) }

// put adds a block and returns its address.
func (m *metaWriter) put(block outBuffer) uint64 {
	address := m.next()
	m.out = m.out.bytes(block)
	return address
}

// putObject adds a version 2 object header, after the blocks that it points to.
func (m *metaWriter) putObject(object ObjectSpec) error {
	messages, attrs := object.header(m)
	if len(attrs) > outMaxAttrs {
		return fmt.Errorf("%d attributes are more than the %d that HDF5 can keep in order", len(attrs), outMaxAttrs)
	}
	messages = append(messages, m.putAttrs(attrs)...)
	const version, sizeIn4Bytes, messagePrefix = 2, 2, 6
	size := 0
	for _, msg := range messages {
		if len(msg.body) > outMaxMessage {
			return fmt.Errorf("its description takes %d bytes, and HDF5 allows %d", len(msg.body), outMaxMessage)
		}
		size += messagePrefix + len(msg.body)
	}
	block := m.block[:0].text(sigObjectHeader).
		u8(version, sizeIn4Bytes|headerAttrOrderTracked|headerAttrOrderIndexed|headerAttrPhaseChange).
		u16(max(len(attrs), outMaxCompact)).u16(outMinDense).u32(size)
	for _, msg := range messages {
		block = block.u8(msg.kind).u16(len(msg.body)).u8(msg.flags).u16(msg.order).bytes(msg.body)
	}
	m.block = block.sealed()
	m.addresses[object] = m.put(m.block)
	return nil
}

// header keeps all links in the group's header, however many they are.
func (g *GroupSpec) header(m *metaWriter) ([]outMessage, []outAttr) {
	const hasPhaseChange, nameLengthIn2Bytes = 1, 1
	messages := []outMessage{
		{kind: msgLinkInfo, body: outFields(0, infoOrderTracked|infoOrderIndexed).length(len(g.Links)).
			u64(undefinedAddress).u64(undefinedAddress).u64(undefinedAddress)}, // no heap, and no indexes of it
		{kind: msgGroupInfo, flags: msgFlagConstant, body: outFields(0, hasPhaseChange).
			u16(min(max(len(g.Links), outMaxCompact), math.MaxUint16)).u16(outMinDense)},
	}
	for order, link := range g.Links {
		messages = append(
			messages,
			outMessage{kind: msgLink, body: outFields(1, nameLengthIn2Bytes|linkHasOrder|linkHasCharset).
				length(order).u8(outCharset(link.Name)).u16(len(link.Name)).text(link.Name).u64(m.addresses[link.Object])},
		)
	}
	return messages, outAttrsOf(g.Attrs)
}

func (c *CompoundSpec) header(m *metaWriter) ([]outMessage, []outAttr) {
	return []outMessage{
		{kind: msgDatatype, flags: msgFlagConstant | msgFlagDontShare, body: c.datatype()},
		{kind: msgReferenceCount, flags: msgFlagDontShare, body: outFields(0).u32(1 + m.users[c])},
	}, nil
}

func (d *DatasetSpec) header(m *metaWriter) ([]outMessage, []outAttr) {
	datatype := outMessage{kind: msgDatatype, flags: msgFlagConstant}
	if d.Compound == nil {
		datatype.body = outElementType(d.Type)
	} else {
		const version, committed = 2, 2
		datatype.flags |= msgFlagShared
		datatype.body = outFields(version, committed).u64(m.addresses[d.Compound])
	}
	messages := []outMessage{{kind: msgDataspace, body: outDataspace(d.Dims...)}, datatype}
	return append(messages, m.storeOf[d].messages(m)...), append(m.scaleAttrs(d), outAttrsOf(d.Attrs)...)
}

// outCharset returns the code of ASCII if that covers the name, else of UTF-8.
func outCharset(name string) byte {
	for _, r := range name {
		if r > math.MaxInt8 {
			return 1
		}
	}
	return 0
}
