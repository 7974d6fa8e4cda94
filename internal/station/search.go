package station

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// errNoneRead ends a run whose inputs have each been reported already.
var errNoneRead = errors.New("no input could be read")

// visit is what came of one input.
type visit struct {
	report.Record
	findings   []*finding
	parameters []string // all that its products have
}

// search returns what each product holds at the places, in the order of the inputs.
func (e *extraction) search(
	ctx context.Context, run *batch.Run, places []extract.Point, emit func(report.Event),
) ([]*finding, error) {
	var findings []*finding
	var known []string
	failed := false
	emit(report.Stage{Name: "extracting", Steps: len(run.Files)})
	err := batch.Each(ctx, len(run.Files), run.Jobs, func(i int) visit {
		v := visit{Record: report.Record{Input: run.Files[i].Path, Status: report.Read}}
		if err := e.visit(ctx, &v, run, run.Files[i], places); err != nil {
			v.Fail(err)
			v.findings = nil
		}
		return v
	}, func(v visit) {
		findings, failed = append(findings, v.findings...), failed || v.Status == report.Failed
		for _, name := range v.parameters {
			if !slices.Contains(known, name) {
				known = append(known, name)
			}
		}
		emit(v.Record)
		emit(report.Step{})
	})
	switch missing := slices.IndexFunc(e.Parameters, func(name string) bool { return !hasFolded(known, name) }); {
	case err != nil:
		return nil, err
	case missing >= 0 && len(known) > 0:
		return nil, fmt.Errorf(
			"no input has the parameter %q: they have %s", e.Parameters[missing], strings.Join(known, ", "),
		)
	case len(findings) == 0 && failed:
		return nil, errNoneRead
	case len(findings) == 0:
		return nil, report.ErrNoProducts
	}
	return findings, nil
}

func hasFolded(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
}

// visit takes from each of an input's products those of the wanted parameters that
// it has, so that one run can collect chlorophyll and temperature from their own files.
func (e *extraction) visit(
	ctx context.Context, v *visit, run *batch.Run, in batch.Input, places []extract.Point,
) error {
	f, err := run.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	v.Warnings = f.Warnings()
	for _, p := range f.Products {
		names, o := product.Names(p.Parameters()), e.Options.Options
		v.parameters = append(v.parameters, names...)
		o.Parameters = slices.DeleteFunc(
			slices.Clone(o.Parameters),
			func(name string) bool { return !hasFolded(names, name) },
		)
		if len(o.Parameters) == 0 && len(e.Parameters) > 0 && len(names) > 0 {
			continue
		}
		result, err := extract.At(p, places, o)
		if errors.Is(err, product.ErrNoPositions) && !in.Named {
			v.Warnings = append(v.Warnings, "passed over: "+err.Error())
			continue
		} else if err != nil {
			return err
		}
		if s, ok := p.(*product.Swath); ok && s.Approximate != "" && len(result.Matches) > 0 {
			v.warnOnce("its positions are approximate: " + s.Approximate)
		}
		_, binned := p.(*product.Bins)
		v.findings = append(
			v.findings, &finding{Result: result, source: in.Path, synthetic: p.About().Synthetic, binned: binned},
		)
	}
	return nil
}

func (v *visit) warnOnce(text string) {
	if !slices.Contains(v.Warnings, text) {
		v.Warnings = append(v.Warnings, text)
	}
}

// matchesSwapped reports whether any point would meet a product with its coordinates
// exchanged. Within 90 degrees of Greenwich, nothing else can show that they are.
func (e *extraction) matchesSwapped(ctx context.Context, run *batch.Run) bool {
	places := e.stations.Points()
	for i, p := range places {
		if math.Abs(p.Lon) > 90 {
			return false
		}
		places[i].Lat, places[i].Lon = p.Lon, p.Lat
	}
	findings, _ := e.search(ctx, run, places, func(report.Event) {}) // the first search has told of any fault
	return slices.ContainsFunc(findings, func(f *finding) bool { return len(f.Matches) > 0 })
}
