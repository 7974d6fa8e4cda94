package flags

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/codec/lanes"
)

// UnknownNameError is a name in an expression that the product does not have.
type UnknownNameError struct {
	Name  string
	Known []string // the product's names, each once
}

func (e *UnknownNameError) Error() string {
	if len(e.Known) == 0 {
		return fmt.Sprintf("unknown flag %q: the product has no flags", e.Name)
	}
	known := slices.Clone(e.Known)
	for i, name := range known {
		if name == "" || strings.TrimFunc(name, inName) != "" {
			known[i] = strconv.Quote(name)
		}
	}
	return fmt.Sprintf("unknown flag %q: the product has %s", e.Name, strings.Join(known, ", "))
}

// Matcher is an expression bound to a product's flags. It is safe for
// concurrent use. The zero Matcher matches no word.
type Matcher struct {
	// A word matches if it has a bit of mask or matches one of terms; negated
	// inverts that. A conjunction is stored as the negation of a disjunction.
	mask    uint32
	terms   []Matcher
	negated bool
}

// Bind resolves the names in e; one that the set lacks is an [*UnknownNameError].
// It refuses a comparison, for which there is [Expr.BindSelector].
func (e Expr) Bind(s Set) (Matcher, error) {
	if e.root == nil {
		return Matcher{}, nil
	}
	return e.root.bind(s)
}

func (n *node) bind(s Set) (Matcher, error) {
	switch n.op {
	case opNone:
		return Matcher{}, nil
	case opDefault:
		m := Matcher{mask: s.Default}
		if s.Required != 0 {
			m.terms = []Matcher{{mask: s.Required, negated: true}}
		}
		return m, nil
	case opCompare:
		return Matcher{}, errComparison(n.name)
	case opL2bin:
		return Matcher{mask: s.l2bin()}, nil
	case opName:
		mask, ok := s.Mask(n.name)
		if !ok {
			return Matcher{}, &UnknownNameError{n.name, distinct(s.Names())}
		}
		return Matcher{mask: mask}, nil
	case opNot:
		m, err := n.operands[0].bind(s)
		m.negated = !m.negated
		return m, err
	}
	m := Matcher{negated: n.op == opAnd}
	for _, operand := range n.operands {
		term, err := operand.bind(s)
		if err != nil {
			return Matcher{}, err
		}
		term.negated = term.negated != m.negated
		if term.negated {
			m.terms = append(m.terms, term)
		} else {
			m.mask |= term.mask
			m.terms = append(m.terms, term.terms...)
		}
	}
	return m, nil
}

func distinct(names []string) []string {
	seen := make(map[string]bool)
	return slices.DeleteFunc(names, func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

// AnyOf reports whether the expression only asks for any one of some flags,
// and if so returns their bits: a word matches when word&mask != 0. The mask
// of none is 0.
func (m Matcher) AnyOf() (mask uint32, ok bool) {
	if m.negated || len(m.terms) > 0 {
		return 0, false
	}
	return m.mask, true
}

// Match reports whether the expression holds for a flag word.
func (m Matcher) Match(word uint32) bool {
	holds := word&m.mask != 0
	for i := 0; !holds && i < len(m.terms); i++ {
		holds = m.terms[i].Match(word)
	}
	return holds != m.negated
}

// MatchEach sets dst[i] to whether words[i] matches. dst must be at least as
// long as words.
func (m Matcher) MatchEach(dst []bool, words []uint32) {
	dst = dst[:len(words)]
	if len(m.terms) == 0 {
		lanes.HasBits(dst, words, m.mask, m.negated)
		return
	}
	for batch := range slices.Chunk(words, batchSize) {
		matches := m.matchBatch(batch)
		for i := range batch {
			dst[i] = matches&1 != 0
			matches >>= 1
		}
		dst = dst[len(batch):]
	}
}

// Count returns how many of the words match.
func (m Matcher) Count(words []uint32) int {
	count := 0
	for batch := range slices.Chunk(words, batchSize) {
		count += bits.OnesCount64(m.matchBatch(batch) << (batchSize - len(batch)))
	}
	return count
}

// batchSize words share one walk of the expression, with a bit for each.
const batchSize = 64

// matchBatch returns in bit i whether words[i] matches. Higher bits are undefined.
func (m Matcher) matchBatch(words []uint32) (matches uint64) {
	if m.mask != 0 {
		for i := len(words) - 1; i >= 0; i-- {
			// The sum carries into bit 32 unless the masked word is 0.
			matches = matches<<1 | (uint64(words[i]&m.mask)+(1<<32-1))>>32
		}
	}
	for _, term := range m.terms {
		matches |= term.matchBatch(words)
	}
	if m.negated {
		return ^matches
	}
	return matches
}
