package hdfmap

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// oldDataset is an SDS of the DFSD interface: a list of elements, without a name.
type oldDataset struct {
	key        id
	members    []id
	nt         numberType
	dims       []dataset.Dim
	scaleTypes []numberType
	// texts has, for the array and then each dimension, its label, unit and format.
	texts []dataset.Attrs
}

// addOldDatasets adds the SDS that no Var0.0 group describes, under the names
// and with the attributes that the reference library makes up for them.
func (b *builder) addOldDatasets() error {
	named, next := map[string]bool{}, 0
	for _, d := range b.dims {
		named[d.Name] = true
	}
	newDimName := func() string {
		for {
			name := unnamedDim + strconv.Itoa(next)
			next++
			if !named[name] {
				return name
			}
		}
	}
	for _, t := range []tag{tagNDG, tagSDG} {
		for _, ref := range b.refs[t] {
			if err := b.addOldDataset(id{t, ref}, newDimName); err != nil {
				return fmt.Errorf("SDS %q: %w", oldDatasetName(ref), err)
			}
		}
	}
	return nil
}

func oldDatasetName(ref uint16) string { return fmt.Sprintf("Data-Set-%d", ref) }

// readList decodes an element that is a list of others.
func (l *loader) readList(key id) ([]id, error) {
	c := l.load(key)
	members := make([]id, len(c.rest)/4)
	for i := range members {
		members[i] = c.tagRef()
	}
	return members, c.err
}

func (b *builder) addOldDataset(key id, newDimName func() string) error {
	if b.byID[key] != nil {
		return nil
	}
	members, err := b.readList(key)
	if err != nil {
		return err
	}
	dataID := member(members, tagSD)
	if twin := b.byID[dataID]; twin != nil { // described again for older programs
		b.alias(twin, key)
		return nil
	}
	if dataID != (id{}) && !b.has(dataID) {
		return missingValues(b.elements[key].offset, dataID)
	}
	d := &oldDataset{key: key, members: members}
	if err := b.readOldShape(d, newDimName); err != nil {
		return err
	}
	if err := b.readOldTexts(d); err != nil {
		return err
	}
	if err := b.addOldScales(d); err != nil {
		return err
	}
	attrs, err := b.oldAttrs(d)
	if err != nil {
		return err
	}
	data, err := b.open(dataID, allLayers)
	if err != nil {
		return err
	}
	v, err := newDataset(oldDatasetName(key.ref), d.nt, d.dims, attrs, data)
	if err != nil {
		return err
	}
	b.add(&object{variable: v, annotated: key}, key, dataID)
	return b.count(len(attrs) + len(d.dims))
}

func (b *builder) readOldShape(d *oldDataset, newDimName func() string) error {
	key := member(d.members, tagSDD)
	if key == (id{}) {
		return damaged(b.elements[d.key].offset, "it has no dimensions")
	}
	c := b.load(key)
	rank := c.uint16()
	if rank > limits.Rank {
		return &limits.Error{What: "its shape", Limit: limits.Rank, Unit: "dimensions"}
	}
	for range rank {
		d.dims = append(d.dims, dataset.Dim{Name: newDimName(), Len: c.count()})
	}
	types := make([]numberType, 1+rank)
	for i := range types {
		if ntID := c.tagRef(); c.err == nil {
			types[i], c.err = b.readNumberType(ntID)
		}
	}
	d.nt, d.scaleTypes = types[0], types[1:]
	return c.err
}

func (b *builder) readOldTexts(d *oldDataset) error {
	d.texts = make([]dataset.Attrs, 1+len(d.dims))
	for _, kind := range []struct {
		tag  tag
		name string
	}{{tagSDL, "long_name"}, {tagSDU, "units"}, {tagSDF, "format"}} {
		key := member(d.members, kind.tag)
		if key == (id{}) {
			continue
		}
		c := b.load(key)
		if c.err != nil {
			return c.err
		}
		var text string
		for i, rest := 0, string(c.rest); i < len(d.texts); i++ {
			text, rest, _ = strings.Cut(rest, "\x00")
			d.texts[i].SetText(kind.name, text)
		}
	}
	return nil
}

// addOldScales adds a variable for each dimension that has a scale or a text.
// One element holds a flag for each dimension and then the scales that exist.
func (b *builder) addOldScales(d *oldDataset) error {
	scales, err := b.open(member(d.members, tagSDS), chunkLayers)
	if err != nil {
		return err
	}
	present := make([]byte, len(d.dims))
	if scales.size > 0 {
		present, err = b.loadStart(scales, int64(len(d.dims)))
		if err != nil {
			return err
		}
	}
	start := int64(len(present))
	for axis, dim := range d.dims {
		var v *dataset.Variable
		nt, attrs := d.scaleTypes[axis], d.texts[1+axis]
		switch {
		case present[axis] != 0:
			v, err = newArray(dim.Name, nt, []dataset.Dim{dim}, scales, start)
			start += int64(dim.Len) * int64(nt.size())
		case len(attrs) > 0:
			v, err = newDataset(dim.Name, nt, []dataset.Dim{dim}, nil, element{})
		default:
			continue
		}
		if err != nil {
			return err
		}
		v.Attrs = attrs
		b.add(&object{variable: v})
	}
	return nil
}

func (b *builder) oldAttrs(d *oldDataset) (dataset.Attrs, error) {
	var attrs dataset.Attrs
	for _, m := range d.members {
		if m.tag != tagSDC && m.tag != tagSDM && m.tag != tagCAL && m.tag != tagFV {
			continue
		}
		c := b.load(m)
		numbers := func(nt numberType, names ...string) {
			for _, name := range names {
				attrs.Set(dataset.Attr{Name: name, Value: nt.decode(c.bytes(nt.size())), Hints: typeHints(nt)})
			}
		}
		switch m.tag {
		case tagSDC:
			attrs.SetText("coordsys", untilNUL(c.rest))
		case tagSDM:
			numbers(d.nt, "valid_max", "valid_min")
		case tagFV: // which the reference library shows only through DFSD
			if len(c.rest) >= d.nt.size() {
				numbers(d.nt, attrFill)
			}
		case tagCAL:
			float, integer := ntFloat32, ntInt16 // the first form of the element
			if len(c.rest) == 4*8+4 {
				float, integer = ntFloat64, ntInt32
			}
			numbers(float, "scale_factor", "scale_factor_err", "add_offset", "add_offset_err")
			numbers(integer, "calibrated_nt")
		}
		if c.err != nil {
			return nil, c.err
		}
	}
	return append(attrs, d.texts[0]...), nil
}
