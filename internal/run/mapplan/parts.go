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
func (p *planner) tasks(source product.Product, trial *product.Map, mapped func() (*product.Map, error)) []batch.Task {
	parts := p.parts(source, trial.Fields)
	if len(parts) == 0 {
		return []batch.Task{{Name: p.name(trial), Make: func(context.Context) ([]product.Product, error) {
			m, err := mapped()
			return []product.Product{m}, err
		}}}
	}
	var omitted []string
	written := slices.Concat(parts...)
	for i, f := range trial.Fields {
		if !slices.Contains(written, i) {
			omitted = append(omitted, f.Name)
		}
	}
	tasks := make([]batch.Task, len(parts))
	for i, part := range parts {
		tasks[i] = batch.Task{
			Name: p.name(onlyFields(trial, part)),
			Make: func(context.Context) ([]product.Product, error) {
				m, err := mapped()
				if err != nil {
					return nil, err
				}
				m = onlyFields(m, part)
				if omitted != nil {
					m.Warn("no map of NASDA's holds " + strings.Join(omitted, ", ") + "; write netCDF for that")
				}
				return []product.Product{m}, nil
			},
		}
	}
	return tasks
}

// parts returns which fields go into each file of a directory: a picture shows
// one, and each of NASDA's maps has its own. None means one file of them all.
func (p *planner) parts(source product.Product, fields []*product.Field) (parts [][]int) {
	_, isSwath := source.(*product.Swath)
	switch {
	case p.series != nil:
	case p.format == write.PNG:
		for i := range fields {
			parts = append(parts, []int{i})
		}
	case p.format == write.HDF4 && isSwath:
		return nasda.SplitMap(nasda.SceneMaps, fields)
	case p.format == write.HDF4:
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
