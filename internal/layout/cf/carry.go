package cf

import (
	"encoding/json"
	"fmt"
	"path"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
)

// lazyGroup is a group of the output that is made when something is first put in it.
type lazyGroup struct {
	parent      *lazyGroup
	name, class string // in the source
	group       *dataset.Group
	path        string
}

func (b *builder) open(s *lazyGroup) *dataset.Group {
	if s.group == nil {
		parent := b.open(s.parent)
		s.group = &dataset.Group{Name: b.names.in(parent, s.name)}
		s.path = path.Join(s.parent.path, s.group.Name)
		parent.Groups = append(parent.Groups, s.group)
		s.group.Attrs = texts("original_name", changed(s.name, s.group.Name), "original_class", s.class)
	}
	return s.group
}

// changed returns the original if it is not the name.
func changed(original, name string) string {
	if original == name {
		return ""
	}
	return original
}

// carrier copies the objects of a source into the output.
type carrier struct {
	*builder
	rules *scene.HDF4Rules
	// carried has the variable of the output for each array of the source.
	carried map[*dataset.Variable]*dataset.Variable
	// placed has the variables of the output that a part has given their dimensions.
	placed map[*dataset.Variable]bool
}

// carrySource adds all of the source that the root group does not stand for,
// and the manifest.
func (b *builder) carrySource() error {
	b.names.take(b.root, manifestGroup)
	b.names.setAside(b.info.Source)
	top := &lazyGroup{group: b.root}
	c := &carrier{builder: b, rules: scene.NewHDF4Rules(&b.info)}
	c.carried = map[*dataset.Variable]*dataset.Variable{}
	c.placed = map[*dataset.Variable]bool{}
	b.root.Attrs.SetText(attrScaling, string(b.info.Scaling))
	record := c.carryGroup(b.info.Source, top, top)
	c.rules.Report(&b.info)
	c.addParts()
	if b.info.Incomplete != "" {
		return nil
	}
	text, err := json.Marshal(manifest{string(b.info.Format), record})
	if err != nil {
		return fmt.Errorf("recording the source's structure: %w", err)
	}
	v := dataset.FromArray(
		manifestVariable, b.names.dimsOf([]dataset.Dim{{Name: "manifest_length", Len: len(text)}}),
		dataset.TextOf(string(text)),
	)
	v.Attrs = texts("long_name", "Structure of the source, and where its arrays and attributes are in this file (JSON)")
	b.root.Groups = append(b.root.Groups, &dataset.Group{Name: manifestGroup, Variables: []*dataset.Variable{v}})
	return nil
}

func (b *carrier) carryGroup(g *dataset.Group, at, top *lazyGroup) groupRecord {
	record := groupRecord{objectRecord: objectRecord{Name: rawText(g.Name), Class: rawText(g.Class), Hints: g.Hints}}
	if at == top {
		record.Attrs = b.carryAttrs(&b.root.Attrs, g.Attrs, isOurGlobal)
	} else if len(g.Attrs) > 0 {
		record.Attrs = b.carryAttrs(&b.open(at).Attrs, g.Attrs, never)
		record.Path = at.path
	}
	arrays := at
	hoist := b.info.Level == "" && !b.isForeignNetCDF() // a container's arrays go to the root, where every program looks
	switch {
	case hoist:
		arrays = top
	case at == top && b.info.Level != "":
		arrays = &lazyGroup{parent: top, name: "ancillary"}
	}
	for _, v := range g.Variables {
		r, out := b.carryVariable(v, arrays)
		record.Variables = append(record.Variables, r)
		if hoist && at != top {
			out.Attrs.Set(texts(numbered("original_group", out.Attrs.Has), g.Name)...)
		}
	}
	for _, t := range g.Tables {
		record.Tables = append(record.Tables, b.carryTable(t, &lazyGroup{parent: at, name: t.Name, class: t.Class}))
	}
	for _, child := range g.Groups {
		record.Groups = append(
			record.Groups, b.carryGroup(child, &lazyGroup{parent: at, name: child.Name, class: child.Class}, top),
		)
	}
	return record
}

// carryTable makes a group of a table's columns, since few programs read compound types.
func (b *carrier) carryTable(t *dataset.Table, at *lazyGroup) tableRecord {
	record := tableRecord{objectRecord: objectRecord{Name: rawText(t.Name), Class: rawText(t.Class), Hints: t.Hints}}
	if len(t.Attrs) > 0 {
		record.Attrs = b.carryAttrs(&b.open(at).Attrs, t.Attrs, never)
		record.Path = at.path
	}
	if x := t.External; x != nil {
		record.External = &externalRecord{rawText(x.Name), x.Offset, x.Header, x.Err != nil}
	}
	for _, v := range t.Columns {
		r := skeleton(v)
		if record.External == nil || !record.External.Missing {
			r, _ = b.carryVariable(v, at)
		}
		record.Columns = append(record.Columns, r)
	}
	return record
}

func skeleton(v *dataset.Variable) variableRecord {
	record := variableRecord{objectRecord: objectRecord{Name: rawText(v.Name), Hints: v.Hints}, Type: v.Type}
	for _, d := range v.Dims {
		record.Dims = append(record.Dims, dimRecord{rawText(d.Name), d.Len, d.Unlimited})
	}
	return record
}

func (b *carrier) carryVariable(v *dataset.Variable, at *lazyGroup) (variableRecord, *dataset.Variable) {
	c, claimed := b.claims[v]
	if !claimed {
		g := b.open(at)
		c.out = &dataset.Variable{Dims: b.names.dimsOf(v.Dims), Source: v}
		c.out.Type, c.out.Attrs = b.interpret(v)
		if isScale(v) && !b.names.scopes[g][c.out.Dims[0].Name] && !isOwnDim(c.out.Dims[0], b.names.strict) {
			c.out.Name = b.names.take(g, c.out.Dims[0].Name)
		} else {
			c.out.Name = b.names.in(g, v.Name)
		}
		g.Variables = append(g.Variables, c.out)
		c.place = placement{Path: path.Join(at.path, c.out.Name), Type: c.out.Type}
	}
	record := skeleton(v)
	record.From = c.place
	c.out.Attrs.Set(texts("original_name", changed(v.Name, c.out.Name))...)
	aside := hasMeaning
	if b.isForeignNetCDF() {
		aside = never
	}
	record.Attrs = b.carryAttrs(&c.out.Attrs, v.Attrs, aside)
	record.From.Packing = packing(c.out)
	b.carried[v] = c.out
	c.out.Source = traced{c.out.Source, v, c.place}
	return record, c.out
}

func never(string) bool { return false }

func isOwnDim(d dataset.Dim, isProduct bool) bool {
	return isProduct && (d.Name == dimLine || d.Name == dimPixel || d.Name == dimBin)
}

// keepRest adds what one of our own files holds beside its product.
func (b *builder) keepRest() {
	source := b.info.Source
	for origin, c := range b.claims {
		for _, a := range origin.Attrs {
			if !c.out.Attrs.Has(a.Name) && (!hasMeaning(a.Name) || a.Name == "units") {
				c.out.Attrs = append(c.out.Attrs, a)
			}
		}
	}
	for _, v := range source.Variables {
		ours := b.info.Level != "" && (v.Attrs.Has(attrContent) || v.Name == varBounds || v.Name == varCRS)
		if !ours && b.root.Variable(v.Name) == nil {
			b.root.Variables = append(b.root.Variables, v)
		}
	}
	b.root.Tables = source.Tables
	for _, g := range source.Groups {
		if g.Name != manifestGroup {
			b.root.Groups = append(b.root.Groups, g)
		}
	}
	if g := source.Group(manifestGroup); g != nil && b.info.Incomplete == "" {
		b.root.Groups = append(b.root.Groups, g)
		if _, err := Restore(b.root); err != nil {
			b.root.Groups = b.root.Groups[:len(b.root.Groups)-1]
			b.info.Incomplete = err.Error()
		}
	}
}
