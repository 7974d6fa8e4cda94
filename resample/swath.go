package resample

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/flags"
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
	fields, err := maskedFields(&out.Info, s, opts)
	if err != nil {
		return err
	}
	if s.Approximate != "" {
		out.Assume("positions are approximate: " + s.Approximate)
	}
	outlines := swathOutlines{s, t, sync.OnceValues(func() (*spacing, error) { return measure(s) })}
	owners := &lease[*sheet[int32]]{load: outlines.owners, quota: len(fields)}
	for _, f := range fields {
		out.Fields = append(out.Fields, t.field(f.Parameter, func() (layer, error) {
			values, err := readWhole(f.Values())
			if err != nil {
				return nil, err
			}
			if opts.Method == AreaMean {
				return outlines.average(values)
			}
			sheet, err := owners.use(1)
			return &pixels{sheet, values}, err
		}))
	}
	return nil
}

// maskedFields returns the fields that the options name, with no data under their
// mask, and records that mask.
func maskedFields(info *product.Info, s *product.Swath, opts Options) ([]*product.Field, error) {
	fields, err := product.Select(s.Fields, opts.Params)
	if err != nil {
		return nil, err
	}
	mask := opts.Mask
	if mask.IsZero() {
		mask = flags.Default()
	}
	masked, applied := make([]*product.Field, len(fields)), ""
	for i, f := range fields {
		masked[i], err = s.Masked(f, mask)
		if err != nil {
			return nil, err
		}
		if words := s.FlagsOf(f); words != nil {
			applied = spelled(mask, words.Set)
		} else if s.Level == product.Level2 && mask.String() != "none" {
			info.Warn("the scene has no flags, so cloud and land are not masked")
		}
	}
	if applied != "" && applied != s.Mask {
		info.Mask = strings.TrimPrefix(s.Mask+" | "+applied, " | ")
	}
	return masked, nil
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

// owners returns, for each cell, the pixel at its centre, counted from 1. Where
// scans overlap it is the later one.
func (o swathOutlines) owners() (*sheet[int32], error) {
	owners, p := newSheet[int32](o.target), painter{target: o.target}
	return owners, o.trace(func(pixel int, f footprint) {
		corners := f.vertices()
		p.place(&corners, func(outline polygon) {
			outline.centres(p.Cols, p.Rows, func(row, col int) { *owners.at(row, col) = int32(pixel + 1) })
		})
	})
}

func (o swathOutlines) average(values []float32) (layer, error) {
	a := newAverage(o.target)
	return a, o.trace(func(pixel int, f footprint) {
		if value := values[pixel]; !isNaN(value) {
			corners := f.vertices()
			a.add(&corners, f.area(), value)
		}
	})
}

// pixels is the layer of [Nearest] for a swath.
type pixels struct {
	owners *sheet[int32]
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

// spelled returns the mask with the names of its flags in place of "default".
func spelled(mask flags.Expr, set flags.Set) string {
	var names []string
	for _, f := range set.Flags {
		if f.Mask&set.Default != 0 && !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	switch text := mask.String(); {
	case text == "none" || text == "default" && len(names) == 0:
		return ""
	case text == "default":
		return strings.Join(names, " | ")
	default:
		return strings.ReplaceAll(text, "default", "("+cmp.Or(strings.Join(names, " | "), "none")+")")
	}
}
