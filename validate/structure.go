package validate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
)

const notNASDA = "only NASDA's HDF products have a format description to compare with"

var errUnknownSubType = errors.New(`attribute "Data Sub-type" names no Level-2 product`)

func checkAttributes(s *subject, f *finding) error {
	if !s.isNASDA() {
		f.skip(notNASDA)
		return nil
	}
	d := describe(s.source())
	compare(f, "attribute", d.attrs, func(name string) (dataset.Type, []int) {
		value, _ := s.source().Attrs.Get(name)
		return value.Type(), []int{value.Len()}
	})
	return d.err
}

func checkArrays(s *subject, f *finding) error {
	if !s.isNASDA() {
		f.skip(notNASDA)
		return nil
	}
	root := s.source()
	reportLosses(f, root)
	compare(f, "array", describe(root).arrays, func(name string) (dataset.Type, []int) {
		v := root.Find(name)
		if table, field, ok := strings.Cut(name, "/"); ok {
			v = column(root, table, field)
		}
		if v == nil {
			return 0, nil
		}
		return v.Type, v.Shape()
	})
	return nil
}

func column(root *dataset.Group, table, name string) *dataset.Variable {
	if t := root.FindTable(table); t != nil {
		return t.Column(name)
	}
	return nil
}

// compare looks up each item, which has no valid type if it is not there.
func compare(f *finding, noun string, wanted []item, lookUp func(name string) (dataset.Type, []int)) {
	found := 0
	for _, want := range wanted {
		typ, shape := lookUp(want.name)
		if !typ.Valid() {
			if !want.optional {
				f.failf("%s %q is missing", noun, want.name)
			}
			continue
		}
		found++
		if !want.allows(typ) {
			f.failf("%s %q is of %v, not %v", noun, want.name, typ, want.typ)
		}
		if !slices.EqualFunc(want.shape, shape, func(want, n int) bool { return want == 0 || want == n }) {
			f.failf("%s %q has the shape %v, not %s", noun, want.name, shape, want.spellShape())
		}
	}
	f.Detail = fmt.Sprintf("%d %ss compared with NASDA's description", found, noun)
	f.figure(noun+"s", float64(found))
}

// allows ignores the sign of integers, and reads HDF4's characters as bytes:
// the description's "Byte" and "Short" do not settle either.
func (i item) allows(t dataset.Type) bool {
	return t.Unsigned() == i.typ.Unsigned() || i.typ == octet && t == dataset.Char
}

func (i item) spellShape() string {
	lengths := make([]string, len(i.shape))
	for axis, n := range i.shape {
		lengths[axis] = "any"
		if n != 0 {
			lengths[axis] = strconv.Itoa(n)
		}
	}
	return fmt.Sprint(lengths)
}
