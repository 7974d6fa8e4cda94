package resample

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Mosaic returns one map of many that share a grid. Where several have a value of a parameter, a cell takes that of
// the latest, so no value is changed. Flags and other categorical parameters come from the map that gave the cell
// its first measured parameter, or else from the latest that covers it.
//
// The maps are read one at a time, when the mosaic is first read. ctx can interrupt that.
func Mosaic(ctx context.Context, maps ...*product.Map) (*product.Map, error) {
	if len(maps) == 0 {
		return nil, errors.New("a mosaic needs a map")
	}
	maps = slices.Clone(maps)
	slices.SortStableFunc(maps, func(a, b *product.Map) int {
		return cmp.Or(a.Start.Compare(b.Start), a.End.Compare(b.End), cmp.Compare(a.Sensor, b.Sensor))
	})
	out := &product.Map{Grid: maps[0].Grid}
	var err error
	out.Info, err = mosaicInfo(maps)
	if err != nil {
		return nil, err
	}
	fields, err := allFields(maps)
	if err != nil {
		return nil, err
	}
	m := &mosaic{maps: maps, first: map[string]int{}}
	m.target, err = newTarget(out.Grid)
	if err != nil {
		return nil, err
	}
	// The first part is that of a measured parameter, if there is one.
	for _, categorical := range []bool{false, true} {
		for _, f := range fields {
			if f.Categorical == categorical {
				m.first[f.Name] = m.parts
				m.parts += len(halves(f))
			}
		}
	}
	layers := &lease[[]*mosaicCells]{quota: m.parts}
	layers.load = func() ([]*mosaicCells, error) { return m.assemble(ctx) }
	for _, f := range fields {
		next := m.first[f.Name]
		out.Fields = append(out.Fields, mapExactly(f, func(part *product.Field) *product.Field {
			index := next
			next++
			return m.field(part, func() (layer, error) {
				all, err := layers.use(1)
				if err != nil {
					return nil, err
				}
				return mosaicLayer{all[index]}, nil
			})
		}))
	}
	return out, nil
}

// mosaicInfo describes maps in order of time as one.
func mosaicInfo(maps []*product.Map) (product.Info, error) {
	step := fmt.Sprintf("mosaic of %d maps: where they overlap, the latest value is kept", len(maps))
	info := maps[0].Derive(product.Level3Mapped, step)
	info.Orbit = 0
	join := func(list *string, item, separator string) {
		if item != "" && !slices.Contains(strings.Split(*list, separator), item) {
			*list = strings.TrimPrefix(*list+separator+item, separator)
		}
	}
	for _, m := range maps {
		switch {
		case m.Grid != maps[0].Grid:
			return info, errors.New("the maps of a mosaic must be on one grid")
		case m.TimeOfDay != "" && info.TimeOfDay != "" && m.TimeOfDay != info.TimeOfDay:
			return info, errors.New("a mosaic cannot mix day and night; option TimeOfDay picks one")
		}
		info.TimeOfDay = cmp.Or(info.TimeOfDay, m.TimeOfDay)
		if m.End.After(info.End) {
			info.End = m.End
		}
		if m.Period != info.Period {
			info.Period = binning.Period{}
		}
		if m.Suite != info.Suite {
			info.Suite = m.Family()
		}
		join(&info.Platform, m.Platform, ", ")
		join(&info.Sensor, m.Sensor, ", ")
		join(&info.Mask, m.Mask, "; ")
		info.Synthetic = info.Synthetic || m.Synthetic
		for _, text := range m.Assumptions {
			info.Assume(text)
		}
		for _, text := range m.Warnings {
			info.Warn(text)
		}
	}
	if info.Sensor != maps[0].Sensor {
		info.Warn("the mosaic joins the sensors " + info.Sensor + "; option Sensor picks one")
	}
	return info, nil
}

// allFields returns the first field of each name.
func allFields(maps []*product.Map) ([]*product.Field, error) {
	var all product.Map
	for _, m := range maps {
		if err := m.Check(); err != nil {
			return nil, err
		}
		for _, f := range m.Fields {
			switch known := all.Field(f.Name); {
			case known == nil:
				all.Fields = append(all.Fields, f)
			case known.Units != f.Units && !units.Same(known.Units, f.Units):
				return nil, fmt.Errorf("the maps of a mosaic must have the same units, and %s is in %q and in %q",
					f.Name, known.Units, f.Units)
			case known.HoldsWords() != f.HoldsWords() || known.Attrs.Text("flag_meanings") != f.Attrs.Text("flag_meanings"):
				return nil, fmt.Errorf("the flags %s do not mean the same in all the maps of the mosaic", f.Name)
			}
		}
	}
	return all.Fields, nil
}

type mosaic struct {
	*target
	maps  []*product.Map
	first map[string]int // the index of each field's first part
	parts int
}

type mosaicCells = sparse[mosaicCell]

type mosaicCell struct {
	value float32
	from  int32 // the map, counted from 1; 0 for no data
}

// mostMosaicCells bounds the cells with data, of all parameters together, at 8 bytes each.
const mostMosaicCells = 1 << 27

// assemble lays each map over those before it, and returns a layer for each part.
func (m *mosaic) assemble(ctx context.Context) ([]*mosaicCells, error) {
	layers := make([]*mosaicCells, m.parts)
	for i := range layers {
		layers[i] = newSparse[mosaicCell](m.target)
	}
	for n, source := range m.maps {
		fields := slices.Clone(source.Fields)
		slices.SortFunc(fields, func(a, b *product.Field) int { return m.first[a.Name] - m.first[b.Name] })
		for _, f := range fields {
			for i, part := range halves(f) {
				if err := m.lay(ctx, layers, m.first[f.Name]+i, part, int32(n+1)); err != nil {
					return nil, fmt.Errorf("%s: %w", product.FileName(source), err)
				}
			}
		}
	}
	return layers, nil
}

// lay puts the values that a part has in one map on its layer.
func (m *mosaic) lay(ctx context.Context, layers []*mosaicCells, index int, part *product.Field, from int32) error {
	follows := part.Categorical && index > 0
	buffer := make([]float32, max(m.Cols, 1<<18))
	for w := range (product.Window{Lines: m.Rows, Pixels: m.Cols}).Strips(len(buffer)) {
		held := 0
		for _, l := range layers {
			held += l.held
		}
		if held > mostMosaicCells {
			err := &limits.Error{What: "the mosaic, with all its parameters,", Limit: mostMosaicCells, Unit: "filled cells"}
			return fmt.Errorf("%w: choose fewer parameters or a coarser resolution", err)
		}
		if err := cmp.Or(ctx.Err(), part.Read(buffer, w)); err != nil {
			return err
		}
		for j, value := range buffer[:w.Len()] {
			if isNaN(value) {
				continue
			}
			row, col := w.Line+j/m.Cols, j%m.Cols
			if leader := layers[0].get(row, col).from; !follows || leader == 0 || leader == from {
				*layers[index].at(row, col) = mosaicCell{value, from}
			}
		}
	}
	return nil
}

type mosaicLayer struct{ cells *mosaicCells }

func (l mosaicLayer) read(dst []float32, w product.Window) {
	l.cells.render(dst, w, func(cell mosaicCell) float32 {
		if cell.from == 0 {
			return noData
		}
		return cell.value
	})
}
