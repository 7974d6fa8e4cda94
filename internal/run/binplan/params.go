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
func (r *run) wanted(params []product.Parameter) (picked []product.Parameter) {
	if len(r.Params) == 0 {
		return params
	}
	for _, name := range r.Params {
		if found, err := product.Select(params, []string{name}); err == nil && !slices.Contains(picked, found[0]) {
			picked = append(picked, found[0])
		}
	}
	return picked
}

func (r *run) wants(params []product.Parameter) bool { return len(r.wanted(params)) > 0 }

// checkParams refuses, before any work, a parameter that no input has.
func (r *run) checkParams(inputs []*input) error {
	var known []string
	for _, in := range inputs {
		known = appendNew(known, product.Names(in.params)...)
	}
	for _, name := range r.Params {
		if len(inputs) > 0 && !slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) }) {
			return fmt.Errorf("no input has the parameter %q: they have %s", name, strings.Join(known, ", "))
		}
	}
	return nil
}

// rejectUnrelated sets aside the inputs that have none of the parameters asked for.
func (r *run) rejectUnrelated(inputs []*input) {
	unrelated := func(in *input) error {
		if len(r.Params) == 0 {
			return errors.New("it has no parameter")
		}
		return &product.UnknownParameterError{Name: r.Params[0], Known: product.Names(in.parameters())}
	}
	for _, in := range inputs {
		if !r.wants(in.parameters()) {
			in.reject(batch.SkipIfUnrelated(in.file, r.Params, unrelated(in)))
		} else if in.oc1 != nil && !r.wants(in.oc1.params) {
			in.oc1.reject(skip("the parameters asked for are all in its L2OC2"))
			in.oc1 = nil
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
			in.record.warn(
				fmt.Sprintf(
					"it lacks %s, which all the %v products then leave out, as every bin holds every parameter",
					strings.Join(lacking, ", "), s,
				),
			)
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
			return fmt.Errorf("it has %q in %q, and earlier inputs have %q in %q", p.Name, p.Units, want.Name, want.Units)
		}
	}
	return nil
}
