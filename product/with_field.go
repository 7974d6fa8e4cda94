package product

import (
	"maps"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// WithField returns the swath with a field, in place of any of its name, and one
// more step in its history. The result is no longer its source, and its Incomplete says so.
func (s *Swath) WithField(f *Field, step string) *Swath {
	c := *s
	c.Fields = c.putField(s.Fields, f, step)
	return &c
}

// WithField is as [Swath.WithField].
func (m *Map) WithField(f *Field, step string) *Map {
	c := *m
	c.Fields = c.putField(m.Fields, f, step)
	c.Palettes = maps.Clone(m.Palettes)
	delete(c.Palettes, f.Name)
	return &c
}

// WithField is as [Swath.WithField].
func (b *Bins) WithField(f *BinField, step string) *Bins {
	c := *b
	c.Fields = replaced(b.Fields, f)
	c.leaveOut(b.sourcesOutside(c.Fields), nil, nil)
	c.noteChange(step)
	return &c
}

func (i *Info) putField(fields []*Field, f *Field, step string) []*Field {
	i.noteChange(step)
	return i.keepFields(fields, replaced(fields, f))
}

func (i *Info) noteChange(step string) {
	i.History = append(slices.Clip(i.History), step)
	i.lacks("differs from its source: " + step)
}

// replaced returns the items with one more, in place of any of its name.
func replaced[T interface{ parameter() Parameter }](items []T, item T) []T {
	items = slices.Clone(items)
	if i := slices.Index(Names(items), item.parameter().Name); i >= 0 {
		items[i] = item
		return items
	}
	return append(items, item)
}

// sourcesOutside returns the variables of Source that hold the sums of the fields that are not kept.
func (b *Bins) sourcesOutside(kept []*BinField) map[*dataset.Variable]bool {
	gone := map[*dataset.Variable]bool{}
	for _, f := range b.Fields {
		if slices.Contains(kept, f) {
			continue
		}
		for _, v := range []*dataset.Variable{f.Sum, f.SumSquared} {
			gone[v] = true
			gone[b.Origins[v]] = true
		}
	}
	return gone
}
