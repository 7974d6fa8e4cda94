package netcdf

import (
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// walk sorts the links in and below a group into types, dimensions, variables
// and groups. Like the C library it finishes a group before it enters the next,
// which is what numbers the dimensions of older files.
func (f *inFile) walk(g *inGroup) error {
	if g.depth > limits.Depth {
		return &limits.Error{What: "the nesting of the file's groups", Limit: limits.Depth, Unit: "levels"}
	}
	g.dims = map[dimSize][]*inDim{}
	for _, link := range g.node.Links {
		if err := f.addLink(g, link); err != nil {
			return fmt.Errorf("object %q: %w", path.Join(g.path, link.Name), err)
		}
	}
	names := map[string]bool{}
	for _, v := range g.variables {
		if names[v.name] {
			return damage.Corrupt(fmt.Sprintf("two variables are named %q", path.Join(g.path, v.name)))
		}
		names[v.name] = true
	}
	for _, child := range g.groups {
		if err := f.walk(child); err != nil {
			return err
		}
	}
	return nil
}

func (f *inFile) addLink(g *inGroup, link hdf5.NodeLink) error {
	if err := f.spend(1, len(g.path)+len(link.Name)); err != nil {
		return err
	}
	node, err := f.Follow(g.node, link)
	if err == nil && g.isWithin(node) {
		err = damage.Unsupported("a link back to an enclosing group")
	}
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		g.variables = append(g.variables, &inVariable{name: link.Name, err: err})
	case err != nil:
		return err
	case node.IsGroup:
		g.groups = append(
			g.groups,
			&inGroup{name: link.Name, path: path.Join(g.path, link.Name), node: node, parent: g, depth: g.depth + 1},
		)
	case node.Data == nil:
		f.types = append(f.types, inType{link.Name, node.Type})
	default:
		v := &inVariable{name: strings.TrimPrefix(link.Name, outNonCoordPrefix), node: node}
		if isScale(node) {
			v.scale = f.defineScale(g, link.Name, node)
			if isBareScale(node) {
				return nil
			}
		}
		g.variables = append(g.variables, v)
	}
	return nil
}

func (g *inGroup) isWithin(node *hdf5.Node) bool {
	for ; g != nil; g = g.parent {
		if g.node == node {
			return true
		}
	}
	return false
}
