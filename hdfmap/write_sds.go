package hdfmap

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// tagBogus keeps the DFSD interface from taking an SDS for one that it may change.
const tagBogus tag = 721

// addDatasets adds the SDS and the global attributes, and the group that lists them.
func (p *plan) addDatasets(ctx context.Context, root *dataset.Group) error {
	attrs := globalAttrs(root, false)
	name, err := strconv.Unquote(root.Hints[hintFile])
	if err != nil {
		name = p.opts.Name
		if len(p.datasets) == 0 && len(attrs) == 0 {
			return nil
		}
	}
	if err := checkName("name", name, maxVgroupName); err != nil {
		return fmt.Errorf("the file: %w", err)
	}
	dims := newDimTable(p.datasets)
	if err := each(p.datasets, dims.define); err != nil {
		return err
	}
	members := p.addDims(dims)
	err = each(p.datasets, func(n *node) error {
		key, err := p.addDataset(ctx, n, dims.of[n])
		members = append(members, key)
		return err
	})
	if err != nil {
		return err
	}
	attrIDs, err := p.addAttrs(attrs, attrOfSD)
	p.putVgroup(&vgroup{ref: p.newRef(), name: name, class: classFile, members: append(members, attrIDs...)})
	return err
}

// addDataset adds an SDS, described both for the SD interface and for DFSD, and
// returns its Vgroup.
func (p *plan) addDataset(ctx context.Context, n *node, dims []*outDim) (id, error) {
	v := n.variable
	g := &vgroup{ref: p.newRef(), name: storedName(v.Name, v.Hints), class: classVariable}
	mark := &vdata{class: classPlainMark, recordSize: 4, fields: []field{{name: "SDS variable", nt: ntFloat32, order: 1}}}
	if len(dims) == 1 && v.Dims[0].Name == g.name && v.Hints[hintKind] != kindPlain {
		g.name = dims[0].Name
		mark.class = classScaleMark
		mark.fields[0].name = "Coordinate variable"
	}
	nt, err := numberTypeOf(v.Type, v.Hints)
	err = cmp.Or(err, checkName("name", g.name, maxArrayName))
	if err != nil {
		return id{}, err
	}
	n.id = id{tagNDG, g.ref}
	attrs, err := p.addAttrs(p.addAnnotations(v.Attrs, n.id), attrOfSD)
	if err != nil {
		return id{}, err
	}
	var parts []id
	growing := len(dims) > 0 && dims[0].Unlimited
	if empty, err := needsNoData(ctx, v, nt, growing); err != nil {
		return id{}, err
	} else if !empty {
		parts = append(parts, id{tagSD, g.ref})
		if err := p.addValues(parts[0], v, nt, len(dims) > 0 && !growing); err != nil {
			return id{}, err
		}
	}
	ntID := p.put(id{tagNT, g.ref}, nt.encode(orderBig))
	shape := encoder{}.uint16(len(dims)).int32(v.Shape()...).id(slices.Repeat([]id{ntID}, 1+len(dims))...)
	parts = append(parts, ntID, p.put(id{tagSDD, g.ref}, shape))
	p.put(n.id, encoder{}.id(parts...).id(id{tagBogus, g.ref}))
	for _, d := range dims {
		g.members = append(g.members, d.id)
	}
	g.members = slices.Concat(g.members, attrs, []id{p.putVdata(mark, nil)}, parts, []id{n.id})
	return p.putVgroup(g), nil
}

// needsNoData reports whether an SDS is empty, or was never written and still
// holds nothing but its fill value.
func needsNoData(ctx context.Context, v *dataset.Variable, nt numberType, growing bool) (bool, error) {
	size, err := limits.Product(limits.ArrayBytes, nt.size(), v.Shape())
	if err != nil {
		return false, cannot("its shape %v is past HDF4's limit of 2 GiB", v.Shape())
	}
	if size == 0 || growing || v.Hints[hintUnwritten] != hintTrue {
		return size == 0, nil
	}
	fill := fillValue(nt, v.Attrs).Bytes()
	for values, err := range slabsOf(ctx, v) {
		if err != nil || !bytes.HasPrefix(values, fill) || !bytes.HasPrefix(values, values[len(fill):]) {
			return false, err
		}
	}
	return true, nil
}

// addValues adds the element that holds an array.
func (p *plan) addValues(key id, v *dataset.Variable, nt numberType, compressible bool) error {
	size, err := limits.Product(maxFileSize, nt.size(), v.Shape())
	if err != nil {
		return cannot("its shape %v is past HDF4's limit of 2 GiB", v.Shape())
	}
	values := piece{id: key, size: size, deflate: compressible && p.opts.Deflate > 0 && size > 0}
	values.values = func(ctx context.Context, w io.Writer) error { return writeArray(ctx, w, v, nt) }
	if values.deflate {
		const version, model = 0, 0
		values.id.tag = tagPacked
		header := encoder{}.uint16(specialCompressed, version).int32(
			int(size),
		).uint16(int(key.ref), model, coderDeflate, p.opts.Deflate)
		p.put(id{key.tag | specialBit, key.ref}, header)
	}
	p.pieces = append(p.pieces, values)
	return nil
}

// slabSize is how many bytes of values the writer asks for at once.
const slabSize = 1 << 20

// slabsOf yields a variable's values in order, in a buffer that it reuses.
func slabsOf(ctx context.Context, v *dataset.Variable) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		size := v.Type.Size()
		buffer := scratch.Get[byte](min(slabSize, v.Len()*size))
		defer buffer.Release()
		for s := range v.Slabs(slabSize / size) {
			values, err := buffer.Values[:s.Len()*size], ctx.Err()
			if err == nil {
				err = v.ReadSlab(dataset.ArrayOver(v.Type, values), s)
			}
			if !yield(values, err) {
				return
			}
		}
	}
}

func writeArray(ctx context.Context, w io.Writer, v *dataset.Variable, nt numberType) error {
	for values, err := range slabsOf(ctx, v) {
		if err != nil {
			return err
		}
		nt.reorder(values)
		if _, err := w.Write(values); err != nil {
			return err
		}
	}
	return nil
}
