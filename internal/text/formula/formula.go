// Package formula parses arithmetic over named arrays, and evaluates it a block
// of values at a time. Package calc documents the language.
package formula

import (
	"strings"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// Formula is a parsed expression. It is safe for concurrent use.
type Formula struct {
	Text     string
	Operands []Operand // each name once, in the order of first use

	steps []step // in postfix order
	depth int    // the most values that the steps hold at once
}

// Operand is a name whose values the caller supplies.
type Operand struct {
	Name   string
	Offset int // of its first use in the text, in bytes
}

// step pushes the result of its operation, or else a constant or an operand.
type step struct {
	operation *operation
	operand   int // -1 for a constant
	constant  float32
}

// SyntaxError is a fault in the text.
type SyntaxError struct {
	Offset  int // in bytes; the text's length if it ends too soon
	Problem string
}

func (e *SyntaxError) Error() string { return e.Problem }

// IsComparison reports whether the last thing that the formula does is to compare.
func (f *Formula) IsComparison() bool {
	last := f.steps[len(f.steps)-1].operation
	return last != nil && last.units == compared
}

// IsOperand reports whether the formula is just one name.
func (f *Formula) IsOperand() bool { return len(f.steps) == 1 && len(f.Operands) == 1 }

// blockLen values of every step stay in the processor's first cache.
const blockLen = 1024

// Eval fills dst with the formula's values, NaN where there is none. read fills
// a buffer of dst's length with the values of the operand of that index.
func (f *Formula) Eval(dst []float32, read func(operand int, dst []float32) error) error {
	inputs := make([][]float32, len(f.Operands))
	for i := range inputs {
		inputs[i] = dst // each block of it is read before it is overwritten
		if i > 0 {
			buffer := scratch.Get[float32](len(dst))
			defer buffer.Release()
			inputs[i] = buffer.Values
		}
		if err := read(i, inputs[i]); err != nil {
			return err
		}
	}
	registers := scratch.Get[float32](f.depth * blockLen)
	defer registers.Release()
	stack := make([][]float32, 0, f.depth)
	for from := 0; from < len(dst); from += blockLen {
		to := min(from+blockLen, len(dst))
		stack = stack[:0]
		for _, s := range f.steps {
			if s.operation == nil && s.operand >= 0 {
				stack = append(stack, inputs[s.operand][from:to])
				continue
			}
			top := len(stack) - s.arity()
			result := registers.Values[top*blockLen:][:to-from]
			s.run(result, stack[top:])
			stack = append(stack[:top], result)
		}
		block := dst[from:to]
		for i, x := range stack[0][:len(block)] {
			block[i] = finite(x)
		}
	}
	return nil
}

func (s step) arity() int {
	if s.operation == nil {
		return 0
	}
	return s.operation.arity
}

func (s step) run(result []float32, args [][]float32) {
	if s.operation != nil {
		s.operation.apply(result, args)
		return
	}
	for i := range result {
		result[i] = s.constant
	}
}

// Units returns the units of the result where they are certain, or else "": those
// of an operand that is only picked or bounded, and "1" for a comparison or for
// the ratio of like units. A sum has none, as SST - 273.15 is not in kelvin.
func (f *Formula) Units(ofOperand func(operand int) string) string {
	const constant = "\x00"
	var stack []string
	for _, s := range f.steps {
		top := len(stack) - s.arity()
		args, units := stack[top:], ""
		switch {
		case s.operation == nil && s.operand < 0:
			units = constant
		case s.operation == nil:
			units = ofOperand(s.operand)
		case s.operation.units == compared || s.operation.units == logical:
			units = "1"
		case s.operation.units == divided && args[0] == args[1] && args[0] != "" && args[0] != constant:
			units = "1"
		case s.operation.units == picked:
			units = sharedUnits(args[max(0, len(args)-2):], constant)
		}
		stack = append(stack[:top], units)
	}
	return strings.TrimPrefix(stack[0], constant)
}

// sharedUnits returns the units that all have, but for those that are wild.
func sharedUnits(all []string, wild string) string {
	shared := wild
	for _, units := range all {
		switch {
		case shared == wild:
			shared = units
		case units != wild && units != shared:
			return ""
		}
	}
	return shared
}
