package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// DefaultTolerance is the usual [Options.Tolerance].
const DefaultTolerance = 0.01

// Options adjust the checks.
type Options struct {
	// Tolerance is how many points a stored flag percentage may be from the
	// counted one. Zero allows only for rounding to float32.
	Tolerance float64
}

// Product checks one product. The only error is the context's.
func Product(ctx context.Context, p product.Product, opts Options) (Report, error) {
	return newSubject(ctx, p, opts).run()
}

// File checks every product of a file; a check fails if it fails for any. One of
// octsconv's own files also has the checks of the product that it was converted
// from. The only error is the context's.
func File(ctx context.Context, f *convert.File, opts Options) (Report, error) {
	var merged Report
	read := map[*dataset.Variable]bool{}
	for i, p := range f.Products {
		s := newSubject(ctx, p, opts)
		s.read = read
		if len(f.Products) == 1 {
			s.restore(f)
		}
		report, err := s.run()
		if err != nil || len(f.Products) == 1 {
			return report, err
		}
		merged = merge(merged, report, fmt.Sprintf("product %d: ", i+1))
	}
	return merged, nil
}

// Refused reports on a file that could not be opened as a product, for that
// reason. If its container can be read, the checks that need no more are made.
// The only error is the context's.
func Refused(ctx context.Context, path string, reason error, opts Options) (Report, error) {
	opener := new(convert.Opener)
	defer opener.Close()
	return RefusedBy(ctx, opener, path, reason, opts)
}

// RefusedBy is [Refused] for a file of that opener.
func RefusedBy(ctx context.Context, opener *convert.Opener, path string, reason error, opts Options) (Report, error) {
	var p product.Product = &product.Container{}
	f, err := opener.OpenContainer(ctx, path)
	if err == nil {
		defer f.Close()
		p = f.Products[0]
	}
	s := newSubject(ctx, p, opts)
	s.refusal = reason
	return s.run()
}

func (s *subject) run() (Report, error) {
	report := make(Report, len(checks))
	for i, c := range checks {
		f := finding{Result: Result{Name: c.name, Status: Passed}, advice: c.advice}
		if err := c.run(s, &f); err != nil {
			f.fail(err.Error())
		}
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		if f.Status == NotApplicable && s.refusal != nil {
			f.Detail = "the file does not open as a product"
		}
		report[i] = f.result()
	}
	return report, nil
}

// merge keeps the first of the worst results of each check, with the faults of all.
func merge(merged, next Report, label string) Report {
	if merged == nil {
		merged = make(Report, len(next))
	}
	rank := func(r Result) int {
		return slices.Index([]Status{NotApplicable, Passed, Failed}, r.Status) + r.Severity.Rank()
	}
	for i, r := range next {
		faults := merged[i].Faults
		for _, fault := range r.Faults {
			faults = append(faults, label+fault)
		}
		if rank(r) > rank(merged[i]) {
			merged[i] = r
		}
		merged[i].Faults = faults
	}
	return merged
}
