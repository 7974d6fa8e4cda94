package hdfmap

import (
	"encoding/binary"
	"fmt"
)

// vgroup is a named list of elements.
type vgroup struct {
	ref         uint16
	offset      int64
	name, class string
	members     []id
	attrs       []uint16 // the references of Vdata
}

// internal reports whether the group is part of the reference library's bookkeeping.
func (g *vgroup) internal() bool {
	switch g.class {
	case classFile, classVariable, classDim, classUnlimited, classRasters, classRaster:
		return true
	default:
		return g.name == classRasters // early versions gave it no class
	}
}

// member returns the first member that has one of the tags.
func member(members []id, tags ...tag) id {
	for _, m := range members {
		for _, t := range tags {
			if m.tag == t {
				return m
			}
		}
	}
	return id{}
}

// headerVersion returns the version that ends a Vgroup or a Vdata header.
func headerVersion(c *cursor) int {
	const trailer = 5 // the version, a spare field and a NUL
	if !c.holds(trailer, 1) {
		return 0
	}
	version := int(binary.BigEndian.Uint16(c.rest[len(c.rest)-trailer:]))
	if version > versionAttrs {
		c.fail(fmt.Sprintf("has the unknown version %d", version))
	}
	return version
}

// attrCount decodes the flags that later headers have and the number of attributes.
func attrCount(c *cursor, version, entrySize int) int {
	if version != versionAttrs || c.int32()&flagAttrs == 0 {
		return 0
	}
	if n := c.count(); c.holds(n, entrySize) {
		return n
	}
	return 0
}

func parseVgroup(c *cursor) (*vgroup, error) {
	version := headerVersion(c)
	n := c.uint16()
	if !c.holds(n, 4) {
		return nil, c.err
	}
	g := &vgroup{ref: c.id.ref, offset: c.offset, members: make([]id, n)}
	for i := range g.members {
		g.members[i].tag = baseTag(tag(c.uint16()))
	}
	for i := range g.members {
		g.members[i].ref = c.ref()
	}
	g.name, g.class = c.name(), c.name()
	c.tagRef() // an extension that was never defined
	for range attrCount(c, version, 4) {
		g.attrs = append(g.attrs, c.tagRef().ref)
	}
	return g, c.err
}
