package hdfmap

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// vdata is the header of a table.
type vdata struct {
	ref         uint16
	offset      int64
	name, class string
	records     int
	recordSize  int
	byField     bool // each field's values lie together, not each record's
	fields      []field
	attrs       []vdataAttr
}

type field struct {
	name   string
	nt     numberType
	order  int // values in a record
	offset int // within a record
}

func (f field) size() int { return f.order * f.nt.size() }

type vdataAttr struct {
	field int // or wholeVdata
	ref   uint16
}

// isAttr reports whether the Vdata holds an attribute of whatever lists it.
func (v *vdata) isAttr() bool {
	return (v.class == classAttr || v.class == classRasterAttr) && len(v.fields) == 1
}

// internal reports whether the Vdata is part of the reference library's bookkeeping.
func (v *vdata) internal() bool {
	switch v.class {
	case classDimValues, classDimLength, classValues, classPlainMark, classScaleMark:
		return true
	default:
		return v.isAttr() || strings.HasPrefix(v.class, classChunkTable)
	}
}

// oldTypes are the number types by the codes of the first versions of Vdata.
var oldTypes = [...]numberType{1: ntChar, 2: ntInt16, 3: ntFloat32, 4: ntInt32, 5: ntInt8, 6: ntInt16, 7: ntFloat64}

func parseVdata(c *cursor) (*vdata, error) {
	version := headerVersion(c)
	v := &vdata{ref: c.id.ref, offset: c.offset, byField: c.uint16() == 1, records: c.count(), recordSize: c.uint16()}
	n := c.uint16()
	if !c.holds(n, 10) {
		return nil, c.err
	}
	column := func() cursor { return cursor{rest: c.bytes(2 * n)} }
	types, sizes, offsets, orders := column(), column(), column(), column()
	v.fields = make([]field, n)
	for i := range v.fields {
		f := field{c.name(), numberType(types.uint16()), orders.uint16(), offsets.uint16()}
		if version <= versionOldTypes && int(f.nt) < len(oldTypes) {
			f.nt = oldTypes[f.nt]
		}
		if f.nt.size() == 0 {
			c.fail(fmt.Sprintf("has a field of the unknown number type %d", f.nt))
		} else if sizes.uint16() != f.size() || f.offset+f.size() > v.recordSize {
			c.fail("has a field that does not fit its records")
		}
		v.fields[i] = f
	}
	v.name, v.class = c.name(), c.name()
	c.bytes(8) // an extension that was never defined, and the version again
	for range attrCount(c, version, 8) {
		v.attrs = append(v.attrs, vdataAttr{c.int32(), c.tagRef().ref})
	}
	return v, c.err
}

// records returns all the records of a small Vdata.
func (l *loader) records(v *vdata) ([]byte, error) {
	e, err := l.open(id{tagVS, v.ref}, chunkLayers)
	if err != nil {
		return nil, err
	}
	if e.size == 0 {
		e.offset = v.offset
	}
	return l.loadStart(e, int64(v.records)*int64(v.recordSize))
}

// attr returns the attribute that a Vdata holds.
func (b *builder) attr(ref uint16, ownerOffset int64) (dataset.Attr, error) {
	v := b.vdatas[ref]
	if v == nil || len(v.fields) != 1 || v.fields[0].size() != v.recordSize {
		return dataset.Attr{}, damaged(ownerOffset, "the attribute in %v is missing or malformed", id{tagVH, ref})
	}
	if err := b.count(1); err != nil {
		return dataset.Attr{}, err
	}
	f, name := v.fields[0], v.name
	if v.class == classRasterAttr {
		name = f.name
	}
	stored, err := b.records(v)
	if err != nil {
		return dataset.Attr{}, fmt.Errorf("attribute %q: %w", name, err)
	}
	return dataset.Attr{Name: name, Value: f.nt.decode(stored), Hints: typeHints(f.nt)}, nil
}

// memberAttrs returns the attributes that are among the members of a Vgroup.
func (b *builder) memberAttrs(g *vgroup) (dataset.Attrs, error) {
	var attrs dataset.Attrs
	for _, m := range g.members {
		if m.tag != tagVH {
			continue
		}
		v := b.vdatas[m.ref]
		if v == nil && g.internal() {
			return nil, damaged(g.offset, "%v of %q is missing", m, g.name)
		}
		if v == nil || !v.isAttr() {
			continue
		}
		a, err := b.attr(m.ref, g.offset)
		if err != nil {
			return nil, err
		}
		// Of uchar8 the SD interface shows only the first record, so the shape matters.
		if f := v.fields[0]; !g.internal() || v.class == classAttr && f.nt.base() == ntUchar && f.order > 1 {
			setHint(&a.Hints, hintField, quote(f.name))
		}
		attrs = append(attrs, a)
	}
	return attrs, nil
}
