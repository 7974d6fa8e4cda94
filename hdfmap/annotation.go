package hdfmap

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// annotationKind is a label or a description, which the file or an object may have.
type annotationKind struct {
	hint                 string
	fileTag, objectTag   tag
	fileName, objectName string // of the attributes, before their number
}

var annotationKinds = []annotationKind{
	{kindDescription, tagFD, tagDIA, "file_description", "remarks"},
	{kindLabel, tagFID, tagDIL, "file_label", "anno_label"},
}

// addAnnotations makes each annotation an attribute of what it describes, or of
// the file if the tree does not show that. They are numbered as the reference
// library lists them: the last written first.
func (b *builder) addAnnotations() error {
	for _, kind := range annotationKinds {
		counts := map[*object]int{}
		for _, t := range []tag{kind.fileTag, kind.objectTag} {
			for _, ref := range slices.Backward(b.sortedRefs(t)) {
				if err := b.addAnnotation(kind, id{t, ref}, counts); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (b *builder) addAnnotation(kind annotationKind, key id, counts map[*object]int) error {
	c, target := b.load(key), id{}
	if key.tag == kind.objectTag {
		target = c.tagRef()
	}
	if c.err != nil {
		return c.err
	}
	a := dataset.Attr{Value: dataset.TextOf(string(c.rest)), Hints: dataset.Hints{hintKind: kind.hint}}
	o := b.byID[target]
	attrs := &b.root.Attrs
	name := kind.fileName
	if o != nil {
		attrs, _ = o.parts()
		name = kind.objectName
		if o.annotated == target {
			a = dataset.TextAttr("", untilNUL(c.rest))
		}
	}
	counts[o]++
	a.Name = fmt.Sprintf("%s-%d", name, counts[o])
	*attrs = append(*attrs, a)
	return b.count(1)
}
