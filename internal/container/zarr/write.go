package zarr

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// Create makes a new file of a store, and the folders above it. name has slashes.
type Create func(name string) (io.WriteCloser, error)

// Write writes a dataset as a store, with its metadata consolidated. It streams the
// values, on that many goroutines. Equal datasets give equal bytes.
//
// Each array is a few files, however many chunks it has: shards of chunks compressed
// with zstd. Every shard is written, so a reader can tell that one is missing. The root's
// metadata comes last. Tables cannot be written; classes and hints are left out.
func Write(ctx context.Context, create Create, root *dataset.Group, workers int) error {
	w := &storeWriter{create: create, nodes: map[string]json.RawMessage{}}
	top, err := w.describe(root, "")
	if err != nil {
		return err
	}
	if err := writeValues(ctx, create, w.arrays, workers); err != nil {
		return err
	}
	for _, name := range w.order {
		if err := w.put(path.Join(name, MetadataName), w.nodes[name]); err != nil {
			return err
		}
	}
	top.Consolidated = &consolidated{Kind: "inline", Metadata: w.nodes}
	text, err := json.Marshal(top)
	if err != nil {
		return err
	}
	return w.put(MetadataName, text)
}

type storeWriter struct {
	create Create
	arrays []*layout
	nodes  map[string]json.RawMessage // all but the root, by path
	order  []string
}

// describe returns the metadata of a group, and adds that of everything below it.
func (w *storeWriter) describe(g *dataset.Group, at string) (*node, error) {
	if len(g.Tables) > 0 {
		return nil, fmt.Errorf("the records of the table %q have no type in Zarr", g.Tables[0].Name)
	}
	more := &notes{Types: typesOf(g.Attrs), Arrays: map[string]attrTypes{}}
	for _, v := range g.Variables {
		if err := w.addArray(at, v); err != nil {
			return nil, fmt.Errorf("variable %q: %w", path.Join(at, v.Name), err)
		}
		more.Members = append(more.Members, v.Name)
		more.Arrays[v.Name] = typesOf(v.Attrs)
		for _, d := range v.Dims {
			if d.Unlimited && !slices.Contains(more.Unlimited, d.Name) {
				more.Unlimited = append(more.Unlimited, d.Name)
			}
		}
	}
	for _, child := range g.Groups {
		n, err := w.describe(child, path.Join(at, child.Name))
		if err != nil {
			return nil, err
		}
		if err := w.add(at, child.Name, n); err != nil {
			return nil, fmt.Errorf("group %q: %w", path.Join(at, child.Name), err)
		}
		more.Members = append(more.Members, child.Name)
	}
	attrs, err := encodeAttrs(g.Attrs, more)
	return &node{Format: 3, Type: "group", Attributes: attrs}, err
}

func (w *storeWriter) addArray(at string, v *dataset.Variable) error {
	l, err := newLayout(path.Join(at, v.Name), v)
	if err != nil {
		return err
	}
	n, err := l.metadata()
	if err != nil {
		return err
	}
	w.arrays = append(w.arrays, l)
	return w.add(at, v.Name, n)
}

func (w *storeWriter) add(at, name string, n *node) error {
	if !isNodeName(name) {
		return errors.New("that name is not allowed in Zarr")
	}
	name = path.Join(at, name)
	if w.nodes[name] != nil {
		return errors.New("its name is taken")
	}
	text, err := json.Marshal(n)
	w.nodes[name] = text
	w.order = append(w.order, name)
	return err
}

// isNodeName applies the specification's rules, and keeps out the backslash, which parts folders on Windows.
func isNodeName(name string) bool {
	return strings.Trim(name, ".") != "" && !strings.ContainsAny(name, "/\\\x00") && !strings.HasPrefix(name, "__") &&
		name != MetadataName
}

func (w *storeWriter) put(name string, text []byte) error {
	f, err := w.create(name)
	if err != nil {
		return err
	}
	_, err = f.Write(text)
	return errors.Join(err, f.Close())
}
