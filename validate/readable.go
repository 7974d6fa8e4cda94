package validate

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

func checkOpens(s *subject, f *finding) error {
	if s.refusal != nil {
		f.advice = adviceOn(s.refusal, f.advice)
		return s.refusal
	}
	if s.lost != nil {
		return fmt.Errorf("the product that it was converted from cannot be rebuilt: %w", s.lost)
	}
	p, typed := s.product.(interface{ Check() error })
	if !typed {
		f.Detail = "a file of no known layout"
		return nil
	}
	i := s.product.About()
	f.Detail = strings.Join(strings.Fields(fmt.Sprint(i.Platform, " ", i.Sensor, " ", i.Level, " ", i.Suite)), " ")
	return p.Check()
}

// adviceOn says what a failure to open or read a file means.
func adviceOn(err error, otherwise advice) advice {
	switch {
	case errors.Is(err, dataset.ErrTruncated):
		return advice{SeverityError, "a download or a copy was cut short", fetchAgain}
	case errors.Is(err, dataset.ErrDamaged):
		return damagedFile
	case errors.Is(err, dataset.ErrUnsupported), errors.Is(err, dataset.ErrLimit):
		return advice{
			SeverityError, "the file may be sound, but octsconv cannot read it",
			"check it with its producer's software",
		}
	case errors.Is(err, convert.ErrUnknownFormat):
		return advice{SeverityError, "a download failed, or another file has a product's name", fetchAgain}
	case errors.Is(err, fs.ErrNotExist):
		return advice{SeverityError, "the file was moved, or is misspelt", "correct its name, or restore it"}
	case errors.Is(err, fs.ErrPermission):
		return advice{SeverityError, "this user may not read the file", "change its permissions"}
	}
	return otherwise
}

func checkReadable(s *subject, f *finding) error {
	arrays := arraysOf(s.product)
	bytes := 0
	if len(arrays) == 0 {
		f.skip("the file has no arrays")
		return nil
	}
	for _, v := range arrays {
		bytes += v.Len() * v.Type.Size()
		if err := s.readThrough(v); err != nil {
			f.advice = adviceOn(err, f.advice)
			f.fail(err.Error())
		}
	}
	f.Detail = fmt.Sprintf("%d arrays of %d bytes", len(arrays), bytes)
	f.figure("arrays", float64(len(arrays)))
	f.figure("bytes", float64(bytes))
	return nil
}

func (s *subject) readThrough(v *dataset.Variable) error {
	const length = 4 * batchLen
	if s.read[v] {
		return nil
	}
	s.read[v] = true
	buffer := scratch.Get[byte](min(length, v.Len()) * v.Type.Size())
	defer buffer.Release()
	for slab := range v.Slabs(length) {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if err := v.ReadSlab(dataset.ArrayOver(v.Type, buffer.Values), slab); err != nil {
			return err
		}
	}
	return nil
}

// arraysOf lists all that a product's file holds, and the values that are not
// views of that. An external file that cannot be read is another check's concern.
func arraysOf(p product.Product) []*dataset.Variable {
	var arrays []*dataset.Variable
	root := p.About().Source
	if root != nil {
		for g := range root.All() {
			arrays = append(arrays, g.Variables...)
			for _, t := range g.Tables {
				if t.External == nil || t.External.Err == nil {
					arrays = append(arrays, t.Columns...)
				}
			}
		}
	}
	var fields []*product.Field
	switch p := p.(type) {
	case *product.Swath:
		fields = p.Fields
		if root == nil && p.Flags != nil {
			arrays = append(arrays, p.Flags.Stored)
		}
	case *product.Map:
		fields = p.Fields
	case *product.Bins:
		if root == nil {
			arrays = append(arrays, p.Number, p.NObs, p.NScenes, p.Weights, p.TimeRec, p.FlagsSet)
			for _, field := range p.Fields {
				arrays = append(arrays, field.Sum, field.SumSquared)
			}
		}
	}
	for _, field := range fields {
		if root == nil || field.Origin == nil {
			arrays = append(arrays, field.Stored)
		}
	}
	return slices.DeleteFunc(arrays, func(v *dataset.Variable) bool { return v == nil })
}
