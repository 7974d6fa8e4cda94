package product

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
)

// Narrow is [Screen.Narrow] by a mask alone.
func Narrow(p Product, names []string, mask flags.Expr) (Product, error) {
	return Screen{Mask: mask}.Narrow(p, names)
}

// Narrow returns a product with only the named parameters, or all if there are
// no names, and with no data in the pixels that the screen leaves out. What is
// left out is left out of its Source too, and its Incomplete says so. The
// parameters of a [Container] are its arrays.
func (sc Screen) Narrow(p Product, names []string) (Product, error) {
	if len(names) == 0 && sc.Mask.IsNone() && sc.Quality == nil {
		return p, nil
	}
	if s, ok := p.(*Swath); ok {
		return sc.narrowSwath(*s, names)
	}
	if sc.Mask.NamesFlags() {
		return nil, errors.New("only a swath has flags to mask by")
	}
	switch p := p.(type) {
	case *Bins:
		return sc.narrowBins(*p, names)
	case *Map:
		return sc.narrowMap(*p, names)
	}
	if compared := sc.Mask.Comparisons(); compared != nil {
		return nil, fmt.Errorf("cannot test %q: the file's layout is not known, so it has no parameters", compared[0])
	}
	return narrowContainer(Container{*p.About()}, names)
}

func (sc Screen) narrowSwath(s Swath, names []string) (*Swath, error) {
	selected, err := Select(s.Fields, names)
	if err != nil {
		return nil, err
	}
	kept := make([]*Field, len(selected))
	for i, f := range selected {
		if s.FlagsOf(f) == nil && s.Level == Level2 && sc.reliesOnFlags(f) {
			return nil, fmt.Errorf("cannot mask %q: %w", f.Name, ErrNoFlags)
		}
		kept[i], err = s.Screened(f, sc)
		if err != nil {
			return nil, err
		}
	}
	if len(names) > 0 {
		separateBands(kept)
	}
	s.noteMask(s.Applied(selected, sc))
	if s.DayAndNight && sc.Mask.UsesDefault() {
		s.DayAndNight = false
		s.Warn(fmt.Sprintf("the scene has both day and night; only its %s pixels are kept (option TimeOfDay picks)",
			s.TimeOfDay))
	}
	s.Fields = s.keepFields(s.Fields, kept)
	return &s, nil
}

// reliesOnFlags reports whether the screen is meant to leave out cloud and land, and has only flags to tell them by.
func (sc Screen) reliesOnFlags(f *Field) bool {
	return !sc.Mask.IsNone() && f.Quality == nil && (sc.Mask.UsesDefault() || sc.Mask.Comparisons() == nil)
}

func (sc Screen) narrowMap(m Map, names []string) (*Map, error) {
	selected, err := Select(m.Fields, names)
	if err != nil {
		return nil, err
	}
	whole := m
	mask, err := bindMask(&whole, nil, sc.Mask)
	if err != nil {
		return nil, err
	}
	kept := make([]*Field, len(selected))
	for i, f := range selected {
		kept[i] = mask.apply(sc.graded(f))
	}
	if len(names) > 0 {
		separateBands(kept)
	}
	m.noteMask(spellMasks(selected, func(f *Field) string { return sc.spell(f, sc.Mask.Spelled(flags.Set{})) }))
	m.Fields = m.keepFields(m.Fields, kept)
	return &m, nil
}

// separateBands makes each band that was asked for a field of its own, so that an output has it by its name.
func separateBands(fields []*Field) {
	for i, f := range fields {
		if f.InSpectrum {
			fields[i] = new(*f)
			fields[i].Origin = nil
		}
	}
}

func (i *Info) noteMask(applied string) {
	if applied == "" || applied == i.Mask {
		return
	}
	i.Mask = strings.TrimPrefix(i.Mask+" | "+applied, " | ")
	i.lacks("pixels under the mask " + applied + " are left out")
}

// keepFields takes the arrays of the fields that are not kept as they are out
// of the source, and returns the kept ones.
func (i *Info) keepFields(all, kept []*Field) []*Field {
	gone := map[*dataset.Variable]bool{}
	for _, f := range all {
		gone[f.Origin] = gone[f.Origin] || !slices.Contains(kept, f)
	}
	i.leaveOut(gone, Names(all), Names(kept))
	for _, f := range all {
		if f.InSpectrum && f.Origin != nil && gone[f.Origin] && i.Incomplete == "" {
			i.lacks("its spectral arrays are split into bands")
		}
	}
	kept = slices.Clone(kept)
	for n, f := range kept {
		if f.Origin != nil && gone[f.Origin] { // it shares its array with one that is gone
			kept[n] = new(*f)
			kept[n].Origin = nil
		}
	}
	return kept
}

// narrowBins takes the bins that the screen leaves out off the list.
func (sc Screen) narrowBins(whole Bins, names []string) (*Bins, error) {
	b := whole
	var err error
	b.Fields, err = Select(whole.Fields, names)
	if err != nil {
		return nil, err
	}
	b.leaveOut(whole.sourcesOutside(b.Fields), Names(whole.Fields), Names(b.Fields))
	mask := sc.Mask.Spelled(flags.Set{})
	if limit, ok := sc.Limit(); ok && b.Quality != nil {
		beyond, err := flags.Parse(fmt.Sprintf("%s > %d", binQuality, limit))
		if err != nil {
			return nil, err
		}
		mask = flags.Or(mask, beyond)
	}
	bound, err := bindMask(&whole, nil, mask)
	if err != nil || bound.matchesNone() {
		return &b, err
	}
	fewer, err := b.Filter(func(dst []bool, start int) error {
		return bound.Read(dst, nil, Window{Pixel: start, Lines: 1, Pixels: len(dst)})
	})
	if err != nil || fewer.Len() == b.Len() {
		return &b, err
	}
	fewer.noteMask(mask.String())
	return fewer, nil
}

// Selectable lists the names that [Narrow] can keep: a product's parameters, or a container's arrays.
func Selectable(p Product) []string {
	if c, ok := p.(*Container); ok {
		return Names(c.arrays())
	}
	return Names(p.Parameters())
}

func (c *Container) arrays() []Parameter {
	var arrays []Parameter
	for g := range c.Source.All() {
		for _, v := range g.Variables {
			arrays = append(arrays, Parameter{Name: v.Name})
		}
	}
	return arrays
}

func narrowContainer(c Container, names []string) (*Container, error) {
	arrays := c.arrays()
	kept, err := Select(arrays, names)
	if err != nil {
		return nil, err
	}
	gone := map[*dataset.Variable]bool{}
	for g := range c.Source.All() {
		for _, v := range g.Variables {
			isScale := len(v.Dims) == 1 && v.Dims[0].Name == v.Name
			gone[v] = !isScale && !slices.Contains(kept, Parameter{Name: v.Name})
		}
	}
	c.leaveOut(gone, Names(arrays), Names(kept))
	return &c, nil
}

func (i *Info) leaveOut(gone map[*dataset.Variable]bool, all, kept []string) {
	if len(kept) < len(all) {
		i.lacks("only " + Summarise(kept) + " of its parameters")
	}
	if i.Source != nil {
		i.Source = without(i.Source, gone)
	}
}

// lacks records in Incomplete one more way in which the product is not its source.
func (i *Info) lacks(what string) {
	i.Incomplete = strings.TrimPrefix(i.Incomplete+"; "+what, "; ")
}

// without returns a tree that lacks those variables, and the tables that have them.
func without(g *dataset.Group, gone map[*dataset.Variable]bool) *dataset.Group {
	isGone := func(v *dataset.Variable) bool { return gone[v] }
	c := *g
	c.Variables = slices.DeleteFunc(slices.Clone(g.Variables), isGone)
	c.Tables = slices.DeleteFunc(slices.Clone(g.Tables), func(t *dataset.Table) bool {
		return slices.ContainsFunc(t.Columns, isGone)
	})
	c.Groups = make([]*dataset.Group, len(g.Groups))
	for n, child := range g.Groups {
		c.Groups[n] = without(child, gone)
	}
	return &c
}
