package netcdf

import (
	"fmt"
	"io"
	"path"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// HintUnread is the key of a hint on a group, variable or table that lists, a
// line each, the attributes that the reader had to leave out, and why.
const HintUnread = "netcdf.unread"

// Detect reports whether header, the start of a file, is that of a classic or
// an HDF5 file. 8 bytes are enough, unless the file begins with a user block.
func Detect(header []byte) bool { return isClassic(header) || hdf5.Detect(header) }

// NewReader reads the directory of a netCDF-4 or classic file of size bytes.
// Values are read from r on demand, and from any number of goroutines.
//
// Variables, tables, groups and attributes come in the order of their creation,
// without the attributes and datasets by which netCDF keeps its books. Nothing
// is unpacked or masked.
//
// A variable of a compound type is a table, and the type's name its class. The
// members of a nested compound are columns named "outer.inner". An enumeration
// has its base type. A variable of strings is of type Char, padded with NULs
// along one more dimension, and has no _FillValue. An attribute of strings is
// one text, a line each.
//
// A variable whose type or storage is unsupported fails when it is read. An
// attribute of such a type is listed under [HintUnread].
func NewReader(r io.ReaderAt, size int64) (*dataset.Group, error) {
	root, _, err := Open(r, size)
	return root, err
}

// Open is [NewReader], and also returns what frees the file's cache at once. That does not close r.
func Open(r io.ReaderAt, size int64) (*dataset.Group, io.Closer, error) {
	return open(r, size, hdf5.ReadOptions{})
}

func open(r io.ReaderAt, size int64, options hdf5.ReadOptions) (*dataset.Group, io.Closer, error) {
	magic := make([]byte, min(size, classicMagicLen))
	if err := damage.ReadAt(r, magic, 0); err != nil {
		return nil, nil, err
	}
	if len(magic) < classicMagicLen {
		return nil, nil, damage.Truncated(size, classicMagicLen)
	}
	if isClassic(magic) {
		root, err := readClassic(r, size)
		return root, io.NopCloser(nil), err
	}
	container, err := hdf5.NewReader(r, size, options)
	if err != nil {
		return nil, nil, err
	}
	root, err := readTree(container)
	return root, container, err
}

func readTree(container *hdf5.Reader) (*dataset.Group, error) {
	node, err := container.Root()
	if err != nil {
		return nil, err
	}
	f := &inFile{Reader: container, dimAt: map[uint64]*inDim{}, dimByID: map[int]*inDim{}}
	root := &inGroup{node: node, path: "/"}
	if err := f.walk(root); err != nil {
		return nil, err
	}
	f.assignDims(root)
	return f.group(root)
}

// inFile is a netCDF-4 file that is being opened.
type inFile struct {
	*hdf5.Reader
	budget
	types     []inType
	dimAt     map[uint64]*inDim // by the address of the scale
	dimByID   map[int]*inDim
	nextDimID int
}

// inType is a type that has a name.
type inType struct {
	name string
	*hdf5.StoredType
}

// inGroup is a group on its way from HDF5.
type inGroup struct {
	name, path string
	node       *hdf5.Node
	parent     *inGroup
	depth      int
	dims       map[dimSize][]*inDim
	variables  []*inVariable
	groups     []*inGroup
}

// budget counts what opening a file costs. Links and strings can share what
// they lead to, so the size of the file is no bound on that.
type budget struct{ objects, bytes int }

func (b *budget) spend(objects, bytes int) error {
	b.objects, b.bytes = b.objects+objects, b.bytes+bytes
	switch {
	case b.objects > limits.Objects:
		return &limits.Error{What: "the file's directory", Limit: limits.Objects, Unit: "objects"}
	case b.bytes > limits.LoadedBytes:
		return &limits.Error{
			What:  "the size of the file's names, attributes and strings",
			Limit: limits.LoadedBytes,
			Unit:  "bytes",
		}
	}
	return nil
}

// group translates a group whose variables have their dimensions.
func (f *inFile) group(g *inGroup) (*dataset.Group, error) {
	out := &dataset.Group{Name: g.name}
	var err error
	out.Attrs, out.Hints, err = f.attrs(g.node)
	if err != nil {
		return nil, fmt.Errorf("group %q: %w", g.path, err)
	}
	for _, v := range g.variables {
		if err := f.addVariable(out, v); err != nil {
			return nil, fmt.Errorf("variable %q: %w", path.Join(g.path, v.name), err)
		}
	}
	for _, child := range g.groups {
		sub, err := f.group(child)
		if err != nil {
			return nil, err
		}
		out.Groups = append(out.Groups, sub)
	}
	return out, nil
}
