package hdfmap

import (
	"encoding/binary"
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// addTables adds every Vdata that is not the library's own.
func (b *builder) addTables() error {
	externals := map[*dataset.External]*externalFile{}
	for _, ref := range b.sortedRefs(tagVH) {
		v := b.vdatas[ref]
		if v == nil || v.internal() {
			continue
		}
		var t *dataset.Table
		data, err := b.open(id{tagVS, ref}, chunkLayers)
		if err == nil {
			t, err = b.table(v, data)
		}
		if err != nil {
			return fmt.Errorf("table %q: %w", v.name, err)
		}
		if e, ok := data.content.(*external); ok {
			t.External, externals[e.info] = e.info, e.file
		}
		b.add(&object{table: t}, id{tagVH, ref}, id{tagVS, ref})
	}
	for info, file := range externals {
		info.Header = file.header()
	}
	return nil
}

func (b *builder) table(v *vdata, data element) (*dataset.Table, error) {
	if err := b.count(len(v.fields)); err != nil {
		return nil, err
	}
	if err := data.reaches(int64(v.records) * int64(v.recordSize)); err != nil {
		data.content = unreadable{err}
	}
	t := &dataset.Table{Name: v.name, Class: v.class}
	if v.byField {
		setHint(&t.Hints, hintInterlace, interlaceField)
	}
	for _, f := range v.fields {
		t.Columns = append(t.Columns, newColumn(v, f, data))
	}
	for _, entry := range v.attrs {
		a, err := b.attr(entry.ref, v.offset)
		switch {
		case err != nil:
			return nil, err
		case entry.field == wholeVdata:
			t.Attrs = append(t.Attrs, a)
		case entry.field >= 0 && entry.field < len(t.Columns):
			t.Columns[entry.field].Attrs = append(t.Columns[entry.field].Attrs, a)
		default:
			return nil, damaged(v.offset, "attribute %q belongs to no field", a.Name)
		}
	}
	return t, nil
}

// finishTable names the columns and their dimensions, once the table has its own name.
func finishTable(t *dataset.Table) {
	t.Attrs = uniqueAttrs(t.Attrs)
	makeUnique(t.Columns, variableLabel)
	for _, c := range t.Columns {
		c.Attrs = uniqueAttrs(c.Attrs)
		c.Dims[0].Name = t.Name + "_records"
		if len(c.Dims) > 1 {
			c.Dims[1].Name = t.Name + "_" + c.Name + "_values"
		}
	}
}

func newColumn(v *vdata, f field, data element) *dataset.Variable {
	c := &dataset.Variable{
		Name:  f.name,
		Type:  f.nt.elementType(),
		Dims:  []dataset.Dim{{Len: v.records}},
		Hints: typeHints(f.nt),
	}
	if f.order != 1 {
		c.Dims = append(c.Dims, dataset.Dim{Len: f.order})
	}
	if v.byField || f.size() == v.recordSize {
		c.Source = &array{data, int64(f.offset) * int64(v.records), f.nt, c.Shape()}
	} else {
		c.Source = &column{data, f, v.recordSize}
	}
	return c
}

// column is the source of one field among several in each record.
type column struct {
	data       element
	field      field
	recordSize int
}

func (c *column) ReadSlab(dst dataset.Array, s dataset.Slab) error {
	width, within := c.field.nt.size(), c.field.offset
	if len(s.Start) > 1 {
		width, within = width*s.Count[1], within+width*s.Start[1]
	}
	step := min(s.Count[0], blockSize/c.recordSize)
	records := scratch.Get[byte](step * c.recordSize)
	defer records.Release()
	for done := 0; done < s.Count[0]; done += step {
		n := min(step, s.Count[0]-done)
		stored := records.Values[:(n-1)*c.recordSize+width]
		out := dst.Bytes()[done*width:][:n*width]
		if err := c.data.read(stored, int64(s.Start[0]+done)*int64(c.recordSize)+int64(within)); err != nil {
			return err
		}
		copyStrided(out, width, stored, c.recordSize, width, n)
		c.field.nt.reorder(out)
	}
	return nil
}

// copyStrided copies n items of that width, which lie a stride apart on each side.
func copyStrided(dst []byte, dstStride int, src []byte, srcStride, width, n int) {
	order := binary.NativeEndian
	switch width {
	case 1:
		for i := range n {
			dst[i*dstStride] = src[i*srcStride]
		}
	case 2:
		for i := range n {
			order.PutUint16(dst[i*dstStride:], order.Uint16(src[i*srcStride:]))
		}
	case 4:
		for i := range n {
			order.PutUint32(dst[i*dstStride:], order.Uint32(src[i*srcStride:]))
		}
	default:
		for i := range n {
			copy(dst[i*dstStride:][:width], src[i*srcStride:])
		}
	}
}
