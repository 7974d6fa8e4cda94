package hdfmap

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

func (p *plan) addTable(n *node) error {
	t := n.table
	v, err := tableHeader(t)
	if err != nil {
		return err
	}
	v.ref = p.newRef()
	n.id = id{tagVH, v.ref}
	if err := p.addFieldAttrs(v, wholeVdata, p.addAnnotations(t.Attrs, n.id)); err != nil {
		return err
	}
	for i, c := range t.Columns {
		if err := p.addFieldAttrs(v, i, c.Attrs); err != nil {
			return fmt.Errorf("column %q: %w", c.Name, err)
		}
	}
	p.put(n.id, v.encode())
	records := piece{id: id{tagVS, v.ref}, size: int64(v.records) * int64(v.recordSize)}
	records.values = func(ctx context.Context, w io.Writer) error { return writeRecords(ctx, w, v, t.Columns) }
	switch {
	case records.size > maxFileSize:
		return tooLarge("it", records.size)
	case t.External != nil && t.External.Err != nil && p.opts.KeepAbsent && p.opts.External != nil:
		records.values = nil
		return p.addExternal(t.External, records)
	case t.External != nil && t.External.Err != nil && records.size > 0:
		return t.External.Err
	case t.External != nil && p.opts.External != nil:
		return p.addExternal(t.External, records)
	}
	p.pieces = append(p.pieces, records)
	return nil
}

func (p *plan) addFieldAttrs(v *vdata, field int, attrs dataset.Attrs) error {
	ids, err := p.addAttrs(attrs, attrOfVset)
	for _, key := range ids {
		v.attrs = append(v.attrs, vdataAttr{field, key.ref})
	}
	return err
}

func tableHeader(t *dataset.Table) (*vdata, error) {
	v := &vdata{
		name:    storedName(t.Name, t.Hints),
		class:   t.Class,
		records: t.Len(),
		byField: t.Hints[hintInterlace] == interlaceField,
	}
	for _, c := range t.Columns {
		f, err := columnField(c, v.records)
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", c.Name, err)
		}
		f.offset = v.recordSize
		v.fields = append(v.fields, f)
		v.recordSize += f.size()
	}
	switch {
	case len(v.fields) > maxFields:
		return nil, cannot("it has %d columns, past HDF4's limit of %d", len(v.fields), maxFields)
	case v.recordSize > maxRecordSize:
		return nil, cannot("its records have %d bytes, past HDF4's limit of 65,535", v.recordSize)
	case v.records < 0 || v.records > maxFileSize:
		return nil, cannot("HDF4 cannot hold %d records", v.records)
	case v.internal():
		return nil, cannot("HDF4 reserves its class %q", v.class)
	}
	return v, cmp.Or(checkName("name", v.name, maxVdataName), checkName("class", v.class, maxVdataName))
}

func columnField(c *dataset.Variable, records int) (field, error) {
	if len(c.Dims) == 0 || c.Dims[0].Len != records {
		return field{}, fmt.Errorf("its shape %v does not begin with the table's %d records", c.Shape(), records)
	}
	nt, err := numberTypeOf(c.Type, c.Hints)
	if err != nil {
		return field{}, err
	}
	order, err := limits.Product(maxRecordSize, 1, c.Shape()[1:])
	if err != nil || order == 0 {
		return field{}, cannot("a field of HDF4 has from 1 to 65,535 bytes, and not the shape %v", c.Shape()[1:])
	}
	f := field{name: storedName(c.Name, c.Hints), nt: nt, order: int(order)}
	return f, checkFieldName(f.name)
}

func writeRecords(ctx context.Context, w io.Writer, v *vdata, columns []*dataset.Variable) error {
	if v.byField || len(columns) <= 1 {
		for i, c := range columns {
			if err := writeArray(ctx, w, c, v.fields[i].nt); err != nil {
				return err
			}
		}
		return nil
	}
	step := min(v.records, slabSize/v.recordSize)
	records := scratch.Get[byte](step * v.recordSize)
	values := scratch.Get[byte](step * v.recordSize)
	defer records.Release()
	defer values.Release()
	for done := 0; done < v.records; done += step {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := min(step, v.records-done)
		for i, c := range columns {
			f, s := v.fields[i], c.Whole()
			s.Start[0], s.Count[0] = done, n
			part := values.Values[:n*f.size()]
			if err := c.ReadSlab(dataset.ArrayOver(c.Type, part), s); err != nil {
				return err
			}
			f.nt.reorder(part)
			copyStrided(records.Values[f.offset:], v.recordSize, part, f.size(), f.size(), n)
		}
		if _, err := w.Write(records.Values[:n*v.recordSize]); err != nil {
			return err
		}
	}
	return nil
}
