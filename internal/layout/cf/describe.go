// Package cf describes products by the CF conventions, reads such descriptions
// back, and restores from them the dataset that a product was converted from.
//
// The root group holds the parameters and their coordinates. All else that the
// source holds is carried into groups, and a manifest records where each of the
// source's arrays and attributes went. The manifest has no values of its own,
// so an edit to the netCDF file is an edit to what is restored.
package cf

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// Options say what to add to a product's own values.
type Options struct {
	NoGeolocation bool // leave out the position of each pixel, cell or bin
	Angles        bool // add the sun's and the sensor's angles to a swath

	Software     string    // the program and its version
	Created      time.Time // left out if zero
	SourceSHA256 string    // of the file that the product was read from; left out if empty
	Command      string    // for the history
	Inputs       []string  // the paths of the files that the products were made from

	Attributes map[string]string // the user's, which [CheckAttribute] has passed
	Warn       func(string)      // or nil
}

// builder assembles the description of one product.
type builder struct {
	opts     Options
	info     product.Info
	readFrom product.Format
	root     *dataset.Group
	names    *namer
	claims   map[*dataset.Variable]claim // by variable of the source
}

// claim is the variable of the root group that stands for one of the source.
type claim struct {
	out   *dataset.Variable
	place placement
}

// Describe returns a product as a dataset to be written as netCDF. Several
// products must be maps on one grid, and become a series along time.
func Describe(products []product.Product, opts Options) (*dataset.Group, error) {
	if len(products) == 0 {
		return nil, errors.New("there is no product to write")
	}
	products = slices.Clone(products)
	for i, p := range products {
		products[i] = detached(p)
	}
	b := &builder{opts: opts, info: *products[0].About(), root: &dataset.Group{}, claims: map[*dataset.Variable]claim{}}
	b.readFrom = b.info.Format
	if b.readFrom == product.FormatZarr {
		b.info.Format = product.FormatNetCDF // whose conventions its attributes follow
	}
	b.names = newNamer(b.info.Level != "")
	var err error
	if len(products) > 1 {
		err = b.addSeries(products)
	} else {
		err = b.add(products[0])
	}
	if err != nil {
		return nil, err
	}
	isComposite := b.info.Format == "" && (b.info.Level == product.Level3Binned || len(opts.Inputs) > 1)
	if isComposite || len(products) > 1 {
		b.root.Attrs.Set(inputAttrs(opts.Inputs)...)
	}
	b.root.Attrs.Set(UserGlobals(opts.Attributes)...)
	b.addDiscovery(products)
	b.completeVariables(products[0])
	switch {
	case b.info.Source == nil:
	case b.info.Layout == product.LayoutCF:
		b.keepRest()
	default:
		err = b.carrySource()
	}
	b.addRemarks()
	SetUserVariableAttrs(b.root, opts.Attributes, opts.Warn)
	return b.root, err
}

// detached returns a part of a container without its ties to the container's
// arrays, which hold its other parts too. Any other product is returned as it is.
func detached(p product.Product) product.Product {
	if p.About().Within == nil {
		return p
	}
	alone := func(f *product.Field) *product.Field {
		if f == nil {
			return nil
		}
		c := *f
		c.Origin = nil
		return &c
	}
	allAlone := func(fields []*product.Field) []*product.Field {
		fields = slices.Clone(fields)
		for i, f := range fields {
			fields[i] = alone(f)
		}
		return fields
	}
	switch p := p.(type) {
	case *product.Map:
		m := *p
		m.Source, m.Fields = nil, allAlone(p.Fields)
		return &m
	case *product.Swath:
		s := *p
		s.Source, s.Fields = nil, allAlone(p.Fields)
		s.LatOrigin, s.LonOrigin = nil, nil
		return &s
	}
	return p
}

func (b *builder) add(p product.Product) error {
	switch p := p.(type) {
	case *product.Swath:
		err := b.addSwath(p)
		b.addTimeOffset(p)
		return err
	case *product.Bins:
		return b.addBins(p)
	case *product.Map:
		return b.addMaps([]*product.Map{p})
	case *product.Container:
		b.addGlobals(kindContainer, product.Bounds{}, false)
		return nil
	}
	return fmt.Errorf("cannot describe a %T", p)
}

// put adds a variable to the root group, under that name if it is free.
func (b *builder) put(name string, v *dataset.Variable, dims []dataset.Dim, attrs ...dataset.Attr) *dataset.Variable {
	out := &dataset.Variable{Name: b.names.in(b.root, name), Type: v.Type, Dims: dims, Attrs: attrs, Source: v}
	b.root.Variables = append(b.root.Variables, out)
	return out
}

// claim records that out holds the values of a variable of the source.
func (b *builder) claim(origin, out *dataset.Variable, place placement) {
	if origin != nil {
		place.Path, place.Type = out.Name, out.Type
		b.claims[origin] = claim{out, place}
	}
}

// texts returns text attributes from names and values in turn, without the empty ones.
func texts(namesAndValues ...string) dataset.Attrs {
	var attrs dataset.Attrs
	for i := 0; i < len(namesAndValues); i += 2 {
		value, _ := asUTF8(namesAndValues[i+1])
		attrs.SetText(namesAndValues[i], value)
	}
	return attrs
}
