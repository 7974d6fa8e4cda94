package cf

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/product"
)

// condition is one meaning of a variable of flags. It holds where word&mask is
// value or, if the variable has no flag_values, is not 0.
type condition struct {
	name        string
	mask, value uint64
	hasValue    bool
}

func (c condition) holds(word uint64) bool {
	if c.hasValue {
		return word&c.mask == c.value
	}
	return word&c.mask != 0
}

var notInName = regexp.MustCompile(`\W`)

// conditionsOf returns the meanings of a variable of flags, under names that an expression can have.
func conditionsOf(info *product.Info, f *product.Field) []condition {
	bitsOf := func(name string) []uint64 {
		a, _ := f.Attrs.Get(name)
		if !a.Type().IsInteger() {
			return nil
		}
		return dataset.Values[uint64](a.As(a.Type().Unsigned()))
	}
	masks, values := bitsOf("flag_masks"), bitsOf("flag_values")
	names := strings.Fields(f.Attrs.Text("flag_meanings"))
	if len(masks) != len(names) {
		info.Warn(fmt.Sprintf(
			"%q has %d flag_meanings for %d flag_masks; they are paired from the first", f.Name, len(names), len(masks),
		))
	}
	var conditions []condition
	for i := range min(len(masks), len(names)) {
		c := condition{name: notInName.ReplaceAllString(strings.Trim(names[i], ",;"), "_"), mask: masks[i]}
		if c.name == "" || !isLetter(c.name[0]) {
			c.name = "flag_" + c.name
		}
		if len(values) == len(masks) && (values[i] != c.mask || c.mask&(c.mask-1) != 0) {
			c.value, c.hasValue = values[i], true
		}
		if c.mask != 0 {
			conditions = append(conditions, c)
		}
	}
	return conditions
}

// joinFlags returns the flags of a swath, or nil. One plain word of up to 32 bits
// stays as it is. Otherwise each meaning of each variable becomes a bit of a new word.
func joinFlags(info *product.Info, variables []*product.Field) *product.FlagField {
	const mostFlags = 32
	var names, left []string
	var masks []uint32
	conditions := make([][]condition, len(variables))
	plain := len(variables) == 1 && variables[0].Stored.Type.IsInteger() && variables[0].Stored.Type.Size() <= 4
	for i, v := range variables {
		for _, c := range conditionsOf(info, v) {
			if len(names) == mostFlags {
				left = append(left, c.name)
				continue
			}
			conditions[i] = append(conditions[i], c)
			names = append(names, c.name)
			masks = append(masks, uint32(c.mask))
			plain = plain && !c.hasValue && c.mask <= math.MaxUint32
		}
	}
	if left != nil {
		info.Warn(fmt.Sprintf("only %d flags can be used in masks; left out: %s", mostFlags, strings.Join(left, ", ")))
	}
	if names == nil {
		return nil
	}
	f := &product.FlagField{Name: variables[0].Name, Stored: variables[0].Stored}
	if !plain {
		f.Name, f.Stored = "flags", joinedWords(variables, conditions)
		for i := range masks {
			masks[i] = 1 << i
		}
	}
	f.Set, _ = flags.New(names, masks) // which has a name and a mask that is not 0 for each
	return f
}

func joinedWords(variables []*product.Field, conditions [][]condition) *dataset.Variable {
	return dataset.Compute("flags", variables[0].Stored.Dims, func(dst []uint32, s dataset.Slab) error {
		words := scratch.Get[uint64](len(dst))
		defer words.Release()
		clear(dst)
		bit := uint32(1)
		for i, v := range variables {
			if err := readWords(words.Values, v.Stored, s); err != nil {
				return err
			}
			for _, c := range conditions[i] {
				for j, word := range words.Values {
					if c.holds(word) {
						dst[j] |= bit
					}
				}
				bit <<= 1
			}
		}
		return nil
	})
}

// readWords reads words of flags. xarray saves words that have a fill value as
// floats; one that is NaN is read with every bit set, so that any mask leaves it out.
func readWords(dst []uint64, v *dataset.Variable, s dataset.Slab) error {
	if v.Type.IsFloat() {
		floats := scratch.Get[float64](len(dst))
		defer floats.Release()
		err := dataset.Read(floats.Values, v, s)
		for i, x := range floats.Values {
			dst[i] = math.MaxUint64
			if math.Abs(x) < 1<<53 {
				dst[i] = uint64(int64(x))
			}
		}
		return err
	}
	return dataset.Read(dst, v.As(v.Type.Unsigned()), s)
}
