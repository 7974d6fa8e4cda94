package netcdf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/codec/lanes"
	"github.com/octsconv/octsconv/internal/container/hdf5"
)

// attrs translates the attributes of a node, and hints at those that it cannot.
func (f *inFile) attrs(node *hdf5.Node) (dataset.Attrs, dataset.Hints, error) {
	var attrs dataset.Attrs
	var unread []string
	for _, a := range node.Attrs {
		if ReservedAttr(a.Name) {
			continue
		}
		if err := f.spend(1, len(a.Name)+len(a.Value)); err != nil {
			return nil, nil, err
		}
		value, err := f.attrValue(a)
		switch {
		case errors.Is(err, errors.ErrUnsupported):
			unread = append(unread, fmt.Sprintf("attribute %q: %v", a.Name, err))
		case err != nil:
			return nil, nil, fmt.Errorf("attribute %q: %w", a.Name, err)
		default:
			attrs = append(attrs, dataset.Attr{Name: a.Name, Value: value})
		}
	}
	if unread == nil {
		return attrs, nil, nil
	}
	return attrs, dataset.Hints{HintUnread: strings.Join(unread, "\n")}, nil
}

func (f *inFile) attrValue(a hdf5.NodeAttr) (dataset.Array, error) {
	switch t := a.Type; {
	case t.Kind == hdf5.StoredNumber:
		return numbers(t.Number, a.Value, t.BigEndian), nil
	case t.Kind == hdf5.StoredText && a.Scalar:
		return numbers(dataset.Char, a.Value, false), nil
	case t.Kind == hdf5.StoredText, t.Kind == hdf5.StoredString:
		return f.attrLines(a)
	default:
		return dataset.Array{}, damage.Unsupported(t.Description)
	}
}

// attrLines joins the strings of an attribute.
func (f *inFile) attrLines(a hdf5.NodeAttr) (dataset.Array, error) {
	var text []byte
	for line := range slices.Chunk(a.Value, a.Type.Size) {
		if a.Type.Kind == hdf5.StoredString {
			var err error
			line, err = f.VarLen(line, 1)
			if err != nil {
				return dataset.Array{}, err
			}
			if err := f.spend(0, len(line)); err != nil {
				return dataset.Array{}, err
			}
		}
		line, _, _ = bytes.Cut(line, []byte{0})
		text = append(append(text, line...), '\n')
	}
	return dataset.ArrayOver(dataset.Char, bytes.TrimSuffix(text, []byte{'\n'})), nil
}

// numbers returns a copy of stored elements, in the machine's byte order.
func numbers(t dataset.Type, stored []byte, bigEndian bool) dataset.Array {
	a := dataset.MakeArray(t, len(stored)/t.Size())
	copy(a.Bytes(), stored)
	reorder(a, bigEndian)
	return a
}

var machineIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// reorder turns elements of the given byte order into the machine's, or back.
func reorder(a dataset.Array, bigEndian bool) {
	if bigEndian == machineIsBigEndian {
		return
	}
	switch a.Type().Size() {
	case 2:
		lanes.Swap16(a.Bytes())
	case 4:
		words := dataset.Values[uint32](dataset.ArrayOver(dataset.Uint32, a.Bytes()))
		for i, w := range words {
			words[i] = bits.ReverseBytes32(w)
		}
	case 8:
		words := dataset.Values[uint64](dataset.ArrayOver(dataset.Uint64, a.Bytes()))
		for i, w := range words {
			words[i] = bits.ReverseBytes64(w)
		}
	}
}
