package mapplan

import (
	"context"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/product"
)

// tasks returns the outputs of one map.
func (p *planner) tasks(s *source, grid *sharedGrid, mapped func() (*product.Map, error)) []batch.Task {
	parts := p.parts(s)
	if len(parts) == 0 {
		return []batch.Task{grid.task(p.name(s.trial), s, mapped)}
	}
	var omitted []string
	written := slices.Concat(parts...)
	for i, f := range s.trial.Fields {
		if !slices.Contains(written, i) {
			omitted = append(omitted, f.Name)
		}
	}
	tasks := make([]batch.Task, len(parts))
	for i, part := range parts {
		tasks[i] = grid.task(p.name(onlyFields(s.trial, part)), s, func() (*product.Map, error) {
			m, err := mapped()
			if err != nil {
				return nil, err
			}
			m = onlyFields(m, part)
			if omitted != nil {
				m.Warn("no map of NASDA's holds " + strings.Join(omitted, ", ") + "; write netCDF for that")
			}
			return m, nil
		})
	}
	return tasks
}

// task returns the output of a map, which says afterwards if it is empty.
func (g *sharedGrid) task(name string, s *source, mapped func() (*product.Map, error)) batch.Task {
	var watch *watcher
	return batch.Task{
		Name: name,
		Make: func(context.Context) ([]product.Product, error) {
			m, err := mapped()
			if err != nil {
				return nil, err
			}
			watch = newWatcher(m)
			return []product.Product{watch.watched}, nil
		},
		Review: func() []string { return g.review(s, watch) },
	}
}

// parts returns which fields go into each file of a directory: a picture shows one, with
// the overlays, and each of NASDA's maps has its own. None means one file of them all.
func (p *planner) parts(s *source) (parts [][]int) {
	_, isSwath := s.Product.(*product.Swath)
	fields := s.trial.Fields
	switch format := p.run.Format(); {
	case p.shared != nil || p.inColour():
	case format.IsPicture():
		shown := len(fields) - len(p.Overlays)
		for i := range shown {
			part := []int{i}
			for overlay := shown; overlay < len(fields); overlay++ {
				part = append(part, overlay)
			}
			parts = append(parts, part)
		}
	case format == write.HDF4 && isSwath:
		return nasda.SplitMap(nasda.SceneMaps, fields)
	case format == write.HDF4:
		return nasda.SplitMap(nasda.BinnedMaps, fields)
	}
	return parts
}

func onlyFields(m *product.Map, which []int) *product.Map {
	part := *m
	part.Fields = make([]*product.Field, len(which))
	for n, i := range which {
		part.Fields[n] = m.Fields[i]
	}
	return &part
}
