package hdfmap

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// annotationKinds lists the annotations with the names of their attributes.
var annotationKinds = []struct {
	tag    tag
	kind   string
	ofFile bool
	name   string
}{
	{tagFID, kindLabel, true, "file_label"},
	{tagFD, kindDescription, true, "file_description"},
	{tagDIA, kindDescription, false, "remarks"},
	{tagDIL, kindLabel, false, "anno_label"},
}

// addAnnotations makes each annotation an attribute of what it describes, or of
// the file if the tree does not show that. They are numbered as the reference
// library lists them: the last written first.
func (b *builder) addAnnotations() error {
	for _, kind := range annotationKinds {
		counts := map[*dataset.Attrs]int{}
		for _, ref := range slices.Backward(b.sortedRefs(kind.tag)) {
			c, target := b.load(id{kind.tag, ref}), id{}
			if !kind.ofFile {
				target = c.tagRef()
			}
			if c.err != nil {
				return c.err
			}
			a := dataset.Attr{Value: dataset.TextOf(string(c.rest)), Hints: dataset.Hints{hintKind: kind.kind}}
			attrs := &b.root.Attrs
			if o := b.byID[target]; o != nil {
				attrs, _ = o.parts()
				if o.annotated == target {
					a = dataset.TextAttr("", untilNUL(c.rest))
				}
			}
			counts[attrs]++
			a.Name = fmt.Sprintf("%s-%d", kind.name, counts[attrs])
			*attrs = append(*attrs, a)
		}
		if err := b.count(len(b.refs[kind.tag])); err != nil {
			return err
		}
	}
	return nil
}
