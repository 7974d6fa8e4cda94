package batch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// preparer applies the options that change a product as it is read.
type preparer struct {
	calc      calc.Options
	timeOfDay product.TimeOfDay
	inputs    []Input
	open      func(context.Context, Input) (*convert.File, error) // without preparing

	mu     sync.Mutex
	next   int             // the first input that anyInput has not looked at
	begun  bool            // it has looked at a product
	common []calc.Omission // the steps that none of those can take
	names  []string        // the parameters of all of those
}

// OpenHeaders is [Run.Open] for work that reads the positions of few scenes, or of none. It does
// not warn of faulty ones, since finding them costs as much as reading them all. The check still
// runs on first use, and the job must then warn of its faults.
func (r *Run) OpenHeaders(ctx context.Context, in Input) (*convert.File, error) {
	f, err := r.preparer.open(ctx, in)
	if err != nil {
		return nil, err
	}
	if err := r.preparer.apply(ctx, f); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// prepare warns of faulty positions, and applies the options.
func (r *preparer) prepare(ctx context.Context, f *convert.File) error {
	for _, p := range f.Products {
		if s, ok := p.(*product.Swath); ok {
			s.WarnOfPositions()
		}
	}
	return r.apply(ctx, f)
}

// apply turns a file's products into those that the job works on: of the time
// of day that was asked for, and with the formulas and conversions applied.
//
// A product that lacks a parameter for one of those goes without it, as the SST
// in a folder of ocean colour does. That is an error only if every input lacks it.
func (r *preparer) apply(ctx context.Context, f *convert.File) error {
	for i, p := range f.Products {
		if s, ok := p.(*product.Swath); ok {
			p = s.At(r.timeOfDay)
		}
		p, omitted, err := r.calc.ApplyKnown(p)
		if err != nil {
			return err
		}
		for _, o := range omitted {
			if !r.anyInput(ctx, func() bool { return r.begun && !omits(r.common, o.Step) }) {
				return o.Err
			}
			// Of the parts of a scene, one is expected to lack what the other has.
			if o.Formula != "" && !p.About().IsPart() {
				p.About().Warn(fmt.Sprintf("%s is not calculated, as the product has no %s", o.Formula, o.Missing))
			}
		}
		f.Products[i] = p
	}
	return nil
}

// ParamsOf returns those of the wanted parameters that a product has, or nil if
// none is named. So each product of a mixed folder gives what it has. A name that no
// input has is a [*product.UnknownParameterError]. So is having none of the names,
// but that is [report.ErrSkipped] for an input that was found in a directory.
func (r *Run) ParamsOf(ctx context.Context, in Input, p product.Product, wanted []string) ([]string, error) {
	known := product.Selectable(p)
	present := product.Present(known, wanted)
	for _, name := range wanted {
		if slices.Contains(present, name) {
			continue
		}
		unknown := &product.UnknownParameterError{Name: name, Known: known}
		if len(present) == 0 && !in.Named {
			return nil, fmt.Errorf("%w: %w", report.ErrSkipped, unknown)
		}
		isElsewhere := func() bool { return len(product.Present(r.preparer.names, []string{name})) > 0 }
		if len(present) == 0 || !r.preparer.anyInput(ctx, isElsewhere) {
			return nil, unknown
		}
	}
	return present, nil
}

// anyInput looks at the inputs in order until found is true, and reports whether it
// ever is. Over the whole run it opens each input at most once.
func (r *preparer) anyInput(ctx context.Context, found func() bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !found() {
		if r.next == len(r.inputs) || ctx.Err() != nil {
			return false
		}
		in := r.inputs[r.next]
		r.next++
		f, err := r.open(ctx, in)
		if err != nil {
			continue // it is reported in its own turn
		}
		for _, p := range f.Products {
			r.lookAt(p)
		}
		_ = f.Close()
	}
	return true
}

func (r *preparer) lookAt(p product.Product) {
	p, omitted, err := r.calc.ApplyKnown(p)
	if err != nil {
		return
	}
	r.names = slices.Compact(slices.Sorted(slices.Values(append(r.names, product.Selectable(p)...))))
	if r.begun {
		omitted = slices.DeleteFunc(omitted, func(o calc.Omission) bool { return !omits(r.common, o.Step) })
	}
	r.common, r.begun = omitted, true
}

func omits(omitted []calc.Omission, step string) bool {
	return slices.ContainsFunc(omitted, func(o calc.Omission) bool { return o.Step == step })
}
