package calc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/text/formula"
	"github.com/octsconv/octsconv/product"
)

// Formula defines a parameter. Only [Parse] makes a usable one.
type Formula struct {
	name   string
	parsed *formula.Formula
}

// Error is a fault at one place in a formula.
type Error struct {
	Text   string // the whole formula
	Offset int    // of the fault, in bytes from 0; len(Text) if the text ends too soon
	Err    error  // a [*product.UnknownParameterError] for a name that the product lacks
}

// Error gives the position in characters, from 1.
func (e *Error) Error() string {
	before := e.Text[:max(0, min(e.Offset, len(e.Text)))]
	return fmt.Sprintf("formula %q: position %d: %v", e.Text, utf8.RuneCountInString(before)+1, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// reserved are the names of what every output has beside its parameters.
var reserved = []string{"lat", "lon", "latitude", "longitude", "time", "line", "pixel", "nobs", "nscenes", "weights"}

// Parse reads NAME=EXPR. Its error is an [*Error].
func Parse(text string) (Formula, error) {
	before, expr, found := strings.Cut(text, "=")
	name := strings.TrimSpace(before)
	if !found || strings.HasPrefix(expr, "=") || !formula.IsName(name) {
		return Formula{}, &Error{text, 0, errors.New(`expected a name and "=", as in ratio=Rrs_443/Rrs_555`)}
	}
	if slices.Contains(reserved, strings.ToLower(name)) {
		return Formula{}, &Error{text, 0, fmt.Errorf("the name %q is taken by a coordinate or a count", name)}
	}
	parsed, err := formula.Parse(strings.TrimSpace(expr))
	if fault, ok := errors.AsType[*formula.SyntaxError](err); ok {
		start := len(before) + 1 + strings.Index(expr, strings.TrimSpace(expr))
		return Formula{}, &Error{text, start + fault.Offset, fault}
	}
	return Formula{name, parsed}, nil
}

// Name returns the name of the parameter that the formula defines.
func (f Formula) Name() string { return f.name }

// String returns NAME=EXPR.
func (f Formula) String() string {
	if f.parsed == nil {
		return ""
	}
	return f.name + "=" + f.parsed.Text
}

// MarshalText returns [Formula.String].
func (f Formula) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// Apply returns the product with the formula's parameter, in place of any that
// has its name. The parameter has the quality levels and the default masks of
// its operands. On bins the formula is applied to the means, and the product's
// Assumptions say so. A name that the product lacks is an [*Error].
func (f Formula) Apply(p product.Product) (product.Product, error) { return f.apply(p, "") }

// apply gives the result those units, unless the formula itself tells them.
func (f Formula) apply(p product.Product, units string) (product.Product, error) {
	if f.parsed == nil {
		return nil, errors.New("the formula is empty")
	}
	operands := make([]*product.Field, len(f.parsed.Operands))
	for i, o := range f.parsed.Operands {
		var err error
		operands[i], err = product.Operand(p, o.Name)
		if err != nil {
			return nil, &Error{f.String(), len(f.name) + 1 + o.Offset, err}
		}
	}
	result := product.ComputeField(p, f.describe(operands, units), func(dst []float32, w product.Window) error {
		return f.parsed.Eval(dst, func(i int, values []float32) error { return operands[i].Read(values, w) })
	})
	result.Attrs.SetText("comment", f.String())
	result.Quality = worstQuality(p, f.name, operands)
	step := "calculated " + f.String()
	switch p := p.(type) {
	case *product.Swath:
		inheritFlags(p, result, operands)
		return p.WithField(result, step), nil
	case *product.Map:
		return p.WithField(result, step), nil
	case *product.Bins:
		return withMeans(p, result, step)
	}
	return nil, errors.New("the file's layout is not known, so it has no parameters to calculate with")
}

func (f Formula) describe(operands []*product.Field, units string) product.Parameter {
	if f.parsed.IsOperand() && !operands[0].Categorical {
		p := operands[0].Parameter
		p.Name, p.Units = f.name, cmp.Or(p.Units, units)
		return p
	}
	p := product.Parameter{Name: f.name, LongName: f.parsed.Text}
	p.Units = cmp.Or(f.parsed.Units(func(i int) string { return operands[i].Units }), units)
	// The mean of a flag is the share of the pixels that have it; that of a quality level is nothing.
	p.Categorical = f.parsed.IsOperand() && operands[0].Units != "1"
	return p
}

// inheritFlags makes the result's default mask leave out every pixel that one of its parameters' does.
func inheritFlags(s *product.Swath, result *product.Field, operands []*product.Field) {
	var masks []flags.Expr
	own := false
	for _, o := range operands {
		if !slices.Contains(s.Fields, o) {
			continue
		}
		masks = append(masks, s.MaskOf(o, flags.Default()))
		own = own || !o.DefaultMask.IsZero()
		result.Flags = cmp.Or(result.Flags, o.Flags)
	}
	if own {
		result.DefaultMask = flags.Or(masks...)
	}
}

// worstQuality returns the worst of the operands' quality levels in each pixel, or nil if they have none.
func worstQuality(of product.Product, name string, operands []*product.Field) *product.Field {
	var levels []*product.Field
	for _, o := range operands {
		if o.Quality != nil && !slices.Contains(levels, o.Quality) {
			levels = append(levels, o.Quality)
		}
	}
	if len(levels) < 2 {
		return cmp.Or(levels...)
	}
	p := product.Parameter{Name: "qual_" + name, LongName: "Quality level of " + name, Categorical: true}
	return product.ComputeField(of, p, func(dst []float32, w product.Window) error {
		clear(dst)
		buffer := scratch.Get[float32](len(dst))
		defer buffer.Release()
		for _, f := range levels {
			if err := f.Read(buffer.Values, w); err != nil {
				return err
			}
			for i, level := range buffer.Values {
				dst[i] = max(dst[i], level)
			}
		}
		return nil
	})
}
