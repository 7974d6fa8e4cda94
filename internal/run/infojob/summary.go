// Package infojob says what files hold.
package infojob

import (
	"context"
	"time"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/product"
)

// Result describes one file, or says why it cannot.
type Result struct {
	batch.Record `json:"-"`

	File    string `json:"file"`
	Error   string `json:"error,omitempty"`
	Wrapper string `json:"wrapper,omitempty"`
	*Summary
	// Products has every product of a file that holds several. Summary is the first.
	Products []*Summary `json:"products,omitempty"`
	Notices  []string   `json:"warnings,omitempty"`
}

// Summary describes one product.
type Summary struct {
	Kind      string `json:"kind"` // swath, bins, map or container
	Format    string `json:"format"`
	Layout    string `json:"layout,omitempty"`
	Name      string `json:"name,omitempty"` // that its output gets in a directory
	Title     string `json:"title,omitempty"`
	Platform  string `json:"platform,omitempty"`
	Sensor    string `json:"sensor,omitempty"`
	Level     string `json:"level,omitempty"`
	Suite     string `json:"suite,omitempty"`
	Coverage  string `json:"coverage,omitempty"`
	Orbit     int    `json:"orbit,omitempty"`
	Synthetic bool   `json:"synthetic,omitempty"`

	Start  time.Time `json:"start,omitzero"`
	End    time.Time `json:"end,omitzero"`
	Period *Period   `json:"period,omitempty"`
	Bounds *Bounds   `json:"bounds,omitempty"`

	Lines      int    `json:"lines,omitempty"`
	Pixels     int    `json:"pixels,omitempty"`
	Projection string `json:"projection,omitempty"`
	Bins       *int   `json:"bins,omitempty"`
	Rows       int    `json:"rows,omitempty"`
	Sums       string `json:"sums,omitempty"`

	Parameters  []Parameter `json:"parameters,omitempty"`
	Flags       []string    `json:"flags,omitempty"`
	Arrays      []Array     `json:"arrays,omitempty"` // of a container
	Mask        string      `json:"mask,omitempty"`
	Incomplete  string      `json:"incomplete,omitempty"`
	Assumptions []string    `json:"assumptions,omitempty"`
}

// Period is the days that a composite stands for.
type Period struct {
	Kind  string `json:"kind"`
	First string `json:"first"`
	Last  string `json:"last"`
}

// Bounds is a box in degrees. West is greater than East across the date line.
type Bounds struct {
	South float64 `json:"south"`
	North float64 `json:"north"`
	West  float64 `json:"west"`
	East  float64 `json:"east"`
}

// Parameter is one quantity of a product.
type Parameter struct {
	Name     string `json:"name"`
	LongName string `json:"long_name,omitempty"`
	Units    string `json:"units,omitempty"`
}

// Array is one array, or one column of a table.
type Array struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Shape []int  `json:"shape"`
}

// Run describes each input.
func Run(ctx context.Context, s batch.Settings, done func(Result)) error {
	run, err := batch.Start(s, "")
	if err != nil {
		return err
	}
	found := false
	err = batch.Each(ctx, len(run.Files), run.Jobs, func(i int) Result {
		r := Result{Record: batch.Record{Input: run.Files[i].Path}, File: run.Files[i].Path}
		if err := r.describe(ctx, run, run.Files[i]); err != nil {
			r.Fail(err)
			r.Error, r.Summary, r.Products = r.Record.Error, nil, nil
		}
		return r
	}, func(r Result) {
		found = found || r.Status != batch.Skipped
		done(r)
	})
	if err == nil && !found {
		return batch.ErrNoProducts
	}
	return err
}

func (r *Result) describe(ctx context.Context, run *batch.Run, in batch.Input) error {
	f, err := run.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	r.Wrapper, r.Warnings, r.Notices = f.Wrapper, f.Warnings(), f.Warnings()
	for _, p := range f.Products {
		s, err := summarise(p)
		if err != nil {
			return err
		}
		r.Products = append(r.Products, s)
	}
	if r.Summary = r.Products[0]; len(r.Products) == 1 {
		r.Products = nil
	}
	return nil
}

func summarise(p product.Product) (*Summary, error) {
	i := p.About()
	s := &Summary{
		Format: string(i.Format), Layout: string(i.Layout), Name: product.FileName(p), Title: i.Title, Platform: i.Platform, Sensor: i.Sensor,
		Level: string(i.Level), Suite: i.Suite, Coverage: i.Coverage, Orbit: i.Orbit, Synthetic: i.Synthetic, Start: i.Start, End: i.End,
		Mask: i.Mask, Incomplete: i.Incomplete, Assumptions: i.Assumptions,
	}
	if !i.Period.Start.IsZero() {
		s.Period = &Period{i.Period.Kind.String(), i.Period.Start.Format(time.DateOnly), i.Period.Last().Format(time.DateOnly)}
	}
	for _, q := range p.Parameters() {
		s.Parameters = append(s.Parameters, Parameter{q.Name, q.LongName, q.Units})
	}
	var box product.Bounds
	var bounded bool
	var err error
	switch p := p.(type) {
	case *product.Swath:
		s.Kind, s.Lines, s.Pixels = "swath", p.Lines, p.Pixels
		if box, bounded, err = p.Bounds(); len(p.Fields) > 0 && p.FlagsOf(p.Fields[0]) != nil {
			s.Flags = p.FlagsOf(p.Fields[0]).Set.Names()
		}
	case *product.Bins:
		s.Kind, s.Bins, s.Rows, s.Sums = "bins", new(p.Len()), p.Grid.Rows(), p.Sums.String()
		box, bounded, err = p.Bounds()
	case *product.Map:
		s.Kind, s.Lines, s.Pixels, s.Projection = "map", p.Grid.Rows, p.Grid.Cols, p.Grid.Kind.String()
		box, bounded = p.Bounds(), true
	default:
		s.Kind, s.Arrays = "container", arrays(i)
	}
	if bounded {
		s.Bounds = new(Bounds(box))
	}
	return s, err
}

func arrays(i *product.Info) []Array {
	var list []Array
	for g := range i.Source.All() {
		for _, v := range g.Variables {
			list = append(list, Array{v.Name, v.Type.String(), v.Shape()})
		}
		for _, t := range g.Tables {
			for _, v := range t.Columns {
				list = append(list, Array{t.Name + "/" + v.Name, v.Type.String(), v.Shape()})
			}
		}
	}
	return list
}
