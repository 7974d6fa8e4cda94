package zarr

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Open reads the structure of the store in a folder of fsys. Values are read on demand,
// from any number of goroutines, and no file stays open. Nothing is unpacked or masked.
//
// Chunks may be sharded, and compressed with zstd or gzip. An array of another codec
// or type fails when it is read. Each node's own metadata is used, since the consolidated copy can be stale.
func Open(fsys fs.FS, folder string) (*dataset.Group, error) {
	s := &store{fsys: fsys}
	n, err := s.node(folder)
	if err != nil {
		return nil, err
	}
	if n.Type != "group" {
		return nil, damage.Unsupportedf("it is one array of a Zarr store; give the folder of the whole store")
	}
	return s.group(n, folder, 0)
}

type store struct {
	fsys           fs.FS
	cache          cache
	objects, bytes int // of metadata so far
}

func readNode(fsys fs.FS, folder string) (*node, error) {
	f, err := fsys.Open(path.Join(folder, MetadataName))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	const mostBytes = limits.LoadedBytes / 4
	text, err := io.ReadAll(io.LimitReader(f, mostBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > mostBytes {
		return nil, &limits.Error{What: MetadataName, Limit: mostBytes, Unit: "bytes"}
	}
	if !json.Valid(text) {
		text = quoteNonFinite(text)
	}
	n := new(node)
	if err := json.Unmarshal(text, n); err != nil {
		return nil, damage.Corruptf("%s is damaged: %v", MetadataName, err)
	}
	if n.Format != 3 {
		return nil, damage.Unsupported(fmt.Sprintf("Zarr version %d", n.Format))
	}
	return n, nil
}

// node reads a node's metadata, and counts it against the limits.
func (s *store) node(folder string) (*node, error) {
	n, err := readNode(s.fsys, folder)
	if err != nil {
		return nil, err
	}
	s.objects++
	s.bytes += len(n.Attributes)
	if s.objects > limits.Objects {
		return nil, &limits.Error{What: "the store", Limit: limits.Objects, Unit: "objects"}
	}
	if s.bytes > limits.LoadedBytes/4 {
		return nil, &limits.Error{What: "the size of the store's attributes", Limit: limits.LoadedBytes / 4, Unit: "bytes"}
	}
	return n, nil
}

func (s *store) group(n *node, folder string, depth int) (*dataset.Group, error) {
	if depth > limits.Depth {
		return nil, &limits.Error{What: "the store's nesting", Limit: limits.Depth, Unit: "groups"}
	}
	ours, notesErr := decodeNotes(n.Attributes)
	if ours == nil {
		ours = &notes{}
	}
	attrs, err := decodeAttrs(n.Attributes, ours.Types, 0)
	if err := cmp.Or(err, notesErr); err != nil {
		return nil, damage.Corruptf("its attributes are damaged: %v", err)
	}
	names, listed, err := s.members(folder, ours)
	if err != nil {
		return nil, err
	}
	g := &dataset.Group{Attrs: attrs}
	for i, name := range names {
		err := s.addMember(g, ours, folder, name, depth)
		switch {
		case !errors.Is(err, fs.ErrNotExist):
		case i < listed:
			err = damage.Truncatedf("it is missing, so the store is not whole; copy it again")
		default:
			err = nil // a folder that is no node
		}
		if err != nil {
			return nil, fmt.Errorf("%q: %w", name, err)
		}
	}
	return g, nil
}

// members returns the names of a group's members: first those that it lists, and how many those are.
func (s *store) members(folder string, ours *notes) (names []string, listed int, err error) {
	known := map[string]bool{}
	for _, name := range ours.Members {
		if !isNodeName(name) || known[name] {
			return nil, 0, damage.Corruptf("it lists a member %q", name)
		}
		known[name] = true
	}
	names = slices.Clone(ours.Members)
	entries, err := fs.ReadDir(s.fsys, folder)
	for _, e := range entries {
		if e.IsDir() && !known[e.Name()] {
			names = append(names, e.Name())
		}
	}
	return names, len(known), err
}

func (s *store) addMember(g *dataset.Group, ours *notes, folder, name string, depth int) error {
	folder = path.Join(folder, name)
	n, err := s.node(folder)
	if err != nil {
		return err
	}
	if n.Type == "group" {
		child, err := s.group(n, folder, depth+1)
		if err == nil {
			child.Name = name
			g.Groups = append(g.Groups, child)
		}
		return err
	}
	v, err := s.variable(n, ours, folder)
	if err == nil {
		g.Variables = append(g.Variables, v)
	}
	return err
}

func (s *store) variable(n *node, ours *notes, folder string) (*dataset.Variable, error) {
	t, typeErr := elementType(n.DataType)
	types, isOurs := ours.Arrays[path.Base(folder)]
	attrs, err := decodeAttrs(n.Attributes, types, t)
	if err != nil {
		return nil, damage.Corruptf("its attributes are damaged: %v", err)
	}
	if len(n.Shape) > limits.Rank {
		return nil, &limits.Error{What: "its rank", Limit: limits.Rank, Unit: "dimensions"}
	}
	if _, err := limits.Product(limits.ArrayBytes, t.Size(), n.Shape); err != nil {
		return nil, err
	}
	v := &dataset.Variable{Name: path.Base(folder), Type: t, Attrs: attrs}
	for axis, length := range n.Shape {
		d := dataset.Dim{Name: fmt.Sprintf("phony_dim_%d_%d", axis, length), Len: length}
		if axis < len(n.DimensionNames) && n.DimensionNames[axis] != "" {
			d.Name = n.DimensionNames[axis]
		}
		d.Unlimited = slices.Contains(ours.Unlimited, d.Name)
		v.Dims = append(v.Dims, d)
	}
	err = typeErr
	if err == nil {
		v.Source, err = s.newArray(n, folder, t, isOurs)
	}
	if errors.Is(err, dataset.ErrUnsupported) {
		v.Source = dataset.SourceFunc(func(dataset.Array, dataset.Slab) error { return err })
		return v, nil
	}
	return v, err
}

// elementType returns the type that data_type names. With an error it is Uint8.
func elementType(raw json.RawMessage) (dataset.Type, error) {
	var t dataset.Type
	if json.Unmarshal(raw, &t) == nil && t.Valid() && t != dataset.Char {
		return t, nil
	}
	if string(raw) == `"bool"` {
		return dataset.Uint8, nil
	}
	var e extension
	if json.Unmarshal(raw, &e) == nil && e.Name == typeBytes && e.Config.LengthBytes == 1 {
		return dataset.Char, nil
	}
	if e.Name == "" {
		e.Name = string(raw)
	}
	return dataset.Uint8, damage.Unsupported(fmt.Sprintf("the data type %.40q", e.Name))
}
