package netcdf

import (
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// outDim is a dimension on its way to HDF5, where a dimension scale stands for it.
type outDim struct {
	dataset.Dim
	id         int32 // unique in the file
	home       *outGroup
	scale      *hdf5.DatasetSpec
	coordinate *outVariable // that is the scale, or nil
}

// defineOutDims gives every dimension a group and a scale, and ties the variables to them.
func defineOutDims(root *outGroup) error {
	groups := root.appendAll(nil)
	dims, byValue := findOutDims(groups)
	for _, d := range dims {
		if err := d.home.define(d); err != nil {
			return d.home.wrap(fmt.Errorf("dimension %q: %w", d.Name, err))
		}
	}
	// Parents come first, so a dimension has its scale before any group uses it.
	var id int32
	for _, g := range groups {
		g.findCoordinates()
		for _, d := range g.dims {
			d.makeScale(id)
			id++
		}
		for _, v := range g.variables {
			if err := g.attach(v, byValue); err != nil {
				return g.wrap(fmt.Errorf("%s %q: %w", g.names[v.name], v.name, err))
			}
		}
	}
	return nil
}

// findOutDims returns the dimensions in the order of their first use, each
// with the lowest group that holds all its users.
func findOutDims(groups []*outGroup) (dims []*outDim, byValue map[dataset.Dim]*outDim) {
	byValue = map[dataset.Dim]*outDim{}
	for _, g := range groups {
		for _, v := range g.variables {
			for _, dim := range v.spec.Dims {
				d := byValue[dim]
				if d == nil {
					d = &outDim{Dim: dim, home: g}
					dims, byValue[dim] = append(dims, d), d
				}
				d.home = d.home.commonAncestor(g)
			}
		}
	}
	return dims, byValue
}

func (g *outGroup) commonAncestor(other *outGroup) *outGroup {
	for g != other {
		if g.depth < other.depth {
			g, other = other, g
		}
		g = g.parent
	}
	return g
}

func (g *outGroup) define(d *outDim) error {
	if err := checkOutName(d.Name); err != nil {
		return err
	}
	if other := g.dimNamed[d.Name]; other != nil {
		return fmt.Errorf("it is both %+v and %+v", other.Dim, d.Dim)
	}
	if owner := g.names[d.Name]; owner == "group" || owner == "class" {
		return fmt.Errorf("a %s has that name", owner)
	}
	g.dims, g.dimNamed[d.Name] = append(g.dims, d), d
	return nil
}

// findCoordinates settles the names that a variable and a dimension share. As in
// the C library, the variable is the scale if that is its first dimension,
// whatever others it has, and otherwise steps aside.
func (g *outGroup) findCoordinates() {
	for _, v := range g.variables {
		switch d := g.dimNamed[v.name]; {
		case d == nil:
		case len(v.spec.Dims) > 0 && v.spec.Dims[0] == d.Dim:
			d.coordinate = v
		default:
			v.linkName = outNonCoordPrefix + v.name
		}
	}
}

func (d *outDim) makeScale(id int32) {
	d.id = id
	if d.coordinate != nil {
		d.scale = d.coordinate.spec
		d.scale.ScaleName = d.Name
	} else {
		// The C library knows a bare dimension by these words.
		name := fmt.Sprintf("This is a netCDF dimension but not a netCDF variable.%10d", d.Len)
		d.scale = &hdf5.DatasetSpec{Type: dataset.Float32, Dims: []dataset.Dim{d.Dim}, ScaleName: name}
	}
	d.scale.Attrs = append(d.scale.Attrs, dataset.NumberAttr("_Netcdf4Dimid", id))
}

// attach records a variable's dimensions: by number for netCDF, and by their
// scales for HDF5, which allows none on a dataset that is a scale itself.
func (g *outGroup) attach(v *outVariable, byValue map[dataset.Dim]*outDim) error {
	if len(v.linkName) > MaxNameLen {
		return fmt.Errorf(
			"a name that a dimension has too cannot be longer than %d bytes",
			MaxNameLen-len(outNonCoordPrefix),
		)
	}
	var ids []int32
	for _, dim := range v.spec.Dims {
		d := byValue[dim]
		// netCDF4-python looks dimensions up by name, and would take the nearer one.
		for between := g; between != d.home; between = between.parent {
			if nearer := between.dimNamed[d.Name]; nearer != nil {
				return fmt.Errorf(
					"its dimension %+v of group %q is hidden by %+v of group %q",
					d.Dim, d.home.path, nearer.Dim, between.path,
				)
			}
		}
		ids = append(ids, d.id)
		if v.spec.ScaleName == "" {
			v.spec.Scales = append(v.spec.Scales, d.scale)
		}
	}
	if len(ids) > 0 {
		v.spec.Attrs = append(v.spec.Attrs, dataset.NumberAttr("_Netcdf4Coordinates", ids...))
	}
	return nil
}
