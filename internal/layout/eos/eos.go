// Package eos reads the grids and swaths that an HDF-EOS2 file describes in its
// attribute StructMetadata.
//
// The file stays a container, and each grid or swath becomes a part of it. A swath
// with fields at several resolutions gives a part for each. One whose geolocation
// is doubtful gives none, and a warning that says why.
package eos

import (
	"fmt"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/internal/text/odl"
	"github.com/octsconv/octsconv/product"
)

// Layout is that of the parts of an HDF-EOS file.
const Layout product.Layout = "HDF-EOS"

// reader finds the parts of one file.
type reader struct {
	file  *product.Container
	rules *scene.HDF4Rules
	// names gives each array a name of its own in the whole file, as its netCDF has.
	names map[*dataset.Variable]string
	// byName lists the arrays of the whole file that have each name.
	byName map[string][]*dataset.Variable
	// fields counts those made so far.
	fields int
}

// AddParts gives a container that was read from HDF4 the grids and swaths that it
// describes, and what its inventory says of them. It leaves any other file as it is.
func AddParts(c *product.Container) {
	text := scene.MetadataText(c.Source.Attrs, "StructMetadata")
	if text == "" {
		return
	}
	metadata, err := odl.Parse(text)
	if err != nil {
		c.Warn("the arrays get no positions: HDF-EOS's StructMetadata cannot be read: " + err.Error())
		return
	}
	describe(&c.Info, scene.Inventory(c.Source.Attrs))
	r := &reader{file: c, rules: scene.NewHDF4Rules(&c.Info)}
	r.nameArrays()
	for _, kind := range []struct {
		name string
		read func(*structure) ([]product.Part, error)
	}{{"Swath", r.readSwath}, {"Grid", r.readGrid}} {
		for _, node := range metadata.Members(kind.name + "Structure") {
			s := r.structureOf(node, kind.name)
			parts, err := kind.read(s)
			if err != nil {
				c.Warn(fmt.Sprintf("the %v gets no positions: %v", s, err))
			}
			c.Parts = append(c.Parts, parts...)
		}
	}
	if len(metadata.Members("PointStructure")) > 0 {
		c.Warn("HDF-EOS's point data get no positions: they are passed on as tables")
	}
	for _, part := range c.Parts {
		r.finish(part)
	}
}

// infoOf returns the description of a part, without the file's remarks, which come last.
func (r *reader) infoOf(level product.Level) product.Info {
	info := r.file.Info
	info.Layout = Layout
	info.Level = level
	info.Within = r.file
	info.Parts = nil
	info.Assumptions, info.Warnings = nil, nil
	return info
}

// finish gives a part the file's remarks, and a suite that tells it from the others.
func (r *reader) finish(part product.Part) {
	info := part.Product.About()
	for _, text := range r.file.Assumptions {
		info.Assume(text)
	}
	for _, text := range r.file.Warnings {
		info.Warn(text)
	}
	if len(r.file.Parts) > 1 || info.Suite == "" {
		info.Suite = strings.TrimSpace(info.Suite + " " + part.Name)
	}
}
