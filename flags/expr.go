package flags

import (
	"strings"
)

// Expr is a parsed expression, not yet tied to a product. The zero Expr
// behaves as none.
type Expr struct{ root *node }

// operator is the kind of a node. A greater one binds more tightly.
type operator uint8

const (
	opOr operator = iota
	opAnd
	opCompare
	opNot
	opName
	opDefault
	opL2bin
	opNone
)

type node struct {
	op       operator
	name     string  // of opName, in upper case; or the text of opCompare
	operands []*node // one for opNot, two or more for opOr and opAnd
}

// IsZero reports whether e is the zero Expr, which [Parse] never returns on
// success. It tells an expression that was not given from none.
func (e Expr) IsZero() bool { return e.root == nil }

// NamesFlags reports whether e names a flag. If not, it is made of default,
// l2bin, none and comparisons, and suits every set, even the empty one.
func (e Expr) NamesFlags() bool { return e.root.has(opName) }

// String returns e in a standard spelling, which [Parse] reads back: names in
// upper case, | for commas, and only the parentheses that are needed.
func (e Expr) String() string {
	if e.root == nil {
		return wordNone
	}
	var b strings.Builder
	e.root.format(&b, opOr)
	return b.String()
}

// MarshalText returns the spelling of [Expr.String], or nothing for the zero Expr.
func (e Expr) MarshalText() ([]byte, error) {
	if e.IsZero() {
		return nil, nil
	}
	return []byte(e.String()), nil
}

func (n *node) format(b *strings.Builder, parent operator) {
	if n.op < parent {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch n.op {
	case opName, opCompare:
		b.WriteString(n.name)
	case opDefault:
		b.WriteString(wordDefault)
	case opL2bin:
		b.WriteString(wordL2bin)
	case opNone:
		b.WriteString(wordNone)
	case opNot:
		b.WriteByte('!')
	}
	for i, operand := range n.operands {
		switch {
		case i == 0:
		case n.op == opAnd:
			b.WriteString(" & ")
		default:
			b.WriteString(" | ")
		}
		operand.format(b, n.op)
	}
}
