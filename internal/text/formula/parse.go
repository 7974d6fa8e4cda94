package formula

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/octsconv/octsconv/internal/base/limits"
)

// maxOperands bounds the buffers that one evaluation holds.
const maxOperands = 256

var (
	// A name may have a decimal point, as Rrs_442.5 does.
	namePattern   = regexp.MustCompile(`^[\pL_][\pL\d_]*(?:\.\d+)?`)
	numberPattern = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`)
)

// Parse checks the syntax of a formula. Its error is a [*SyntaxError].
func Parse(text string) (*Formula, error) {
	p := parser{Formula: Formula{Text: text}}
	if err := p.conditional(); err != nil {
		return nil, err
	}
	if p.rest() != "" {
		return nil, p.expected("an operator or the end")
	}
	return &p.Formula, nil
}

// IsName reports whether a formula can use the text as a name without quotes.
func IsName(text string) bool {
	f, err := Parse(text)
	return err == nil && f.IsOperand() && f.Operands[0].Name == text
}

// parser has a method for each rule of the grammar, from the loosest operator to
// the tightest. Each adds its steps to the formula.
type parser struct {
	Formula
	at      int // bytes of the text that have been read
	held    int // values that the steps so far leave
	nesting int
}

func (p *parser) emit(s step) {
	p.steps = append(p.steps, s)
	p.held += 1 - s.arity()
	p.depth = max(p.depth, p.held)
}

// nested reads a rule that can lead back to its caller.
func (p *parser) nested(rule func() error) error {
	if p.nesting == limits.Depth {
		return &SyntaxError{p.at, fmt.Sprintf("nested more than %d deep", limits.Depth)}
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return rule()
}

// then reads the last argument of an operation, and adds the operation.
func (p *parser) then(rule func() error, o *operation) error {
	if err := p.nested(rule); err != nil {
		return err
	}
	p.emit(step{operation: o})
	return nil
}

func (p *parser) conditional() error {
	if err := p.chain(disjunctions, p.conjunction); err != nil || !p.accept("?") {
		return err
	}
	if err := p.nested(p.conditional); err != nil {
		return err
	}
	if !p.accept(":") {
		return p.expected(`":"`)
	}
	return p.then(p.conditional, choose)
}

func (p *parser) conjunction() error { return p.chain(conjunctions, p.comparison) }

func (p *parser) comparison() error {
	if p.accept("not") {
		return p.then(p.comparison, not)
	}
	negated := strings.HasPrefix(p.rest(), "!")
	start := p.at
	if err := p.sum(); err != nil {
		return err
	}
	o := p.acceptAny(comparisons)
	if o == nil {
		return nil
	}
	if negated {
		return &SyntaxError{start, `"!" before a comparison needs parentheses, as in !(a > b)`}
	}
	if err := p.then(p.sum, o); err != nil {
		return err
	}
	end := len(p.Text) - len(p.rest())
	if p.acceptAny(comparisons) != nil {
		return &SyntaxError{end, `comparisons do not chain: join them by "&", as in a < b & b < c`}
	}
	return nil
}

func (p *parser) sum() error { return p.chain(sums, p.product) }

func (p *parser) product() error { return p.chain(products, p.unary) }

// chain reads operands that are joined, from the left, by any of the operators.
func (p *parser) chain(operators []operator, operand func() error) error {
	if err := operand(); err != nil {
		return err
	}
	for o := p.acceptAny(operators); o != nil; o = p.acceptAny(operators) {
		if err := operand(); err != nil {
			return err
		}
		p.emit(step{operation: o})
	}
	return nil
}

// unary also reads powers, so that -a^2 is -(a^2), and a^b^c is a^(b^c).
func (p *parser) unary() error {
	switch {
	case p.accept("-"):
		return p.then(p.unary, negate)
	case p.accept("+"):
		return p.nested(p.unary)
	case p.accept("!"):
		return p.then(p.unary, not)
	}
	if err := p.primary(); err != nil {
		return err
	}
	if p.accept("^") || p.accept("**") {
		return p.then(p.unary, power)
	}
	return nil
}

func (p *parser) primary() error {
	rest := p.rest()
	start := p.at
	if p.accept("(") {
		err := p.nested(p.conditional)
		if err == nil && !p.accept(")") {
			return p.expected(`an operator or ")"`)
		}
		return err
	}
	if p.accept(`"`) {
		name, _, closed := strings.Cut(rest[1:], `"`)
		if !closed || name == "" {
			return &SyntaxError{start, "a quotation mark needs a name and a closing mark"}
		}
		p.at += len(name) + 1
		return p.operand(name, start)
	}
	if number := numberPattern.FindString(rest); number != "" {
		x, err := strconv.ParseFloat(number, 32)
		if err != nil {
			return &SyntaxError{start, number + " is too large"}
		}
		p.at += len(number)
		p.emit(step{operand: -1, constant: float32(x)})
		return nil
	}
	name := namePattern.FindString(rest)
	if name == "" {
		return p.expected(`a number, a name or "("`)
	}
	p.at += len(name)
	if p.accept("(") {
		return p.call(name, start)
	}
	if x, ok := constants[strings.ToLower(name)]; ok {
		p.emit(step{operand: -1, constant: x})
		return nil
	}
	return p.operand(name, start)
}

func (p *parser) operand(name string, offset int) error {
	i := slices.IndexFunc(p.Operands, func(o Operand) bool { return o.Name == name })
	if i < 0 {
		i = len(p.Operands)
		p.Operands = append(p.Operands, Operand{name, offset})
	}
	if i == maxOperands {
		return &SyntaxError{offset, fmt.Sprintf("more than %d names", maxOperands)}
	}
	p.emit(step{operand: i})
	return nil
}

// call reads the arguments of a function. min and max take any number from two.
func (p *parser) call(name string, offset int) error {
	o := functions[strings.ToLower(name)]
	if o == nil {
		known := strings.Join(slices.Sorted(maps.Keys(functions)), ", ")
		return &SyntaxError{offset, fmt.Sprintf("no function %q: there are %s", name, known)}
	}
	given := 0
	for more := true; more; more = p.accept(",") {
		if given == 2 && (o == least || o == greatest) {
			p.emit(step{operation: o})
			given--
		}
		if err := p.nested(p.conditional); err != nil {
			return err
		}
		given++
	}
	if !p.accept(")") {
		return p.expected(`an operator, "," or ")"`)
	}
	if given != o.arity {
		want := [...]string{1: "1 argument", 2: "2 arguments", 3: "3 arguments"}[o.arity]
		return &SyntaxError{offset, fmt.Sprintf("%s takes %s, not %d", name, want, given)}
	}
	p.emit(step{operation: o})
	return nil
}

// rest skips space, and returns what is left of the text.
func (p *parser) rest() string {
	rest := strings.TrimLeftFunc(p.Text[p.at:], unicode.IsSpace)
	p.at = len(p.Text) - len(rest)
	return rest
}

// accept takes a symbol or a whole word, if it comes next.
func (p *parser) accept(symbol string) bool {
	rest := p.rest()
	if !strings.HasPrefix(rest, symbol) || unicode.IsLetter(rune(symbol[0])) && namePattern.FindString(rest) != symbol {
		return false
	}
	p.at += len(symbol)
	return true
}

func (p *parser) acceptAny(operators []operator) *operation {
	for _, o := range operators {
		if p.accept(o.symbol) {
			return o.operation
		}
	}
	return nil
}

func (p *parser) expected(what string) error {
	rest := p.rest()
	switch {
	case rest == "":
		return &SyntaxError{p.at, "expected " + what + ", found the end"}
	case rest[0] == '=':
		return &SyntaxError{p.at, "expected " + what + `, found "=" (equality is "==")`}
	}
	_, size := utf8.DecodeRuneInString(rest)
	found := rest[:max(size, len(namePattern.FindString(rest)))]
	return &SyntaxError{p.at, fmt.Sprintf("expected %s, found %q", what, found)}
}
