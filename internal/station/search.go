package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
	found      []string // the wanted names that they answer to
}

// firstSearch returns what each product holds at the places, in the order of the inputs, and reports each input.
func (e *extraction) firstSearch(ctx context.Context, places []extract.Point) ([]*finding, error) {
	var findings []*finding
	var records []report.Record
	var known, found []string
	err := batch.Visit(ctx, e.inputs, "extracting", func(in batch.Input) visit {
		return e.visit(ctx, in, places, e.Options.Options)
	}, func(v visit) {
		findings = append(findings, v.findings...)
		records = append(records, v.Record)
		known = appendMissing(known, v.parameters)
		found = appendMissing(found, v.found)
		e.unfit = append(e.unfit, v.Status != report.Read)
		e.inputs.Emit(v.Record)
	})
	missing := slices.IndexFunc(e.Parameters, func(name string) bool { return !slices.Contains(found, name) })
	switch {
	case err != nil:
		return nil, err
	case missing >= 0 && len(known) > 0:
		return nil, fmt.Errorf("no input has the parameter %q: they have %s",
			e.Parameters[missing], product.Summarise(known))
	case len(findings) > 0:
		return findings, nil
	case slices.ContainsFunc(records, func(r report.Record) bool { return r.Status == report.Failed }):
		return nil, errNoneRead
	}
	return nil, cmp.Or(batch.NothingFound(records), report.ErrNoProducts)
}

// laterSearch looks again in the inputs that firstSearch could read. A failure now ends the
// run, since the table would have only some of that input's rows.
func (e *extraction) laterSearch(ctx context.Context, places []extract.Point, o extract.Options) ([]*finding, error) {
	var findings []*finding
	var failure error
	err := batch.Each(ctx, len(e.inputs.Files), e.inputs.Jobs, func(i int) visit {
		if e.unfit[i] {
			return visit{}
		}
		return e.visit(ctx, e.inputs.Files[i], places, o)
	}, func(v visit) {
		findings = append(findings, v.findings...)
		if v.Err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", v.Input, v.Err)
		}
	})
	return findings, cmp.Or(err, failure)
}

func appendMissing(list, more []string) []string {
	for _, name := range more {
		if !slices.Contains(list, name) {
			list = append(list, name)
		}
	}
	return list
}

func (e *extraction) visit(ctx context.Context, in batch.Input, places []extract.Point, o extract.Options) visit {
	v := visit{Record: report.Record{Input: in.Path, Status: report.Read}}
	if err := e.read(ctx, &v, in, places, o); err != nil {
		v.Fail(err)
		v.findings = nil
	}
	return v
}

// read takes from each of an input's products those of the wanted parameters that
// it has, so that one run can collect chlorophyll and temperature from their own files.
func (e *extraction) read(ctx context.Context, v *visit, in batch.Input, at []extract.Point, o extract.Options) error {
	f, err := e.inputs.OpenHeaders(ctx, in) // extract.At warns of the scenes that it searches
	if err != nil {
		return err
	}
	defer f.Close()
	v.Warnings = f.Warnings()
	wanted := o.Parameters
	var passedOver error
	for _, p := range f.Products {
		has := product.Names(p.Parameters())
		o.Parameters = product.Present(has, wanted)
		v.parameters = appendMissing(v.parameters, has)
		v.found = appendMissing(v.found, o.Parameters)
		if len(o.Parameters) == 0 && len(wanted) > 0 && len(has) > 0 {
			passedOver = fmt.Errorf("it has no %s", strings.Join(appendMissing(nil, wanted), " or "))
			continue
		}
		result, err := extractAt(p, at, o)
		if errors.Is(err, product.ErrNoPositions) && !in.Named {
			v.Warn("passed over: " + err.Error())
			continue
		} else if err != nil {
			return err
		}
		v.Warn(result.Warnings...)
		mayMatch := len(result.Matches) > 0 || len(at) < e.Points.Len() // in a later block
		if s, ok := p.(*product.Swath); ok && s.Approximate != "" && mayMatch {
			v.Warn("its positions are approximate: " + s.Approximate)
		}
		v.findings = append(v.findings, newFinding(result, in.Path, p))
	}
	if v.findings == nil && passedOver != nil {
		return report.Skip(passedOver)
	}
	return nil
}

// extractAt is [extract.At] for a product that nothing else is reading.
func extractAt(p product.Product, at []extract.Point, o extract.Options) (result *extract.Result, err error) {
	s, ok := p.(*product.Swath)
	if !ok {
		return extract.At(p, at, o)
	}
	err = s.InOnePass(func() (err error) {
		result, err = extract.At(s, at, o)
		return err
	})
	return result, err
}
