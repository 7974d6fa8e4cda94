package cf

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/product"
)

// ErrNoSource is the failure to restore a file that has no manifest: its product
// was computed, or another program dropped its groups.
var ErrNoSource = errors.New("the file holds no record of a source")

// Original is the dataset that a file was converted from.
type Original struct {
	Root   *dataset.Group
	Format product.Format
}

// Restore returns the source of one of our own files, with the values and
// attributes that the file has now. A table whose external file was missing has
// External.Err set again.
func Restore(root *dataset.Group) (Original, error) {
	if lacks := root.Attrs.Text("incomplete"); lacks != "" {
		return Original{}, fmt.Errorf(
			"the file is not complete (%s), so its source cannot be rebuilt; "+
				"convert the source again without option Params and option Mask",
			lacks,
		)
	}
	v := (restorer{root: root}).variable(manifestGroup + "/" + manifestVariable)
	if v == nil {
		return Original{}, ErrNoSource
	}
	text, err := dataset.ReadAll[uint8](v)
	if err != nil {
		return Original{}, err
	}
	// A record takes far more memory than its text, which may be highly compressed.
	const mostRecords = 8 * limits.Objects // each object has several
	if bytes.Count(text, []byte(",")) > mostRecords {
		return Original{}, &limits.Error{What: "the record of the source", Limit: mostRecords, Unit: "entries"}
	}
	var m manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return Original{}, fmt.Errorf("variable %s/%s: %w", manifestGroup, manifestVariable, err)
	}
	source, err := restorer{root, product.Format(m.Format)}.group(&m.Root, 0)
	return Original{source, product.Format(m.Format)}, err
}

type restorer struct {
	root   *dataset.Group
	format product.Format // of the source
}

// at returns the group with that path, or an empty one.
func (r restorer) at(path string) *dataset.Group {
	g := r.root
	for name := range strings.FieldsFuncSeq(path, func(c rune) bool { return c == '/' }) {
		g = cmp.Or(g.Group(name), &dataset.Group{})
	}
	return g
}

func (r restorer) variable(path string) *dataset.Variable {
	name := strings.LastIndexByte(path, '/') + 1
	return r.at(path[:name]).Variable(path[name:])
}

func (r restorer) group(record *groupRecord, depth int) (*dataset.Group, error) {
	if depth > limits.Depth {
		return nil, &limits.Error{What: "the source's nesting", Limit: limits.Depth, Unit: "groups"}
	}
	g := &dataset.Group{
		Name:  string(record.Name),
		Class: string(record.Class),
		Hints: record.Hints,
		Attrs: restoreAttrs(record.Attrs, r.at(record.Path).Attrs),
	}
	var err error
	g.Variables, err = r.variables(record.Variables, nil)
	if err != nil {
		return nil, err
	}
	for _, table := range record.Tables {
		t := &dataset.Table{
			Name:  string(table.Name),
			Class: string(table.Class),
			Hints: table.Hints,
			Attrs: restoreAttrs(table.Attrs, r.at(table.Path).Attrs),
		}
		var missing error
		if x := table.External; x != nil {
			if x.Missing {
				missing = fmt.Errorf("%q was not there to be converted: %w", x.Name, fs.ErrNotExist)
			}
			t.External = &dataset.External{Name: string(x.Name), Offset: x.Offset, Header: x.Header, Err: missing}
		}
		t.Columns, err = r.variables(table.Columns, missing)
		if err != nil {
			return nil, err
		}
		g.Tables = append(g.Tables, t)
	}
	for i := range record.Groups {
		child, err := r.group(&record.Groups[i], depth+1)
		if err != nil {
			return nil, err
		}
		g.Groups = append(g.Groups, child)
	}
	return g, nil
}

func (r restorer) variables(records []variableRecord, missing error) ([]*dataset.Variable, error) {
	var variables []*dataset.Variable
	for _, record := range records {
		v := &dataset.Variable{Name: string(record.Name), Type: record.Type, Hints: record.Hints}
		for _, d := range record.Dims {
			v.Dims = append(v.Dims, dataset.Dim{Name: string(d.Name), Len: d.Len, Unlimited: d.Unlimited})
		}
		if _, err := limits.Product(limits.ArrayBytes, v.Type.Size(), v.Shape()); err != nil || !v.Type.Valid() {
			return nil, fmt.Errorf("the record of the source's %q is damaged", v.Name)
		}
		variables = append(variables, v)
		if missing != nil {
			v.Source = dataset.SourceFunc(func(dataset.Array, dataset.Slab) error { return missing })
			continue
		}
		out := r.variable(record.From.Path)
		if out == nil {
			return nil, fmt.Errorf("variable %s, which held the source's %q, is missing", record.From.Path, v.Name)
		}
		values, err := r.values(out, &record.From, v.Shape())
		if err != nil {
			return nil, fmt.Errorf("variable %s: %w", record.From.Path, err)
		}
		v.Source = values
		v.Attrs = restoreAttrs(record.Attrs, out.Attrs)
	}
	return variables, nil
}

// restoreAttrs returns the recorded attributes that have not been deleted.
func restoreAttrs(records []attrRecord, holder dataset.Attrs) dataset.Attrs {
	const mostNULs = 1 << 20
	if len(records) == 0 {
		return nil
	}
	values := make(map[string]dataset.Array, len(holder))
	for _, a := range holder {
		values[a.Name] = a.Value
	}
	var attrs dataset.Attrs
	for _, record := range records {
		value, ok := values[cmp.Or(record.As, string(record.Name))]
		switch {
		case !ok:
			continue
		case value.Type() == dataset.Char:
			text := value.Text()
			if record.Latin1 {
				text = toLatin1(text)
			}
			value = dataset.TextOf(text + strings.Repeat("\x00", min(max(record.NULs, 0), mostNULs)))
		case record.Type.IsFloat() || record.Type.IsInteger() && value.As(record.Type).As(value.Type()).Equal(value):
			value = value.As(record.Type) // editors write doubles and 64-bit integers
		}
		attrs = append(attrs, dataset.Attr{Name: string(record.Name), Value: value, Hints: record.Hints})
	}
	return attrs
}
