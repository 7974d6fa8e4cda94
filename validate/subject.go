package validate

import (
	"context"
	"errors"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/layout/nasda"
	"github.com/octsconv/octsconv/product"
)

// subject is a product under examination.
type subject struct {
	Options
	ctx context.Context

	product product.Product
	// original is the product in its producer's layout: itself, or what it was converted from.
	original product.Product
	refusal  error // why the file is no product
	lost     error // why a converted file's record of its source is of no use

	read map[*dataset.Variable]bool // the arrays that were read to their end, or to a fault
}

func newSubject(ctx context.Context, p product.Product, opts Options) *subject {
	return &subject{Options: opts, ctx: ctx, product: p, original: p, read: map[*dataset.Variable]bool{}}
}

// restore finds the original of one of our own files, if it should have one.
func (s *subject) restore(f *convert.File) {
	if info := s.product.About(); info.Layout != product.LayoutCF || info.Incomplete != "" {
		return
	}
	if original, err := f.Original(); err == nil {
		s.original = original
	} else if !errors.Is(err, cf.ErrNoSource) {
		s.lost = err
	}
}

// source returns the original's dataset, which is empty if it was computed.
func (s *subject) source() *dataset.Group {
	if root := s.original.About().Source; root != nil {
		return root
	}
	return &dataset.Group{}
}

// isNASDA reports whether the original is one of NASDA's HDF products.
func (s *subject) isNASDA() bool { return nasda.Is(s.source(), "") }

// covered notes that a view was read whole, and with it its origin unless that holds more.
func (s *subject) covered(view, origin *dataset.Variable) {
	s.read[view] = true
	if origin != nil && origin.Len() == view.Len() {
		s.read[origin] = true
	}
}

// batchLen elements are read at a time.
const batchLen = 1 << 16

// stream hands visit the values of variables of one shape, a batch at a time,
// with the index of the batch's first element.
func stream[T dataset.Number](s *subject, visit func(start int, columns [][]T), variables ...*dataset.Variable) error {
	size := min(batchLen, variables[0].Len())
	buffer := scratch.Get[T](size * len(variables))
	defer buffer.Release()
	columns := make([][]T, len(variables))
	start := 0
	for slab := range variables[0].Slabs(batchLen) {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		for i, v := range variables {
			columns[i] = buffer.Values[i*size:][:slab.Len()]
			if err := dataset.Read(columns[i], v, slab); err != nil {
				return err
			}
		}
		visit(start, columns)
		start += slab.Len()
	}
	for _, v := range variables {
		s.read[v] = true
	}
	return nil
}

func onSwath(run func(*subject, *product.Swath, *finding) error) check {
	return on(run, "the product is not a scene")
}

func onBins(run func(*subject, *product.Bins, *finding) error) check {
	return on(run, "the product is not binned")
}

func onMap(run func(*subject, *product.Map, *finding) error) check {
	return on(run, "the product is not a map")
}

// on makes a check of one kind of product, whose parts must fit together.
func on[P interface {
	product.Product
	Check() error
}](run func(*subject, P, *finding) error, otherwise string) check {
	return func(s *subject, f *finding) error {
		p, ok := s.product.(P)
		switch {
		case !ok:
			f.skip(otherwise)
		case p.Check() != nil:
			f.skip("the parts of the product do not fit together")
		default:
			return run(s, p, f)
		}
		return nil
	}
}
