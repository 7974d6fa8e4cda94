package hdfmap

import (
	"encoding/binary"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// encoder appends big-endian fields, the counterpart of [cursor].
type encoder []byte

func (e encoder) uint16(values ...int) encoder {
	for _, v := range values {
		e = binary.BigEndian.AppendUint16(e, uint16(v))
	}
	return e
}

func (e encoder) int32(values ...int) encoder {
	for _, v := range values {
		e = binary.BigEndian.AppendUint32(e, uint32(v))
	}
	return e
}

func (e encoder) id(ids ...id) encoder {
	for _, i := range ids {
		e = e.uint16(int(i.tag), int(i.ref))
	}
	return e
}

func (e encoder) name(s string) encoder { return append(e.uint16(len(s)), s...) }

// trailer ends a Vgroup or a Vdata header.
func (e encoder) trailer(version int) encoder { return append(e.uint16(version, 0), 0) }

func (g *vgroup) encode() []byte {
	e := encoder{}.uint16(len(g.members))
	for _, m := range g.members {
		e = e.uint16(int(m.tag))
	}
	for _, m := range g.members {
		e = e.uint16(int(m.ref))
	}
	e = e.name(g.name).name(g.class).id(id{})
	if len(g.attrs) == 0 {
		return e.trailer(versionPlain)
	}
	e = e.int32(flagAttrs, len(g.attrs))
	for _, ref := range g.attrs {
		e = e.id(id{tagVH, ref})
	}
	return e.trailer(versionAttrs)
}

func (v *vdata) encode() []byte {
	interlace := 0
	if v.byField {
		interlace = 1
	}
	var types, sizes, offsets, orders, names encoder
	for _, f := range v.fields {
		types = types.uint16(int(f.nt))
		sizes = sizes.uint16(f.size())
		names = names.name(f.name)
		offsets = offsets.uint16(f.offset)
		orders = orders.uint16(f.order)
	}
	e := encoder{}.uint16(interlace).int32(v.records).uint16(v.recordSize, len(v.fields))
	for _, part := range []encoder{types, sizes, offsets, orders, names} {
		e = append(e, part...)
	}
	e = e.name(v.name).name(v.class).id(id{})
	if len(v.attrs) == 0 {
		return e.uint16(versionPlain, 0).trailer(versionPlain)
	}
	e = e.uint16(versionAttrs, 0).int32(flagAttrs, len(v.attrs))
	for _, a := range v.attrs {
		e = e.int32(a.field).id(id{tagVH, a.ref})
	}
	return e.trailer(versionAttrs)
}

// encode returns the contents of an NT element that states order for big-endian numbers.
func (nt numberType) encode(order byte) []byte {
	const version = 1
	if nt.littleEndian() {
		order = orderLittle
	}
	return []byte{version, byte(nt.base()), byte(8 * nt.size()), order}
}

// numberTypeOf returns how values of a type are stored.
func numberTypeOf(t dataset.Type, h dataset.Hints) (numberType, error) {
	nt := ntUint32 // downwards, to meet uint8 before uchar8
	for nt > 0 && nt.elementType() != t {
		nt--
	}
	if nt == 0 || !t.Valid() {
		return 0, cannot("HDF4 has no %v", t)
	}
	if nt == ntUint8 && h[hintType] == typeUchar {
		nt = ntUchar
	}
	if h[hintEndian] == endianLittle {
		nt |= ntLittle
	}
	return nt, nil
}

// What the reference library's buffers hold.
const (
	maxVdataName  = 64 // and class, and so the name of an attribute
	maxFieldName  = 128
	maxArrayName  = 255
	maxVgroupName = 1<<16 - 1
	maxFields     = 256
	maxRecordSize = 1<<16 - 1
)

func checkName(what, name string, limit int) error {
	switch {
	case len(name) > limit:
		return cannot("its %s has %d bytes, past HDF4's limit of %d", what, len(name), limit)
	case strings.Contains(name, "\x00"):
		return cannot("its %s holds a NUL, which HDF4 cannot store", what)
	default:
		return nil
	}
}

func checkFieldName(name string) error {
	if strings.Contains(name, ",") {
		return cannot("its name holds a comma, which HDF4 uses to separate fields")
	}
	return checkName("name", name, maxFieldName)
}
