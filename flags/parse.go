package flags

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/octsconv/octsconv/internal/base/limits"
)

const (
	wordDefault = "default"
	wordL2bin   = "l2bin"
	wordNone    = "none"
)

// SyntaxError is a fault in the text of an expression.
type SyntaxError struct {
	Text    string // the whole expression
	Offset  int    // of the fault, in bytes from 0; len(Text) if the text ends too soon
	Problem string
}

// Error gives the position in characters, from 1.
func (e *SyntaxError) Error() string {
	before := e.Text[:max(0, min(e.Offset, len(e.Text)))]
	return fmt.Sprintf("flag expression %q: position %d: %s", e.Text, utf8.RuneCountInString(before)+1, e.Problem)
}

// Parse checks the syntax of an expression; its error is a [*SyntaxError].
// Parentheses and ! may nest 64 deep.
func Parse(text string) (Expr, error) {
	p := parser{text: text}
	root, err := p.list(opOr, 0)
	if err != nil {
		return Expr{}, err
	}
	p.skipSpace()
	if p.at < len(text) {
		return Expr{}, p.expected(`"|", "&", "," or the end`)
	}
	return Expr{root}, nil
}

// Default returns the expression "default": any flag of a product's binning mask.
func Default() Expr {
	e, _ := Parse("default") // which is well formed
	return e
}

type parser struct {
	text string
	at   int
}

// list reads one or more operands joined by op, which is opOr or opAnd.
func (p *parser) list(op operator, depth int) (*node, error) {
	operand, separators := p.factor, "&"
	if op == opOr {
		operand, separators = func(depth int) (*node, error) { return p.list(opAnd, depth) }, "|,"
	}
	var operands []*node
	for more := true; more; more = p.accept(separators) {
		n, err := operand(depth)
		if err != nil {
			return nil, err
		}
		operands = append(operands, n)
	}
	if len(operands) == 1 {
		return operands[0], nil
	}
	return &node{op: op, operands: operands}, nil
}

// factor reads a word, a comparison, a negation or an expression in parentheses.
func (p *parser) factor(depth int) (*node, error) {
	if text, ok := p.comparisonAhead(); ok && !strings.HasPrefix(text, "!") {
		return p.comparison(text)
	}
	if !p.accept("!(") {
		return p.word()
	}
	if depth == limits.Depth {
		return nil, &SyntaxError{p.text, p.at - 1, fmt.Sprintf("nested more than %d deep", limits.Depth)}
	}
	if p.text[p.at-1] == '!' {
		n, err := p.factor(depth + 1)
		if err != nil {
			return nil, err
		}
		return &node{op: opNot, operands: []*node{n}}, nil
	}
	n, err := p.list(opOr, depth+1)
	if err == nil && !p.accept(")") {
		return nil, p.expected(`"|", "&", "," or ")"`)
	}
	return n, err
}

func (p *parser) word() (*node, error) {
	word := p.nextWord()
	p.at += len(word)
	switch strings.ToLower(word) {
	case "":
		return nil, p.expected(`a flag name, "!" or "("`)
	case wordDefault:
		return &node{op: opDefault}, nil
	case wordL2bin:
		return &node{op: opL2bin}, nil
	case wordNone:
		return &node{op: opNone}, nil
	}
	return &node{op: opName, name: strings.ToUpper(word)}, nil
}

func (p *parser) nextWord() string {
	rest := p.text[p.at:]
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, inName))]
}

// inName admits the characters that CF allows in flag_meanings.
func inName(r rune) bool {
	return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-.+@", r))
}

func (p *parser) skipSpace() {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace))
}

// accept skips space, and takes the next character if it is one of those.
func (p *parser) accept(characters string) bool {
	p.skipSpace()
	if p.at == len(p.text) || strings.IndexByte(characters, p.text[p.at]) < 0 {
		return false
	}
	p.at++
	return true
}

func (p *parser) expected(what string) error {
	if p.at == len(p.text) {
		return &SyntaxError{p.text, p.at, "expected " + what + ", found the end"}
	}
	_, size := utf8.DecodeRuneInString(p.text[p.at:])
	found := p.text[p.at : p.at+max(size, len(p.nextWord()))]
	return &SyntaxError{p.text, p.at, fmt.Sprintf("expected %s, found %q", what, found)}
}
