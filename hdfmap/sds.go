package hdfmap

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// addDatasets adds the SDS and the global attributes that the file's first
// CDF0.0 group lists, which is all that the reference library looks at.
func (b *builder) addDatasets() error {
	file := b.firstVgroup(func(g *vgroup) bool { return g.class == classFile })
	if file == nil {
		return nil
	}
	attrs, err := b.memberAttrs(file)
	if err != nil {
		return err
	}
	b.root.Attrs = append(b.root.Attrs, attrs...)
	setHint(&b.root.Hints, hintFile, quote(file.name))
	for _, m := range file.members {
		if m.tag != tagVG || b.byID[m] != nil {
			continue
		}
		g := b.vgroups[m.ref]
		if g == nil {
			return damaged(file.offset, "%v, a dimension or an SDS, is missing", m)
		}
		if g.class == classVariable {
			if err := b.addDataset(g); err != nil {
				return fmt.Errorf("SDS %q: %w", g.name, err)
			}
		}
	}
	return nil
}

func (b *builder) addDataset(g *vgroup) error {
	dims, err := b.dimsOf(g)
	if err != nil {
		return err
	}
	if err := b.checkShape(member(g.members, tagSDD), dims); err != nil {
		return err
	}
	nt, dataID, err := b.storageOf(g)
	if err != nil {
		return err
	}
	attrs, err := b.memberAttrs(g)
	if err != nil {
		return err
	}
	data, err := b.open(dataID, allLayers)
	if err != nil {
		return err
	}
	if len(dims) > 0 && dims[0].Unlimited {
		dims[0].Len, err = recordCount(data.size, nt, dims[1:])
		if err != nil {
			return err
		}
	}
	v, err := newDataset(g.name, nt, dims, attrs, data)
	if err != nil {
		return err
	}
	if k, ok := data.content.(*chunked); ok && b.vdatas[k.table.ref] != nil && b.vdatas[k.table.ref].records == 0 {
		setHint(&v.Hints, hintUnwritten, hintTrue)
	}
	if isScale(v) && b.memberOfClass(g, classPlainMark) != nil {
		setHint(&v.Hints, hintKind, kindPlain)
	}
	b.add(&object{variable: v}, id{tagVG, g.ref}, member(g.members, tagNDG), dataID)
	return nil
}

// checkShape compares the dimensions with the copy of their lengths that an SDS
// keeps for older programs. A damaged length would shear the array unnoticed.
func (b *builder) checkShape(key id, dims []dataset.Dim) error {
	if !b.has(key) {
		return nil
	}
	c := b.load(key)
	same := c.uint16() == len(dims)
	for _, d := range dims {
		same = same && (c.int32() == d.Len || d.Unlimited)
	}
	if !same {
		c.fail("gives it another shape than its dimensions do")
	}
	return c.err
}

// storageOf returns the type of an SDS and the element with its values.
func (b *builder) storageOf(g *vgroup) (numberType, id, error) {
	if v := b.memberOfClass(g, classValues); v != nil && len(v.fields) == 1 {
		return v.fields[0].nt, id{tagVS, v.ref}, nil
	}
	ntID := member(g.members, tagNT)
	if ntID == (id{}) {
		return 0, id{}, damaged(g.offset, "it has no number type")
	}
	dataID := member(g.members, tagSD)
	if dataID != (id{}) && !b.has(dataID) {
		return 0, id{}, missingValues(g.offset, dataID)
	}
	nt, err := b.readNumberType(ntID)
	return nt, dataID, err
}

func missingValues(offset int64, key id) error {
	return damaged(offset, "%v, which holds its values, is missing", key)
}

// newDataset returns an SDS, which reads as its fill value if it has no data.
func newDataset(
	name string, nt numberType, dims []dataset.Dim, attrs dataset.Attrs, data element,
) (*dataset.Variable, error) {
	unwritten := data.size == 0
	if unwritten {
		data = filled(nt, fillValue(nt, attrs))
	}
	v, err := newArray(name, nt, dims, data, 0)
	if err != nil {
		return nil, err
	}
	v.Attrs = attrs
	if unwritten {
		setHint(&v.Hints, hintUnwritten, hintTrue)
	}
	return v, nil
}

// isScale reports whether a variable is the scale of its dimension.
func isScale(v *dataset.Variable) bool {
	return len(v.Dims) == 1 && v.Dims[0].Name == storedName(v.Name, v.Hints) && v.Hints[hintKind] == ""
}

// recordCount returns how far an SDS has grown along its unlimited dimension,
// which each SDS does by itself.
func recordCount(size int64, nt numberType, inner []dataset.Dim) (int, error) {
	record, err := limits.Product(limits.ArrayBytes, nt.size(), (&dataset.Variable{Dims: inner}).Shape())
	if record == 0 {
		return 0, err
	}
	return int(size / record), nil
}

func (b *builder) memberOfClass(g *vgroup, class string) *vdata {
	for _, m := range g.members {
		if v := b.vdatas[m.ref]; m.tag == tagVH && v != nil && v.class == class {
			return v
		}
	}
	return nil
}

func (b *builder) dimsOf(variable *vgroup) ([]dataset.Dim, error) {
	var dims []dataset.Dim
	for _, m := range variable.members {
		if m.tag != tagVG {
			continue
		}
		g := b.vgroups[m.ref]
		if g == nil || g.class != classDim && g.class != classUnlimited {
			return nil, damaged(variable.offset, "%v is not a dimension", m)
		}
		if len(dims) == limits.Rank {
			return nil, &limits.Error{What: "its shape", Limit: limits.Rank, Unit: "dimensions"}
		}
		d, known := b.dims[m.ref]
		if !known {
			var err error
			d, err = b.readDim(g)
			if err != nil {
				return nil, err
			}
			b.dims[m.ref] = d
		}
		dims = append(dims, d)
	}
	return dims, nil
}

func (b *builder) readDim(g *vgroup) (dataset.Dim, error) {
	d := dataset.Dim{Name: g.name, Len: -1}
	if g.class == classUnlimited {
		return dataset.Dim{Name: g.name, Unlimited: true}, nil
	}
	for _, m := range g.members {
		switch v := b.vdatas[m.ref]; {
		case m.tag != tagVH || v == nil:
		case v.class == classDimValues && d.Len < 0:
			d.Len = v.records
		case v.class == classDimLength:
			stored, err := b.records(v)
			if err != nil {
				return d, err
			}
			if c := (cursor{rest: stored}); len(stored) >= 4 {
				d.Len = c.int32()
			}
		}
	}
	if d.Len < 0 {
		return d, damaged(g.offset, "dimension %q has no length", g.name)
	}
	return d, nil
}

// NeverWritten reports whether v is an SDS to which nothing was written, so that
// every value that it reads as is a fill value.
func NeverWritten(v *dataset.Variable) bool { return v.Hints[hintUnwritten] == hintTrue }
