package resample

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

func checkSwath(s *product.Swath) error {
	if err := s.Check(); err != nil {
		return err
	}
	if s.Positions == nil {
		return product.ErrNoPositions
	}
	return checkSize("a scene", float64(s.Pixels), float64(s.Lines))
}

func addSwath(out *product.Map, s *product.Swath, t *target, opts Options) error {
	if err := checkSwath(s); err != nil {
		return err
	}
	fields, err := swathFields(&out.Info, s, opts)
	if err != nil {
		return err
	}
	if s.Approximate != "" {
		out.Assume("positions are approximate: " + s.Approximate)
	}
	outlines := swathOutlines{s, t, sync.OnceValues(func() (*spacing, error) { return measure(s) })}
	owners := &lease[*sparse[int32]]{load: outlines.owners}
	for _, f := range fields {
		if opts.averages(f.Parameter, out) {
			fill := func(a *average) error { return outlines.average(a, f) }
			out.Fields = append(out.Fields, t.averagedField(f, 0, fill))
			continue
		}
		out.Fields = append(out.Fields, mapExactly(f, func(part *product.Field) *product.Field {
			owners.quota++
			return t.field(part, func() (layer, error) {
				values, err := readWhole(part.Values())
				if err != nil {
					return nil, err
				}
				cells, err := owners.use(1)
				return &pixels{cells, values}, err
			})
		}))
	}
	return nil
}

// swathFields returns the fields that the options name, with no data under their
// mask, and then the overlays. It records the mask in info.
func swathFields(info *product.Info, s *product.Swath, opts Options) ([]*product.Field, error) {
	named, err := namedFields(s, opts.Params)
	if err != nil {
		return nil, err
	}
	screen := opts.screen()
	var fields, screened []*product.Field
	for _, f := range named {
		if !slices.Contains(s.Fields, f) { // flags and angles are of every pixel
			fields = append(fields, f)
			continue
		}
		kept, err := s.Screened(f, screen)
		if err != nil {
			return nil, err
		}
		// Of a swath's attributes, only those that name its classes hold for a map.
		bare := *kept
		bare.Attrs = slices.DeleteFunc(slices.Clone(f.Attrs), func(a dataset.Attr) bool {
			return !strings.HasPrefix(a.Name, "flag_")
		})
		fields = append(fields, &bare)
		screened = append(screened, f)
		if s.FlagsOf(f) == nil && f.Quality == nil && s.Level == product.Level2 && !screen.Mask.IsNone() {
			info.Warn("the scene has no flags, so cloud and land are not masked")
		}
	}
	if applied := s.Applied(screened, screen); applied != "" && applied != s.Mask {
		info.Mask = strings.TrimPrefix(s.Mask+" | "+applied, " | ")
	}
	if s.DayAndNight && screen.Mask.UsesDefault() {
		info.Warn(fmt.Sprintf("the scene has both day and night; only its %s pixels are kept (option TimeOfDay picks)",
			s.TimeOfDay))
	}
	for i, expr := range opts.Overlays {
		overlay, err := swathOverlay(s, i, expr)
		if err != nil {
			return nil, err
		}
		fields = append(fields, overlay)
	}
	return fields, nil
}

// namedFields is [product.Select] that also knows the flag word, single flags and angles.
func namedFields(s *product.Swath, names []string) ([]*product.Field, error) {
	if len(names) == 0 {
		return s.Fields, nil
	}
	var fields []*product.Field
	for _, name := range names {
		found, err := product.Select(s.Fields, []string{name})
		if err != nil {
			f := beyondParameters(s, name)
			if f == nil {
				return nil, err
			}
			found = []*product.Field{f}
		}
		for _, f := range found {
			if !slices.Contains(product.Names(fields), f.Name) {
				fields = append(fields, f)
			}
		}
	}
	return fields, nil
}

// beyondParameters returns the flag word, a flag or an angle of that name, or nil.
func beyondParameters(s *product.Swath, name string) *product.Field {
	if s.Flags != nil && (strings.EqualFold(name, s.Flags.Name) || strings.EqualFold(name, "flags")) {
		return wordField(s)
	}
	own := *s
	own.FlagsFrom, own.Positions = nil, nil // whose parameters and coordinates are not this product's to map
	f, err := product.Operand(&own, name)
	if err != nil {
		return nil
	}
	if f.Categorical {
		return markAsFlag(f)
	}
	return f
}

// swathOutlines puts the footprints of a swath's pixels on a target.
type swathOutlines struct {
	swath   *product.Swath
	target  *target
	spacing func() (*spacing, error)
}

func (o swathOutlines) trace(visit func(pixel int, f footprint)) error {
	spacing, err := o.spacing()
	if err != nil {
		return err
	}
	return (&tracer{swath: o.swath, spacing: spacing, target: o.target}).trace(visit)
}

// owners returns, for each cell, the pixel at its centre, counted from 1. Where scans
// overlap it is the later one, unless that was deleted because of the overlap.
func (o swathOutlines) owners() (*sparse[int32], error) {
	var deleted []bool
	if mask := o.swath.Deleted(); mask != nil {
		deleted = make([]bool, o.swath.Whole().Len())
		for w := range o.swath.Whole().Strips(1 << 18) {
			if err := mask.Read(deleted[w.Line*w.Pixels:][:w.Len()], nil, w); err != nil {
				return nil, err
			}
		}
	}
	owners := newSparse[int32](o.target)
	p := painter{target: o.target}
	return owners, o.trace(func(pixel int, f footprint) {
		corners := f.vertices()
		yields := deleted != nil && deleted[pixel]
		p.place(&corners, func(outline polygon) {
			outline.centres(p.Cols, p.Rows, func(row, col int) {
				if owner := owners.at(row, col); !yields || *owner == 0 {
					*owner = int32(pixel + 1)
				}
			})
		})
	})
}

func (o swathOutlines) average(a *average, field *product.Field) error {
	values, err := readWhole(field.Values())
	if err != nil {
		return err
	}
	return o.trace(func(pixel int, f footprint) {
		if value := values[pixel]; !isNaN(value) {
			corners := f.vertices()
			a.add(&corners, f.area(), value)
		}
	})
}

// pixels is the layer of [Nearest] for a swath.
type pixels struct {
	owners *sparse[int32]
	values []float32
}

func (p *pixels) read(dst []float32, w product.Window) {
	p.owners.render(dst, w, func(owner int32) float32 {
		if owner == 0 {
			return noData
		}
		return p.values[owner-1]
	})
}
