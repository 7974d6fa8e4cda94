package hdfmap

import (
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

// The keys of the hints. The package's documentation says what they mean.
const (
	hintName      = "hdf4.name"
	hintOrder     = "hdf4.order"
	hintMembers   = "hdf4.members"
	hintKind      = "hdf4.kind"
	hintType      = "hdf4.type"
	hintEndian    = "hdf4.endian"
	hintUnwritten = "hdf4.unwritten"
	hintInterlace = "hdf4.interlace"
	hintPalette   = "hdf4.palette"
	hintField     = "hdf4.field"
	hintFile      = "hdf4.file"
)

// The values of the hints.
const (
	kindPlain       = "sds"
	kindRaster      = "raster"
	kindPalette     = "palette"
	kindLabel       = "label"
	kindDescription = "description"
	typeUchar       = "uchar8"
	endianLittle    = "little"
	interlaceLine   = "line"
	interlacePlane  = "plane"
	interlaceField  = "field"
	hintTrue        = "true"
)

func setHint(h *dataset.Hints, key, value string) {
	if *h == nil {
		*h = dataset.Hints{}
	}
	(*h)[key] = value
}

// typeHints returns what the model's type does not say of a number type.
func typeHints(nt numberType) dataset.Hints {
	var h dataset.Hints
	if nt.base() == ntUchar {
		setHint(&h, hintType, typeUchar)
	}
	if nt.littleEndian() {
		setHint(&h, hintEndian, endianLittle)
	}
	return h
}

// label points to the name and the hints of an object of any kind.
type label struct {
	name  *string
	hints *dataset.Hints
}

func variableLabel(v **dataset.Variable) label { return label{&(*v).Name, &(*v).Hints} }
func tableLabel(t **dataset.Table) label       { return label{&(*t).Name, &(*t).Hints} }
func groupLabel(g **dataset.Group) label       { return label{&(*g).Name, &(*g).Hints} }
func attrLabel(a *dataset.Attr) label          { return label{&a.Name, &a.Hints} }

// makeUnique renames the items whose name is empty or that of an earlier one,
// and keeps the original in a hint.
func makeUnique[T any](items []T, labelOf func(*T) label) {
	if len(items) == 0 {
		return
	}
	next := make(map[string]int, len(items)) // the suffix to try for each name in use
	var clashes []label
	for i := range items {
		if l := labelOf(&items[i]); *l.name == "" || next[*l.name] != 0 {
			clashes = append(clashes, l)
		} else {
			next[*l.name] = 2
		}
	}
	for _, l := range clashes {
		setHint(l.hints, hintName, quote(*l.name))
		if *l.name == "" {
			*l.name = "unnamed"
		}
		for stem := *l.name; next[*l.name] != 0; next[stem]++ {
			*l.name = stem + "_" + strconv.Itoa(next[stem])
		}
		next[*l.name] = 2
	}
}

// uniqueAttrs returns the attributes, each with a name of its own.
func uniqueAttrs(attrs dataset.Attrs) dataset.Attrs {
	makeUnique(attrs, attrLabel)
	return slices.Clip(attrs)
}

// storedName undoes makeUnique, unless the object has been renamed since.
func storedName(name string, h dataset.Hints) string {
	if original, err := strconv.Unquote(h[hintName]); err == nil && strings.HasPrefix(name, original) {
		return original
	}
	return name
}

// quote returns text from a file as the value of a hint.
func quote(s string) string { return strconv.QuoteToASCII(s) }
