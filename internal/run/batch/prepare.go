package batch

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/product"
)

// preparer applies the options that change a product as it is read.
type preparer struct {
	calc      calc.Options
	timeOfDay product.TimeOfDay
	inputs    []Input
	open      func(context.Context, Input) (*convert.File, error) // without preparing

	mu     sync.Mutex
	next   int             // the first input that suitsAnInput has not looked at
	begun  bool            // it has looked at a product
	common []calc.Omission // the steps that none of those can take
}

// prepare turns a file's products into those that the job works on: of the time
// of day that was asked for, and with the formulas and conversions applied.
//
// A product that lacks a parameter for one of those goes without it, as the SST
// in a folder of ocean colour does. That is an error only if every input lacks it.
func (r *preparer) prepare(ctx context.Context, f *convert.File) error {
	for i, p := range f.Products {
		if s, ok := p.(*product.Swath); ok {
			p = s.At(r.timeOfDay)
		}
		p, omitted, err := r.calc.ApplyKnown(p)
		if err != nil {
			return err
		}
		for _, o := range omitted {
			if !r.suitsAnInput(ctx, o.Step) {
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

// suitsAnInput reports whether any input has what a step needs. It opens no more of them than it must, and each once.
func (r *preparer) suitsAnInput(ctx context.Context, step string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.begun || omits(r.common, step) {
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
	_, omitted, err := r.calc.ApplyKnown(p)
	if err != nil {
		return
	}
	if r.begun {
		omitted = slices.DeleteFunc(omitted, func(o calc.Omission) bool { return !omits(r.common, o.Step) })
	}
	r.common, r.begun = omitted, true
}

func omits(omitted []calc.Omission, step string) bool {
	return slices.ContainsFunc(omitted, func(o calc.Omission) bool { return o.Step == step })
}
