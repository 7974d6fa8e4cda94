package compareplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// pair finds a partner for each wanted parameter of a product. alone says that it is the only first product.
func (r *run) pair(p product.Product, alone bool) (step, error) {
	var s step
	var reason error
	var unpaired []string
	about := p.About()
	for _, n := range compare.Wanted(p.Parameters(), r.Parameters) {
		candidates := r.seconds.having(n.Second)
		if len(candidates) == 0 {
			continue
		}
		abouts := make([]*product.Info, len(candidates))
		for i, c := range candidates {
			abouts[i] = c.about
		}
		i, err := compare.Partner(about, abouts, r.Within)
		if err != nil && (!alone || len(candidates) > 1) {
			reason = err
			unpaired = append(unpaired, n.First)
			continue
		}
		if partner := candidates[i].about; err != nil || differInPeriod(about, partner) {
			s.warnings = append(s.warnings, fmt.Sprintf("%s is compared with %s, which is not of the same time",
				compare.Describe(about), compare.Describe(partner)))
		}
		s.names = append(s.names, n)
		s.partners = append(s.partners, candidates[i])
	}
	if s.names == nil {
		return s, cmp.Or(reason, compare.ErrNothingShared)
	}
	if unpaired != nil {
		s.warnings = append(s.warnings,
			fmt.Sprintf("%s of %s is %v", product.Summarise(unpaired), compare.Describe(about), reason))
	}
	return s, nil
}

// differInPeriod reports whether a composite is paired with one of other days that is no climatology.
func differInPeriod(a, b *product.Info) bool {
	p, q := a.Period, b.Period
	same := p.Start.Equal(q.Start) && p.End.Equal(q.End)
	return !p.Start.IsZero() && !q.Start.IsZero() && !q.Climatology && !same
}

// align returns the pair of a step.
func (r *run) align(ctx context.Context, p product.Product, s step, files openFiles) (*compare.Pair, error) {
	o := r.Options.Options
	o.Parameters = s.names
	var partners []product.Product
	for i, c := range s.partners {
		whole, err := files.product(ctx, r.seconds, c)
		if err != nil {
			return nil, err
		}
		// Each gives only its own parameter, since another may have a better partner.
		own := c.parameters[product.IndexOfQuantity(c.parameters, s.names[i].Second)].Name
		partner, err := product.Screen{}.Narrow(whole, []string{own})
		if err != nil {
			return nil, err
		}
		partners = append(partners, partner)
	}
	return compare.Align(p, partners, o)
}

// eachStep calls use for each product of a file that has a partner, and returns the warnings
// of the pairing. It fails with [report.ErrSkipped] if none has.
func (r *run) eachStep(f *convert.File, use func(product.Product, step) error) (warnings []string, err error) {
	var reason error
	var unpaired abridged.List
	used := false
	for _, p := range f.Products {
		s, err := r.pair(p, len(r.Files) == 1 && len(f.Products) == 1)
		if errors.Is(err, compare.ErrUnpaired) {
			reason = err
			unpaired.Addf("%s", compare.Describe(p.About()))
		}
		if err != nil {
			continue
		}
		used = true
		warnings = append(warnings, s.warnings...)
		if err := use(p, s); err != nil {
			return warnings, err
		}
	}
	if unpaired.Len() > 0 { // as a warning too, since a quiet run does not tell of what it skips
		warnings = append(warnings, fmt.Sprintf("%v (%v)", reason, &unpaired))
	}
	if !used {
		return warnings, report.Skip(cmp.Or(reason, compare.ErrNothingShared))
	}
	return warnings, nil
}
