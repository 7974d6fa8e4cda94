package flags

import (
	"slices"
	"strings"
)

// IsNone reports whether e is the zero Expr or the word none.
func (e Expr) IsNone() bool { return e.root == nil || e.root.op == opNone }

// UsesDefault reports whether e has the word default in it.
func (e Expr) UsesDefault() bool { return e.root.has(opDefault) }

func (n *node) has(op operator) bool {
	return n != nil && (n.op == op || slices.ContainsFunc(n.operands, func(o *node) bool { return o.has(op) }))
}

// Or returns the expression that holds where any of the given ones does. A term
// that they share stands in it once.
func Or(exprs ...Expr) Expr {
	var terms []*node
	seen := map[string]bool{wordNone: true}
	var add func(n *node)
	add = func(n *node) {
		if n != nil && n.op == opOr {
			for _, operand := range n.operands {
				add(operand)
			}
			return
		}
		if text := (Expr{n}).String(); !seen[text] {
			seen[text] = true
			terms = append(terms, n)
		}
	}
	for _, e := range exprs {
		add(e.root)
	}
	switch len(terms) {
	case 0:
		return Expr{&node{op: opNone}}
	case 1:
		return Expr{terms[0]}
	}
	return Expr{&node{op: opOr, operands: terms}}
}

// WithDefault returns e with another expression in place of the word default.
// If that is the zero Expr, it returns e.
func (e Expr) WithDefault(other Expr) Expr {
	if other.IsZero() {
		return e
	}
	return e.replace(opDefault, other)
}

// Spelled returns e with the flags of a set in place of the words default and l2bin.
func (e Expr) Spelled(s Set) Expr {
	terms := []Expr{s.anyOf(s.Default)}
	if required := s.anyOf(s.Required); !required.IsNone() {
		terms = append(terms, Expr{&node{op: opNot, operands: []*node{required.root}}})
	}
	return Or(e.replace(opDefault, Or(terms...)).replace(opL2bin, s.anyOf(s.l2bin())))
}

// anyOf returns the list of the flags that lie within those bits.
func (s Set) anyOf(bits uint32) Expr {
	var names []Expr
	for _, f := range s.Flags {
		if f.Mask&^bits == 0 {
			names = append(names, Expr{&node{op: opName, name: strings.ToUpper(f.Name)}})
		}
	}
	return Or(names...)
}

func (e Expr) replace(op operator, by Expr) Expr {
	switch {
	case !e.root.has(op):
		return e
	case e.root.op == op:
		return by
	}
	n := *e.root
	n.operands = slices.Clone(n.operands)
	for i, operand := range n.operands {
		n.operands[i] = Expr{operand}.replace(op, by).root
	}
	return Expr{&n}
}
