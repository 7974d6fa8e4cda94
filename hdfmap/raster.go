package hdfmap

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// imageLayout is what an ID or LD element says of a raster or a palette.
type imageLayout struct {
	width, height, components int
	nt                        numberType
	interlace                 int
	compression               tag
}

// interlaces are the hints for the interlace codes.
var interlaces = [...]string{"", interlaceLine, interlacePlane}

// componentAxis returns the axis of an image of several components that runs over them.
func componentAxis(interlace string) int {
	switch interlace {
	case interlaceLine:
		return 1
	case interlacePlane:
		return 0
	default:
		return 2
	}
}

// rasterFinder gathers images, which a file may describe up to three times over:
// in a Vgroup of the GR interface, in a raster group, and by 8-bit tags.
type rasterFinder struct {
	*builder
	found    int               // descriptions so far, which number the unnamed images
	atOffset map[int64]*object // by where their bytes lie
}

func (b *builder) addRasters() error {
	f := &rasterFinder{builder: b, atOffset: map[int64]*object{}}
	named, err := f.addNamed()
	if err != nil {
		return err
	}
	for _, ref := range b.refs[tagRIG] {
		members, err := b.readList(id{tagRIG, ref})
		if err == nil {
			err = f.addRaster(id{tagRIG, ref}, "", members, nil)
		}
		if err != nil {
			return err
		}
	}
	for _, t := range []tag{tagRI8, tagCI8, tagII8} {
		for _, ref := range b.refs[t] {
			if err := f.addRaster(id{t, ref}, "", []id{{t, ref}, {tagID8, ref}, {tagIP8, ref}}, nil); err != nil {
				return err
			}
		}
	}
	// Programs list a GR image as a raster group with the reference of its Vgroup.
	for _, ref := range named {
		if o := b.byID[id{tagVG, ref}]; o != nil {
			b.byID[id{tagRIG, ref}] = o
			b.alias(o, id{tagRI, ref})
		}
	}
	return f.addLonePalettes()
}

// addNamed adds the images and the global attributes of the GR interface, and
// returns the references of the images' Vgroups.
func (f *rasterFinder) addNamed() ([]uint16, error) {
	all := f.firstVgroup(func(g *vgroup) bool { return g.name == classRasters })
	if all == nil {
		return nil, nil
	}
	attrs, err := f.memberAttrs(all)
	if err != nil {
		return nil, err
	}
	for _, a := range attrs {
		setHint(&a.Hints, hintKind, kindRaster)
		f.root.Attrs = append(f.root.Attrs, a)
	}
	var refs []uint16
	for _, m := range all.members {
		g := f.vgroups[m.ref]
		if m.tag != tagVG || g == nil || g.class != classRaster || f.byID[m] != nil {
			continue
		}
		attrs, err := f.memberAttrs(g)
		if err == nil {
			err = f.addRaster(m, g.name, g.members, attrs)
		}
		if err != nil {
			return nil, err
		}
		refs = append(refs, m.ref)
	}
	return refs, nil
}

// known returns the object that has an element's bytes already, or nil.
func (f *rasterFinder) known(data id) *object {
	if o := f.byID[data]; o != nil {
		return o
	}
	return f.atOffset[f.elements[data].offset]
}

func (f *rasterFinder) addVariable(v *dataset.Variable, data id) *object {
	o := &object{variable: v}
	f.add(o, data)
	if d := f.elements[data]; d.length > 0 {
		f.atOffset[d.offset] = o
	}
	return o
}

func (f *rasterFinder) addRaster(key id, name string, members []id, attrs dataset.Attrs) error {
	data := member(members, tagRI, tagCI, tagRI8, tagCI8, tagII8)
	if data.ref == 0 {
		return nil
	}
	if key.tag != tagVG {
		name = unnamedRaster(f.found)
	}
	f.found++
	if twin := f.known(data); twin != nil {
		f.alias(twin, key, data)
		return nil
	}
	v, err := f.newRaster(key, name, data, member(members, tagID, tagID8), attrs)
	if err != nil {
		return fmt.Errorf("raster %q: %w", name, err)
	}
	f.alias(f.addVariable(v, data), key)
	if colours := member(members, tagLUT, tagIP8); f.elements[colours].length > 0 {
		palette, err := f.addPalette(name+"_palette", colours, member(members, tagLD))
		if err != nil {
			return err
		}
		setHint(&v.Hints, hintPalette, strconv.Itoa(palette.order))
	}
	return nil
}

func (f *rasterFinder) newRaster(
	key id, name string, dataID, layoutID id, attrs dataset.Attrs,
) (*dataset.Variable, error) {
	if !f.has(layoutID) {
		return nil, damaged(f.elements[key].offset, "it has no dimensions")
	}
	layout, err := f.readLayout(layoutID)
	if err != nil {
		return nil, err
	}
	dims := []dataset.Dim{{Len: layout.height}, {Len: layout.width}}
	interlace := interlaces[layout.interlace]
	if layout.components != 1 {
		dims = slices.Insert(dims, componentAxis(interlace), dataset.Dim{Len: layout.components})
	}
	data, err := f.openPixels(dataID, layout)
	if err != nil {
		return nil, err
	}
	if data.size == 0 {
		data = filled(layout.nt, rasterFill(layout.nt, layout.components, attrs))
	}
	v, err := newArray(name, layout.nt, dims, data, 0)
	if err != nil {
		return nil, err
	}
	v.Attrs = attrs
	setHint(&v.Hints, hintKind, kindRaster)
	if len(dims) == 3 && interlace != "" {
		setHint(&v.Hints, hintInterlace, interlace)
	}
	return v, nil
}

// rasterFill returns the pixel of an image that was never written.
func rasterFill(nt numberType, components int, attrs dataset.Attrs) dataset.Array {
	if fill, _ := attrs.Get(attrRasterFill); fill.Len() > 0 && fill.Len() == components {
		return fill.As(nt.elementType())
	}
	return dataset.MakeArray(nt.elementType(), 1)
}

func (l *loader) readLayout(key id) (imageLayout, error) {
	c := l.load(key)
	if key.tag == tagID8 {
		return imageLayout{width: c.uint16(), height: c.uint16(), components: 1, nt: ntUchar}, c.err
	}
	layout := imageLayout{width: c.count(), height: c.count(), nt: ntUchar}
	ntID := c.tagRef()
	layout.components = c.uint16()
	layout.interlace = c.uint16()
	layout.compression = tag(c.uint16())
	if layout.interlace >= len(interlaces) {
		c.fail("has an unknown interlace")
	}
	if c.err == nil && ntID.ref != 0 { // the first programs left the type out
		layout.nt, c.err = l.readNumberType(ntID)
	}
	return layout, c.err
}

// openPixels opens an image's element, which may be compressed in one of the
// ways that are older than special elements.
func (s *store) openPixels(key id, layout imageLayout) (element, error) {
	e, err := s.open(key, allLayers)
	if err != nil || e.size == 0 || key.tag == tagRI || key.tag == tagRI8 {
		return e, err
	}
	packed := e
	shape := []int{layout.height, layout.width, layout.components}
	e.size, err = limits.Product(limits.ArrayBytes, layout.nt.size(), shape)
	if err != nil {
		return e, err
	}
	decoded := &compressed{packed: packed, size: e.size, cache: &s.pages}
	e.content = decoded
	switch t := layout.compression; {
	case key.tag == tagCI8 || t == tagRLE:
		decoded.codec = runLengthCodec(0, 0)
	case key.tag == tagII8 || t == tagIMC:
		e.content = unreadable{&UnsupportedError{e.offset, "IMCOMP compression"}}
	case t == tagJPEG5 || t == tagGrey5:
		decoded.codec = jpegCodec(element{offset: e.offset}, layout)
	case t == tagJPEG || t == tagGrey:
		var header element
		header, err = s.open(id{t, key.ref}, rawLayers)
		decoded.codec = jpegCodec(header, layout)
	case t <= tagNull:
		return packed, nil
	default:
		e.content = unreadable{&UnsupportedError{e.offset, fmt.Sprintf("type %d compression", t)}}
	}
	return e, err
}

// nameImageDims names the dimensions of a raster or a palette after it.
func nameImageDims(v *dataset.Variable) {
	var suffixes []string
	switch kind := v.Hints[hintKind]; {
	case kind == kindPalette:
		suffixes = []string{"_entry", "_component"}
	case kind == kindRaster && len(v.Dims) == 3:
		suffixes = slices.Insert([]string{"_y", "_x"}, componentAxis(v.Hints[hintInterlace]), "_component")
	case kind == kindRaster:
		suffixes = []string{"_y", "_x"}
	}
	for axis, suffix := range suffixes {
		v.Dims[axis].Name = v.Name + suffix
	}
}

// unnamedRaster returns the name that the reference library makes up for an image.
func unnamedRaster(index int) string { return "Raster Image #" + strconv.Itoa(index) }
