package cf

import (
	"strconv"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
)

// namer gives objects names that netCDF allows and that do not clash.
type namer struct {
	strict bool // also follow CF: letters, digits and underscores
	scopes map[*dataset.Group]map[string]bool
	every  map[string]bool // in any scope, or set aside for one
	dims   map[dataset.Dim]dataset.Dim
	isDim  map[string]bool
}

func newNamer(strict bool) *namer {
	return &namer{
		strict,
		map[*dataset.Group]map[string]bool{},
		map[string]bool{},
		map[dataset.Dim]dataset.Dim{},
		map[string]bool{},
	}
}

// longestName leaves room for a prefix and a number within netCDF's limit.
const longestName = 220

// clean returns the name with underscores for what it may not hold.
func (n *namer) clean(name string) string {
	if !n.strict && netcdf.ValidName(name) && len(name) <= longestName {
		return name
	}
	cleaned := []byte(name[:min(len(name), longestName)])
	for i, c := range cleaned {
		if !isLetter(c) && (c < '0' || c > '9') {
			cleaned[i] = '_'
		}
	}
	if len(cleaned) == 0 || !isLetter(cleaned[0]) {
		return "x" + string(cleaned)
	}
	return string(cleaned)
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

// numbered returns the name, with a number if it is taken.
func numbered(name string, taken func(string) bool) string {
	free := name
	for i := 2; taken(free); i++ {
		free = name + "_" + strconv.Itoa(i)
	}
	return free
}

// in returns a free name in a group. Only a dimension's own scale may have its name.
func (n *namer) in(g *dataset.Group, name string) string {
	return n.take(g, numbered(n.clean(name), func(s string) bool { return n.scopes[g][s] || n.isDim[s] }))
}

func (n *namer) take(g *dataset.Group, name string) string {
	if n.scopes[g] == nil {
		n.scopes[g] = map[string]bool{}
	}
	n.scopes[g][name], n.every[name] = true, true
	return name
}

// ownDim returns a dimension of the root group.
func (n *namer) ownDim(name string, length int) dataset.Dim {
	n.isDim[name] = true
	return dataset.Dim{Name: name, Len: length, Unlimited: length == 0}
}

// dimsOf returns the dimensions that stand for those of the source. Each has a
// name of its own in the whole file, so that none hides another.
func (n *namer) dimsOf(source []dataset.Dim) []dataset.Dim {
	dims := make([]dataset.Dim, len(source))
	for i, d := range source {
		if _, known := n.dims[d]; !known {
			out := n.ownDim(numbered(n.clean(d.Name), func(s string) bool { return n.every[s] || n.isDim[s] }), d.Len)
			// CDO would take an unlimited dimension of a product for time.
			out.Unlimited = out.Unlimited || d.Unlimited && !n.strict
			n.dims[d] = out
		}
		dims[i] = n.dims[d]
	}
	return dims
}

// share has the source's dimensions be those of the root group that are as long.
func (n *namer) share(source, own []dataset.Dim) {
	for i := range min(len(source), len(own)) {
		if _, known := n.dims[source[i]]; !known && source[i].Len == own[i].Len {
			n.dims[source[i]] = own[i]
		}
	}
}

// setAside keeps dimensions from taking the names of the source's objects.
func (n *namer) setAside(source *dataset.Group) {
	for g := range source.All() {
		if g != source { // whose empty name would be cleaned to x
			n.every[n.clean(g.Name)] = true
		}
		for _, t := range g.Tables {
			n.every[n.clean(t.Name)] = true
			for _, v := range t.Columns {
				n.every[n.clean(v.Name)] = true
			}
		}
		for _, v := range g.Variables {
			if !isScale(v) {
				n.every[n.clean(v.Name)] = true
			}
		}
	}
}

func isScale(v *dataset.Variable) bool { return len(v.Dims) == 1 && v.Dims[0].Name == v.Name }
