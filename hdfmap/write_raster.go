package hdfmap

import (
	"cmp"
	"math"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// isRaster reports whether a variable is hinted to be an image and can be one.
// Any other is written as an SDS.
func isRaster(v *dataset.Variable) bool {
	if v.Hints[hintKind] != kindRaster || slices.Contains(v.Shape(), 0) {
		return false
	}
	return len(v.Dims) == 2 || len(v.Dims) == 3 && v.Dims[componentAxis(v.Hints[hintInterlace])].Len <= math.MaxInt16
}

// isPalette is the like for a table of colours, which can have no attributes.
func isPalette(v *dataset.Variable) bool {
	return v.Hints[hintKind] == kindPalette && v.Type == dataset.Uint8 &&
		len(v.Dims) == 2 && v.Dims[0].Len > 0 && v.Dims[1].Len == 3 && allAnnotations(v.Attrs)
}

func allAnnotations(attrs dataset.Attrs) bool {
	return !slices.ContainsFunc(attrs, func(a dataset.Attr) bool { return !isAnnotation(a) })
}

// addRasters adds the palettes and the images. Images get the Vgroups of the GR
// interface unless raster groups, which have no names or attributes, say it all.
func (p *plan) addRasters(root *dataset.Group) error {
	if err := each(p.palettes, p.addPalette); err != nil {
		return err
	}
	attrs := globalAttrs(root, true)
	named := len(p.rasters)
	for ; named > 0; named-- {
		if v := p.rasters[named-1].variable; v.Name != unnamedRaster(named-1) || !allAnnotations(v.Attrs) {
			break
		}
	}
	// Unnamed images are numbered after the named ones, by the order of all raster groups.
	if err := each(p.rasters[named:], func(n *node) error { return p.addRaster(n, false) }); err != nil {
		return err
	}
	var members []id
	err := each(p.rasters[:named], func(n *node) error {
		err := p.addRaster(n, true)
		members = append(members, id{tagVG, n.id.ref})
		return err
	})
	if err != nil || named == 0 && len(attrs) == 0 {
		return err
	}
	attrIDs, err := p.addAttrs(attrs, attrOfRaster)
	p.putVgroup(&vgroup{ref: p.newRef(), name: classRasters, class: classRasters, members: append(members, attrIDs...)})
	return err
}

func (p *plan) addPalette(n *node) error {
	v := n.variable
	n.id = id{tagLUT, p.newRef()}
	p.addAnnotations(v.Attrs, n.id)
	p.putLayout(id{tagLD, n.id.ref}, imageLayout{width: v.Dims[0].Len, height: 1, components: 3, nt: ntUchar})
	if err := p.addValues(n.id, v, ntUint8, false); err != nil {
		return err
	}
	if v.Dims[0].Len == 256 { // where the first programs look for it
		p.pieces[len(p.pieces)-1].twin = id{tagIP8, n.id.ref}
	}
	return nil
}

func (p *plan) putLayout(key id, l imageLayout) id {
	// The reference library states no byte order here, and miscounts the attributes if one is.
	ntID := p.put(id{tagNT, key.ref}, l.nt.encode(orderNone))
	return p.put(key, encoder{}.int32(l.width, l.height).id(ntID).uint16(l.components, l.interlace).id(id{}))
}

func (p *plan) addRaster(n *node, named bool) error {
	v := n.variable
	g := &vgroup{ref: p.newRef(), name: storedName(v.Name, v.Hints), class: classRaster}
	nt, err := numberTypeOf(v.Type, v.Hints)
	err = cmp.Or(err, checkName("name", g.name, maxArrayName))
	if err != nil {
		return err
	}
	nt = nt.base()
	layout, shape := imageLayout{components: 1, nt: nt}, v.Shape()
	if interlace := v.Hints[hintInterlace]; len(shape) == 3 {
		axis := componentAxis(interlace)
		layout.components = shape[axis]
		layout.interlace = max(0, slices.Index(interlaces[:], interlace))
		shape = slices.Delete(shape, axis, axis+1)
	}
	layout.height, layout.width = shape[0], shape[1]
	n.id = id{tagRIG, g.ref}
	g.members = []id{p.putLayout(id{tagID, g.ref}, layout), {tagRI, g.ref}}
	if err := p.addValues(id{tagRI, g.ref}, v, nt, true); err != nil {
		return err
	}
	if palette := p.hinted(v.Hints[hintPalette]); palette != nil && palette.id.tag == tagLUT {
		g.members = append(g.members, id{tagLD, palette.id.ref}, palette.id)
	}
	// The interfaces older than GR know only bytes, in grey or in colour.
	if !named || v.Type == dataset.Uint8 && (layout.components == 1 || layout.components == 3) {
		p.put(n.id, encoder{}.id(g.members...))
	}
	attrs, err := p.addAttrs(p.addAnnotations(v.Attrs, n.id), attrOfRaster)
	if named {
		g.members = append(g.members, attrs...)
		p.putVgroup(g)
	}
	return err
}
