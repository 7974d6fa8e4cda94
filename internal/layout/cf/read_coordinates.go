package cf

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

// role is what a variable says about the others. That of a data variable is zero.
type role uint8

const (
	roleLatitude role = iota + 1
	roleLongitude
	roleY // of a projection
	roleX
	roleTime
	roleBounds
)

var (
	northUnits = regexp.MustCompile(`(?i)^degrees?[_ ]?(north|n)$`)
	eastUnits  = regexp.MustCompile(`(?i)^degrees?[_ ]?(east|e)$`)
)

// roleOf identifies a coordinate as CF does, by its units or standard name, or else by its name.
func roleOf(v *dataset.Variable) role {
	units, standard := v.Attrs.Text("units"), v.Attrs.Text("standard_name")
	name := strings.ToLower(v.Name)
	named := func(names ...string) bool { return standard == "" && slices.Contains(names, name) }
	isAxis := func(axis string) bool { return len(v.Dims) == 1 && v.Attrs.Text("axis") == axis }
	switch {
	case v.Type == dataset.Char:
		return 0
	case standard == "grid_latitude" || standard == "projection_y_coordinate":
		return roleY
	case standard == "grid_longitude" || standard == "projection_x_coordinate":
		return roleX
	case northUnits.MatchString(units) || standard == "latitude" || named("lat", "latitude"):
		return roleLatitude
	case eastUnits.MatchString(units) || standard == "longitude" || named("lon", "longitude"):
		return roleLongitude
	case scene.HasTimeUnits(v) && standard != "forecast_reference_time":
		return roleTime
	case isAxis("Y") || len(v.Dims) == 1 && named("y"):
		return roleY
	case isAxis("X") || len(v.Dims) == 1 && named("x"):
		return roleX
	}
	return 0
}

// index finds the coordinates of a dataset's variables, in whichever groups they are.
type index struct {
	root    *dataset.Group
	images  []*dataset.Variable // the data variables of two dimensions or more
	roles   map[*dataset.Variable]role
	byRole  map[role][]*dataset.Variable
	byName  map[string][]*dataset.Variable
	homes   map[*dataset.Variable]*dataset.Group
	parents map[*dataset.Group]*dataset.Group
	// mappings are the variables that have a grid_mapping_name.
	mappings []*dataset.Variable
}

// newIndex indexes the variables of those groups, of which the first is the root.
func newIndex(groups ...*dataset.Group) *index {
	x := &index{
		root:    groups[0],
		roles:   map[*dataset.Variable]role{},
		byRole:  map[role][]*dataset.Variable{},
		byName:  map[string][]*dataset.Variable{},
		homes:   map[*dataset.Variable]*dataset.Group{},
		parents: map[*dataset.Group]*dataset.Group{},
	}
	var all []*dataset.Variable
	bounds := map[string]bool{varBounds: true}
	for _, g := range groups {
		for _, child := range g.Groups {
			x.parents[child] = g
		}
		for _, v := range g.Variables {
			all = append(all, v)
			x.homes[v] = g
			x.byName[v.Name] = append(x.byName[v.Name], v)
			bounds[path.Base(v.Attrs.Text("bounds"))] = true
			bounds[path.Base(v.Attrs.Text("climatology"))] = true
		}
	}
	for _, v := range all {
		r := roleOf(v)
		if bounds[v.Name] {
			r = roleBounds
		}
		x.roles[v] = r
		switch {
		case v.Attrs.Has("grid_mapping_name"):
			x.mappings = append(x.mappings, v)
		case r != 0:
			x.byRole[r] = append(x.byRole[r], v)
		case len(v.Dims) >= 2 && v.Type != dataset.Char:
			x.images = append(x.images, v)
		}
	}
	return x
}

// distance counts the groups from one variable's up to another's. It is large if that is no ancestor.
func (x *index) distance(from, to *dataset.Variable) int {
	steps := 0
	for g := x.homes[from]; g != nil; g = x.parents[g] {
		if g == x.homes[to] {
			return steps
		}
		steps++
	}
	return 100
}

// resolve returns the variable that an attribute of another names, or nil.
func (x *index) resolve(from *dataset.Variable, name string) *dataset.Variable {
	named := x.byName[path.Base(name)]
	if len(named) == 0 {
		return nil
	}
	return slices.MinFunc(named, func(a, b *dataset.Variable) int { return x.distance(from, a) - x.distance(from, b) })
}

// coordinate returns the variable of that role and shape that lies along
// dimensions of v, or nil. Two that have an equal claim are an error.
func (x *index) coordinate(v *dataset.Variable, r role, fits func(*dataset.Variable) bool) (*dataset.Variable, error) {
	listed := strings.Fields(v.Attrs.Text("coordinates"))
	var best, rival *dataset.Variable
	var bestRank int
	for _, c := range x.byRole[r] {
		if !fits(c) || !hasDims(v, longDims(c)...) {
			continue
		}
		rank := x.distance(v, c)
		switch isListed := slices.ContainsFunc(listed, func(name string) bool { return path.Base(name) == c.Name }); {
		case isScale(c) && hasDims(v, c.Dims...):
		case isListed:
			rank += 1000
		case slices.Contains([]string{"lat", "latitude", "lon", "longitude", "time"}, strings.ToLower(c.Name)):
			rank += 2000
		case len(longDims(c)) > 0:
			rank += 3000
		default:
			continue // one number, which nothing ties to v
		}
		if best == nil || rank < bestRank {
			best, bestRank, rival = c, rank, nil
		} else if rank == bestRank {
			rival = c
		}
	}
	if rival != nil {
		return nil, fmt.Errorf("%q could lie along %q or %q", v.Name, best.Name, rival.Name)
	}
	return best, nil
}

// longDims returns the dimensions of v without those of length 1 that precede its last two.
func longDims(v *dataset.Variable) []dataset.Dim {
	dims := v.Dims
	for len(dims) > 0 && len(dims) != 2 && dims[0].Len == 1 && (len(dims) > 2 || scene.HasTimeUnits(v)) {
		dims = dims[1:]
	}
	return dims
}

func hasDims(v *dataset.Variable, dims ...dataset.Dim) bool {
	return !slices.ContainsFunc(dims, func(d dataset.Dim) bool { return !slices.Contains(v.Dims, d) })
}

// frame is the pair of coordinates that place the two horizontal dimensions of
// some variables: two axes, or the latitude and longitude of each pixel.
type frame struct {
	y, x       *dataset.Variable
	rows, cols dataset.Dim
}

func (f frame) hasAxes() bool { return len(f.y.Dims) == 1 }

// pair returns the frame that two roles give v, in coordinates of that many dimensions; or the zero frame.
func (x *index) pair(v *dataset.Variable, yRole, xRole role, rank int) (frame, error) {
	fits := func(c *dataset.Variable) bool { return len(longDims(c)) == rank }
	cy, err := x.coordinate(v, yRole, fits)
	if cy == nil {
		return frame{}, err
	}
	cx, err := x.coordinate(v, xRole, fits)
	if cx == nil {
		return frame{}, err
	}
	f := frame{y: cy, x: cx, rows: longDims(cy)[0], cols: longDims(cx)[rank-1]}
	if f.rows == f.cols || rank == 2 && !slices.Equal(longDims(cy), longDims(cx)) {
		return frame{}, nil // a list of stations, or a track
	}
	return f, nil
}

// frameOf returns the frame of v, or the zero frame.
func (x *index) frameOf(v *dataset.Variable) (frame, error) {
	f, err := x.pair(v, roleLatitude, roleLongitude, 1)
	if err == nil && f.y == nil {
		f, err = x.pair(v, roleY, roleX, 1)
	}
	if err == nil && f.y == nil {
		return x.pair(v, roleLatitude, roleLongitude, 2)
	}
	return f, err
}

// mainFrame returns the frame that most variables have, and those variables. There may be none.
func (x *index) mainFrame() (frame, []*dataset.Variable, error) {
	// Each image is compared with each coordinate.
	const mostPairs = 10_000_000
	if coordinates := len(x.roles) - len(x.images); len(x.images)*coordinates > mostPairs {
		return frame{}, nil, fmt.Errorf("its %d variables are too many to match with coordinates", len(x.roles))
	}
	var main frame
	var doubt error
	members := map[frame][]*dataset.Variable{}
	for _, v := range x.images {
		f, err := x.frameOf(v)
		if err != nil {
			doubt = err
		} else if f.y != nil {
			members[f] = append(members[f], v)
		}
		if len(members[f]) > len(members[main]) {
			main = f
		}
	}
	if main.y == nil {
		return main, nil, doubt
	}
	return main, members[main], nil
}
