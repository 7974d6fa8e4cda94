package hdfmap

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
)

// attrStyle is the interface whose way of storing an attribute in a Vdata applies.
type attrStyle int

const (
	attrOfSD     attrStyle = iota // a record for each number
	attrOfVset                    // one record
	attrOfRaster                  // as SD, with the name in the field
)

func (p *plan) addAttrs(attrs dataset.Attrs, style attrStyle) ([]id, error) {
	ids := make([]id, len(attrs))
	for i, a := range attrs {
		var err error
		ids[i], err = p.addAttr(a, style)
		if err != nil {
			return nil, err
		}
	}
	return ids, nil
}

func (p *plan) addAttr(a dataset.Attr, style attrStyle) (id, error) {
	if a.Value.Type() == dataset.Char && a.Value.Len() == 0 {
		a.Value = dataset.TextOf("\x00") // the reference library fails on an empty one
	}
	v, err := attrHeader(a, style)
	if err != nil {
		return id{}, fmt.Errorf("attribute %q: %w", a.Name, err)
	}
	stored := slices.Clone(a.Value.Bytes())
	v.fields[0].nt.reorder(stored)
	return p.putVdata(v, stored), nil
}

func attrHeader(a dataset.Attr, style attrStyle) (*vdata, error) {
	nt, err := numberTypeOf(a.Value.Type(), a.Hints)
	if err != nil {
		return nil, err
	}
	v := &vdata{name: storedName(a.Name, a.Hints), class: classAttr, records: a.Value.Len()}
	f := field{name: fieldAttr, nt: nt, order: 1}
	if name, err := strconv.Unquote(a.Hints[hintField]); err == nil {
		f.name = name
	}
	if style == attrOfRaster {
		f.name = v.name
		v.name = nameRasterAttr
		v.class = classRasterAttr
	} else if style == attrOfVset || nt.base() == ntChar || a.Hints[hintField] != "" {
		f.order, v.records = v.records, 1
	}
	v.fields, v.recordSize = []field{f}, f.size()
	switch {
	case a.Value.Len() == 0:
		return nil, cannot("HDF4 has no attributes without a value")
	case v.recordSize > maxRecordSize:
		return nil, cannot("it has %d bytes, past HDF4's limit of 65,535", v.recordSize)
	}
	return v, cmp.Or(checkName("name", v.name, maxVdataName), checkFieldName(f.name))
}

// putVdata adds a Vdata whose records are at hand.
func (p *plan) putVdata(v *vdata, records []byte) id {
	v.ref = p.newRef()
	p.put(id{tagVS, v.ref}, records)
	return p.put(id{tagVH, v.ref}, v.encode())
}

func isAnnotation(a dataset.Attr) bool {
	kind := a.Hints[hintKind]
	return (kind == kindLabel || kind == kindDescription) && a.Value.Type() == dataset.Char
}

// addAnnotations adds the attributes that are annotations of the target, or of
// the file if that is zero, and returns the others.
func (p *plan) addAnnotations(attrs dataset.Attrs, target id) dataset.Attrs {
	for _, kind := range annotationKinds {
		for _, a := range slices.Backward(attrs) { // they are listed last first
			switch {
			case !isAnnotation(a) || a.Hints[hintKind] != kind.hint:
			case target == id{}:
				p.put(id{kind.fileTag, p.newRef()}, a.Value.Bytes())
			default:
				p.put(id{kind.objectTag, p.newRef()}, append(encoder{}.id(target), a.Value.Bytes()...))
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(attrs), isAnnotation)
}

// globalAttrs returns the root's attributes of the GR interface, or else of the SD one.
func globalAttrs(root *dataset.Group, ofRasters bool) dataset.Attrs {
	return slices.DeleteFunc(slices.Clone(root.Attrs), func(a dataset.Attr) bool {
		return isAnnotation(a) || (a.Hints[hintKind] == kindRaster) != ofRasters
	})
}
