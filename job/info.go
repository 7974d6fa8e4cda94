package job

import (
	"cmp"
	"context"
	"time"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// Info says what each input holds.
func (r Runner) Info(ctx context.Context, in Inputs) (report.Run[report.Description], error) {
	c := newCollector[report.Description](r)
	run, err := batch.StartContext(ctx, r.reading(in, c.emit))
	if err != nil {
		return c.finish(err)
	}
	defer run.Close()
	err = batch.Visit(ctx, run, "reading", func(in batch.Input) report.Description {
		d := report.Description{Record: report.Record{Input: in.Path, Status: report.Read}}
		if err := describe(ctx, &d, run, in); err != nil {
			d.Fail(err)
			d.Products = nil
		}
		return d
	}, func(d report.Description) { c.emit(d) })
	return c.finish(cmp.Or(err, batch.NothingFound(c.run.Results)))
}

func describe(ctx context.Context, d *report.Description, run *batch.Run, in batch.Input) error {
	f, err := run.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	d.Wrapper = f.Wrapper
	d.Warnings = f.Warnings()
	for _, p := range f.Products {
		s, err := summarise(p)
		if err != nil {
			return err
		}
		d.Products = append(d.Products, s)
	}
	return nil
}

func summarise(p product.Product) (*report.Summary, error) {
	i := p.About()
	s := &report.Summary{
		Format:      string(i.Format),
		Layout:      string(i.Layout),
		Name:        product.FileName(p),
		Title:       i.Title,
		Platform:    i.Platform,
		Sensor:      i.Sensor,
		Level:       string(i.Level),
		Suite:       i.Suite,
		Coverage:    i.Coverage,
		Orbit:       i.Orbit,
		Synthetic:   i.Synthetic,
		Start:       i.Start,
		End:         i.End,
		Mask:        i.Mask,
		Incomplete:  i.Incomplete,
		Assumptions: i.Assumptions,
	}
	if !i.Period.Start.IsZero() {
		s.Period = &report.Period{
			Kind:  i.Period.Kind.String(),
			First: i.Period.Start.Format(time.DateOnly),
			Last:  i.Period.Last().Format(time.DateOnly),
		}
	}
	for _, q := range p.Parameters() {
		shown := report.Parameter{Name: q.Name, LongName: q.LongName, Units: q.Units, Wavelength: q.Wavelength}
		s.Parameters = append(s.Parameters, shown)
	}
	var box product.Bounds
	var bounded bool
	var err error
	switch p := p.(type) {
	case *product.Swath:
		s.Kind = "swath"
		s.Lines = p.Lines
		s.Pixels = p.Pixels
		box, bounded, err = p.Bounds()
		if len(p.Fields) > 0 && p.FlagsOf(p.Fields[0]) != nil {
			s.Flags = p.FlagsOf(p.Fields[0]).Set.Names()
		}
	case *product.Bins:
		s.Kind = "bins"
		s.Bins = new(p.Len())
		s.Rows = p.Grid.Rows()
		s.Sums = p.Sums.String()
		box, bounded, err = p.Bounds()
	case *product.Map:
		s.Kind = "map"
		s.Lines = p.Grid.Rows
		s.Pixels = p.Grid.Cols
		s.Projection = p.Grid.Kind.String()
		box, bounded = p.Bounds(), true
	default:
		s.Kind = "container"
		s.Arrays = arrays(i)
	}
	if bounded {
		s.Bounds = new(report.Bounds(box))
	}
	return s, err
}

func arrays(i *product.Info) []report.Array {
	var list []report.Array
	for g := range i.Source.All() {
		for _, v := range g.Variables {
			list = append(list, report.Array{Name: v.Name, Type: v.Type.String(), Shape: v.Shape()})
		}
		for _, t := range g.Tables {
			for _, v := range t.Columns {
				list = append(list, report.Array{Name: t.Name + "/" + v.Name, Type: v.Type.String(), Shape: v.Shape()})
			}
		}
	}
	return list
}
