package flags

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/text/formula"
)

// Comparisons returns the text of each comparison in e, such as "chlor_a > 5".
func (e Expr) Comparisons() []string {
	if e.root == nil {
		return nil
	}
	if e.root.op == opCompare {
		return []string{e.root.name}
	}
	var all []string
	for _, operand := range e.root.operands {
		all = append(all, Expr{operand}.Comparisons()...)
	}
	return distinct(all)
}

// comparisonAhead returns the text up to the next operator of flags, if it has
// a sign of comparison outside parentheses.
func (p *parser) comparisonAhead() (text string, ok bool) {
	p.skipSpace()
	rest := p.text[p.at:]
	depth, quoted := 0, false
	for i, c := range rest {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case depth == 0 && strings.ContainsRune("|&,)", c):
			return strings.TrimSpace(rest[:i]), ok
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth == 0 && strings.ContainsRune("<>=", c):
			ok = true
		}
	}
	return strings.TrimSpace(rest), ok
}

// comparison reads the text that comparisonAhead found.
func (p *parser) comparison(text string) (*node, error) {
	f, err := formula.Parse(text)
	if fault, ok := errors.AsType[*formula.SyntaxError](err); ok {
		return nil, &SyntaxError{p.text, p.at + fault.Offset, fault.Problem}
	}
	if !f.IsComparison() {
		return nil, &SyntaxError{p.text, p.at, `expected one comparison; join several by "|" or "&"`}
	}
	p.at += len(text)
	return &node{op: opCompare, name: text}, nil
}

// Selector is an expression that may have comparisons, bound to a product's
// flags. It is safe for concurrent use.
type Selector struct {
	op         operator // opName for any part without a comparison
	matcher    Matcher  // of opName
	comparison string   // of opCompare
	operands   []Selector
}

// BindSelector is [Expr.Bind] for an expression that may have comparisons.
func (e Expr) BindSelector(s Set) (Selector, error) {
	if !e.root.has(opCompare) {
		m, err := e.Bind(s)
		return Selector{op: opName, matcher: m}, err
	}
	bound := Selector{op: e.root.op, comparison: e.root.name}
	for _, operand := range e.root.flagsGathered() {
		next, err := Expr{operand}.BindSelector(s)
		if err != nil {
			return Selector{}, err
		}
		bound.operands = append(bound.operands, next)
	}
	return bound, nil
}

// flagsGathered returns the operands with those that have no comparison joined
// into one, which is then tested in one pass.
func (n *node) flagsGathered() []*node {
	compares := func(o *node) bool { return o.has(opCompare) }
	plain := slices.DeleteFunc(slices.Clone(n.operands), compares)
	gathered := slices.DeleteFunc(slices.Clone(n.operands), func(o *node) bool { return !compares(o) })
	if len(plain) > 0 {
		gathered = append(gathered, &node{op: n.op, operands: plain})
	}
	return gathered
}

// Matcher returns the expression as a test of flag words, and false if it has comparisons.
func (s Selector) Matcher() (Matcher, bool) { return s.matcher, s.op == opName }

// Select sets dst[i] to whether the expression holds for the pixel whose flags
// are words[i]. compare must do the same for one of [Expr.Comparisons].
func (s Selector) Select(dst []bool, words []uint32, compare func(dst []bool, comparison string) error) error {
	dst = dst[:len(words)]
	switch {
	case s.op == opCompare:
		return compare(dst, s.comparison)
	case len(s.operands) == 0:
		s.matcher.MatchEach(dst, words)
		return nil
	}
	if err := s.operands[0].Select(dst, words, compare); err != nil {
		return err
	}
	if s.op == opNot {
		for i, holds := range dst {
			dst[i] = !holds
		}
		return nil
	}
	next := scratch.Get[bool](len(words))
	defer next.Release()
	decisive := s.op == opOr
	for _, operand := range s.operands[1:] {
		if err := operand.Select(next.Values, words, compare); err != nil {
			return err
		}
		for i, holds := range next.Values {
			if holds == decisive {
				dst[i] = decisive
			}
		}
	}
	return nil
}

func errComparison(text string) error {
	return fmt.Errorf("%q compares values, and only flags can be tested here", text)
}
