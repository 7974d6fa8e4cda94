package calc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/product"
)

// Options are several formulas and conversions. The zero Options change nothing.
//
// The product's own parameters are converted first, so the formulas see the new
// units. The formulas follow in order, and each may use those before it. A
// conversion that names a formula's result converts it if its units are certain,
// as those of a copy are, and otherwise states them.
type Options struct {
	Formulas []Formula    `json:",omitempty"`
	Units    []Conversion `json:",omitempty"`
}

// IsZero reports whether there is no formula and no conversion.
func (o Options) IsZero() bool { return len(o.Formulas) == 0 && len(o.Units) == 0 }

// Apply returns the product with every formula and conversion applied.
func (o Options) Apply(p product.Product) (product.Product, error) {
	p, omitted, err := o.ApplyKnown(p)
	if err == nil && len(omitted) > 0 {
		return nil, omitted[0].Err
	}
	return p, err
}

// Omission is a formula or a conversion that a product lacks a parameter for.
type Omission struct {
	Step    string // NAME=EXPR or PARAM=UNITS
	Formula string // the name that the formula defines; empty for a conversion
	Missing string // the name that the product lacks
	Err     error  // what [Options.Apply] fails with
}

// ApplyKnown is [Options.Apply] for a mix of products: it passes over each step
// that the product lacks a parameter for, and lists those.
func (o Options) ApplyKnown(p product.Product) (product.Product, []Omission, error) {
	if s, ok := p.(*product.Swath); ok && s.FlagsFrom != nil && len(o.Units) > 0 {
		// Formulas and masks can use its parameters too.
		lender, _, err := Options{Units: o.Units}.ApplyKnown(s.FlagsFrom)
		if err != nil {
			return nil, nil, err
		}
		c := *s
		c.FlagsFrom = lender.(*product.Swath)
		p = &c
	}
	var omitted []Omission
	for _, s := range o.steps() {
		next, err := s.apply(p)
		if unknown, ok := errors.AsType[*product.UnknownParameterError](err); ok {
			omitted = append(omitted, Omission{s.text, s.formula, unknown.Name, err})
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		p = next
	}
	return p, omitted, nil
}

type step struct {
	text, formula string
	apply         func(product.Product) (product.Product, error)
}

func (o Options) steps() []step {
	var steps []step
	for _, c := range o.Units {
		if !slices.ContainsFunc(o.Formulas, c.isOf) {
			steps = append(steps, step{text: fmt.Sprintf("%s=%s", c.Param, c.Units), apply: c.Apply})
		}
	}
	for _, f := range o.Formulas {
		apply := f.Apply
		if i := slices.IndexFunc(o.Units, func(c Conversion) bool { return c.isOf(f) }); i >= 0 {
			apply = func(p product.Product) (product.Product, error) {
				p, err := f.apply(p, o.Units[i].Units)
				if err != nil {
					return nil, err
				}
				return Conversion{f.name, o.Units[i].Units}.Apply(p)
			}
		}
		steps = append(steps, step{f.String(), f.name, apply})
	}
	return steps
}

func (c Conversion) isOf(f Formula) bool { return strings.EqualFold(c.Param, f.name) }
