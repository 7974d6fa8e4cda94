package dataset

import (
	"slices"
	"strings"
)

// Hints say how a container stored an object, where the model has no field for
// it: that a variable was a raster image, say. A container reads back only the
// keys that it wrote; everything else passes them on. They never hold data.
type Hints map[string]string

// Attr is a named run of numbers or a text. Text keeps the NULs that the file has.
type Attr struct {
	Name  string
	Value Array
	Hints Hints
}

// TextAttr returns an attribute that holds text.
func TextAttr(name, text string) Attr { return Attr{Name: name, Value: TextOf(text)} }

// NumberAttr returns an attribute that holds numbers.
func NumberAttr[T Number](name string, values ...T) Attr {
	return Attr{Name: name, Value: ArrayOf(values...)}
}

// Attrs is an ordered list of attributes with distinct names.
type Attrs []Attr

// Get returns the value of the named attribute.
func (as Attrs) Get(name string) (Array, bool) {
	if i := as.index(name); i >= 0 {
		return as[i].Value, true
	}
	return Array{}, false
}

// Has reports whether there is an attribute of that name.
func (as Attrs) Has(name string) bool { return as.index(name) >= 0 }

// Text returns the named text without final NULs and surrounding white space,
// or "" if there is no such text.
func (as Attrs) Text(name string) string {
	value, _ := as.Get(name)
	if value.Type() != Char {
		return ""
	}
	return strings.TrimSpace(value.Text())
}

// Floats returns a copy of the named numbers, or nil if there are none.
func (as Attrs) Floats(name string) []float64 {
	value, ok := as.Get(name)
	if !ok || value.Type() == Char || value.Len() == 0 {
		return nil
	}
	return slices.Clone(Values[float64](value))
}

// Float returns the first of the named numbers.
func (as Attrs) Float(name string) (float64, bool) {
	values := as.Floats(name)
	if values == nil {
		return 0, false
	}
	return values[0], true
}

// Int returns the first of the named numbers, if it is a whole number.
func (as Attrs) Int(name string) (int, bool) {
	x, ok := as.Float(name)
	if !ok || x != float64(int(x)) {
		return 0, false
	}
	return int(x), true
}

// Set adds the attributes, each in place of the one of its name if there is one.
func (as *Attrs) Set(attrs ...Attr) {
	for _, a := range attrs {
		if i := as.index(a.Name); i >= 0 {
			(*as)[i] = a
		} else {
			*as = append(*as, a)
		}
	}
}

// SetText sets a text attribute, unless the text is empty.
func (as *Attrs) SetText(name, text string) {
	if text != "" {
		as.Set(TextAttr(name, text))
	}
}

// Without returns a copy that lacks the named attributes.
func (as Attrs) Without(names ...string) Attrs {
	return slices.DeleteFunc(slices.Clone(as), func(a Attr) bool { return slices.Contains(names, a.Name) })
}

func (as Attrs) index(name string) int {
	return slices.IndexFunc(as, func(a Attr) bool { return a.Name == name })
}
