package dataset

import (
	"bytes"
	"fmt"
	"slices"
)

// Compare reads both trees in full and returns the first difference in their
// names, classes, types, dimensions, attributes or values, or nil. Values are
// compared bit for bit. Order, hints and external storage do not count.
func Compare(want, got *Group) error {
	if want.Class != got.Class {
		return fmt.Errorf("class is %q, not %q", got.Class, want.Class)
	}
	if err := compareAttrs(want.Attrs, got.Attrs); err != nil {
		return err
	}
	if err := compareVariables(want.Variables, got.Variables); err != nil {
		return err
	}
	if err := pair("table", want.Tables, got.Tables, func(t *Table) string { return t.Name }, compareTable); err != nil {
		return err
	}
	return pair("group", want.Groups, got.Groups, func(g *Group) string { return g.Name }, Compare)
}

// pair compares the objects of two lists that have the same name.
func pair[T Attr | *Variable | *Table | *Group](
	kind string, want, got []T, name func(T) string, compare func(want, got T) error,
) error {
	unpaired := make(map[string]T, len(got))
	for _, g := range got {
		unpaired[name(g)] = g
	}
	for _, w := range want {
		g, ok := unpaired[name(w)]
		if !ok {
			return fmt.Errorf("%s %q is missing", kind, name(w))
		}
		if err := compare(w, g); err != nil {
			return fmt.Errorf("%s %q: %w", kind, name(w), err)
		}
		delete(unpaired, name(w))
	}
	for _, g := range got {
		if _, extra := unpaired[name(g)]; extra {
			return fmt.Errorf("%s %q is extra", kind, name(g))
		}
	}
	return nil
}

func compareAttrs(want, got Attrs) error {
	return pair("attribute", want, got, func(a Attr) string { return a.Name }, func(w, g Attr) error {
		if !w.Value.Equal(g.Value) {
			return fmt.Errorf("is %s, not %s", describe(g.Value), describe(w.Value))
		}
		return nil
	})
}

func compareTable(want, got *Table) error {
	if want.Class != got.Class {
		return fmt.Errorf("class is %q, not %q", got.Class, want.Class)
	}
	if err := compareAttrs(want.Attrs, got.Attrs); err != nil {
		return err
	}
	return compareVariables(want.Columns, got.Columns)
}

func compareVariables(want, got []*Variable) error {
	return pair("variable", want, got, func(v *Variable) string { return v.Name }, func(w, g *Variable) error {
		if w.Type != g.Type || !slices.Equal(w.Dims, g.Dims) {
			return fmt.Errorf("is %v %v, not %v %v", g.Type, g.Dims, w.Type, w.Dims)
		}
		if err := compareAttrs(w.Attrs, g.Attrs); err != nil {
			return err
		}
		return compareValues(w, g)
	})
}

func compareValues(want, got *Variable) error {
	const slabLen = 1 << 19
	n := min(want.Len(), slabLen)
	a, b, done := MakeArray(want.Type, n), MakeArray(want.Type, n), 0
	for s := range want.Slabs(slabLen) {
		w, g := a.Slice(0, s.Len()), b.Slice(0, s.Len())
		if err := want.ReadSlab(w, s); err != nil {
			return err
		}
		if err := got.ReadSlab(g, s); err != nil {
			return err
		}
		if !bytes.Equal(w.data, g.data) {
			i := 0
			for w.Slice(i, i+1).Equal(g.Slice(i, i+1)) {
				i++
			}
			return fmt.Errorf("element %d is %s, not %s", done+i, describe(g.Slice(i, i+1)), describe(w.Slice(i, i+1)))
		}
		done += s.Len()
	}
	return nil
}

func describe(a Array) string {
	if a.typ == Char {
		return fmt.Sprintf("%.80q", a.data)
	}
	return fmt.Sprintf("%v %v", a.typ, Values[float64](a.Slice(0, min(a.Len(), 8))))
}
