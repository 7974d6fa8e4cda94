package binplan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
)

// wanted returns those of the parameters that are asked for, in the order of asking.
func (r *run) wanted(params []product.Parameter) []product.Parameter {
	names := product.Present(product.Names(params), r.Params)
	if len(r.Params) > 0 && len(names) == 0 {
		return nil
	}
	picked, _ := product.Select(params, names) // which are present
	return picked
}

func (r *run) wants(params []product.Parameter) bool { return len(r.wanted(params)) > 0 }

// missingFrom returns those of the parameters whose names are not among held.
func missingFrom(held, params []product.Parameter) []product.Parameter {
	return slices.DeleteFunc(slices.Clone(params), func(p product.Parameter) bool { return indexOf(held, p.Name) >= 0 })
}

// checkParams refuses, before any work, a parameter that no input has or that cannot be averaged.
func (r *run) checkParams(inputs []*input) error {
	if len(inputs) == 0 {
		return nil
	}
	var known []product.Parameter
	for _, in := range inputs {
		known = append(known, missingFrom(known, slices.Concat(in.params, in.categorical))...)
	}
	names := r.Params
	if !r.Keep.IsZero() {
		names = append(slices.Clip(names), r.Keep.Param)
	}
	for _, name := range names {
		_, err := composite.Averageable(known, []string{name})
		if unknown, ok := errors.AsType[*product.UnknownParameterError](err); ok {
			return fmt.Errorf("no input has the parameter %q: they have %s", name, product.Summarise(unknown.Known))
		} else if err != nil {
			return err
		}
	}
	return nil
}

// rejectUnrelated sets aside the inputs that have none of the parameters asked for, or not that of option Keep.
func (r *run) rejectUnrelated(inputs []*input) {
	for _, in := range inputs {
		params := in.parameters()
		lacks := func(names ...string) {
			unknown := &product.UnknownParameterError{Name: names[0], Known: product.Names(params)}
			in.reject(batch.SkipIfUnrelated(in.file, names, unknown))
		}
		switch {
		case len(params) == 0 && len(r.Params) == 0:
			in.reject(errors.New("it has no parameter that can be averaged"))
		case !r.wants(params):
			lacks(r.Params...)
		case !r.Keep.IsZero() && len(product.Present(product.Names(params), []string{r.Keep.Param})) == 0:
			lacks(r.Keep.Param)
		default:
			in.parts = slices.DeleteFunc(in.parts, func(part *input) bool {
				if !r.wants(part.parameters()) {
					part.reject(skip("the parameters asked for are all in its L2" + in.suite))
				}
				return part.rejected
			})
		}
	}
}

// chooseParams settles the series' parameters. Every bin has all of them, so
// by default they are those that every input has; of those that are asked for
// by name, an input must have all that any has.
func (r *run) chooseParams(s *series) {
	var all []product.Parameter
	for _, in := range s.inputs {
		for _, p := range in.parameters() {
			if i := indexOf(all, p.Name); i < 0 {
				all = append(all, p)
			} else if all[i].Units == "" {
				all[i] = p
			}
		}
	}
	s.params = r.wanted(all)
	if len(r.Params) == 0 {
		s.keepCommonParams()
	}
	for _, in := range s.inputs {
		if err := s.checkParamsOf(in); err != nil {
			in.reject(err)
		}
	}
}

func indexOf(params []product.Parameter, name string) int {
	return slices.IndexFunc(params, func(p product.Parameter) bool { return p.Name == name })
}

func (s *series) keepCommonParams() {
	for _, in := range s.inputs {
		var lacking []string
		has := in.parameters()
		s.params = slices.DeleteFunc(s.params, func(p product.Parameter) bool {
			if indexOf(has, p.Name) >= 0 {
				return false
			}
			lacking = append(lacking, p.Name)
			return true
		})
		if len(lacking) > 0 {
			s.deciding = append(s.deciding, in.sources...)
			in.record.Warn(fmt.Sprintf(
				"it lacks %s, which all the %v products then leave out, as every bin holds every parameter",
				strings.Join(lacking, ", "), s))
		}
	}
}

func (s *series) checkParamsOf(in *input) error {
	if len(s.params) == 0 {
		return fmt.Errorf("the %v inputs have no parameter in common; choose some with option Params", s)
	}
	has, err := product.Select(in.parameters(), product.Names(s.params))
	if err != nil {
		return err
	}
	for i, p := range has {
		if want := s.params[i]; p.Name != want.Name || !composite.SameUnits(p, want) {
			return fmt.Errorf("it has %q in %q, and earlier inputs have %q in %q",
				p.Name, p.Units, want.Name, want.Units)
		}
	}
	return nil
}
