// Package odl parses the Object Description Language, in which HDF-EOS files
// state their structure (StructMetadata) and their inventory (CoreMetadata).
package odl

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Node is a GROUP or an OBJECT. Names are matched in any letter case. The
// methods take a nil Node for an empty one.
type Node struct {
	Name     string
	Children []*Node
	values   map[string][]string // by the name in upper case; nested lists are flattened
}

// Parse returns the root of a text. With an error it also returns what came before the fault.
func Parse(text string) (*Node, error) {
	p := parser{rest: text}
	root := &Node{}
	open := []*Node{root}
	for nodes := 0; ; {
		name := strings.ToUpper(p.word())
		if name == "END" || name == "" && p.rest == "" {
			if len(open) > 1 {
				return root, fmt.Errorf("the group %.40q is not closed", open[len(open)-1].Name)
			}
			return root, nil
		}
		closes := name == "END_GROUP" || name == "END_OBJECT"
		values, err := p.assignment()
		if name == "" || err != nil && !closes { // the end of a group need not repeat its name
			return root, fmt.Errorf("a statement is malformed at character %d", len(text)-len(p.rest)+1)
		}
		current := open[len(open)-1]
		switch {
		case closes && len(open) == 1:
			return root, errors.New("a group is closed that is not open")
		case closes:
			open = open[:len(open)-1]
		case name == "GROUP" || name == "OBJECT":
			nodes++
			if len(open) > limits.Depth || nodes > limits.Objects {
				return root, errors.New("its groups are too many, or nested too deeply")
			}
			child := &Node{Name: strings.Join(values, " ")}
			current.Children = append(current.Children, child)
			open = append(open, child)
		default:
			if current.values == nil {
				current.values = map[string][]string{}
			}
			current.values[name] = values
		}
	}
}

// All yields the node and every node below it, parents first.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if n == nil {
		return true
	}
	if !yield(n) {
		return false
	}
	for _, child := range n.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Find returns the first node of that name at or below n, or nil.
func (n *Node) Find(name string) *Node {
	for node := range n.All() {
		if strings.EqualFold(node.Name, name) {
			return node
		}
	}
	return nil
}

// Members returns the children of the first node of that name.
func (n *Node) Members(name string) []*Node {
	if group := n.Find(name); group != nil {
		return group.Children
	}
	return nil
}

// List returns the items of the node's own statement of that name, without quotes.
func (n *Node) List(name string) []string {
	if n == nil {
		return nil
	}
	return n.values[strings.ToUpper(name)]
}

// Text returns the first item of a statement, or "".
func (n *Node) Text(name string) string {
	if items := n.List(name); len(items) > 0 {
		return items[0]
	}
	return ""
}

// Value returns the VALUE of the first object of that name, as an inventory states things.
func (n *Node) Value(object string) string { return strings.TrimSpace(n.Find(object).Text("VALUE")) }

// Int returns a statement's whole number, which must fit 32 bits.
func (n *Node) Int(name string) (int, bool) {
	i, err := strconv.ParseInt(n.Text(name), 10, 32)
	return int(i), err == nil
}

// Floats returns the items of a statement, or nil unless all are finite numbers.
func (n *Node) Floats(name string) []float64 {
	var numbers []float64
	for _, item := range n.List(name) {
		x, err := strconv.ParseFloat(item, 64)
		if err != nil || !ieee.IsFinite(x) {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

type parser struct{ rest string }

const blanks = " \t\r\n\x00;"

// skip passes over blanks and comments.
func (p *parser) skip() {
	for {
		p.rest = strings.TrimLeft(p.rest, blanks)
		if !strings.HasPrefix(p.rest, "/*") {
			return
		}
		_, p.rest, _ = strings.Cut(p.rest[2:], "*/")
	}
}

// take consumes the next character if it is one of those.
func (p *parser) take(characters string) bool {
	p.skip()
	if p.rest == "" || strings.IndexByte(characters, p.rest[0]) < 0 {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

// word consumes a name or a bare value, which is empty before punctuation.
func (p *parser) word() string {
	p.skip()
	n := strings.IndexAny(p.rest, blanks+`=,(){}"`)
	if n < 0 {
		n = len(p.rest)
	}
	word := p.rest[:n]
	p.rest = p.rest[n:]
	return word
}

var errMalformed = errors.New("malformed")

// assignment consumes an equals sign and a value or a list of them.
func (p *parser) assignment() ([]string, error) {
	if !p.take("=") {
		return nil, errMalformed
	}
	var items []string
	for depth := 0; ; {
		switch {
		case p.take("({"):
			depth++
		case depth > 0 && p.take(")}"):
			depth--
		case depth > 0 && p.take(","):
		case p.take(`"`):
			item, rest, closed := strings.Cut(p.rest, `"`)
			if !closed {
				return nil, errMalformed
			}
			items = append(items, item)
			p.rest = rest
		default:
			item := p.word()
			if item == "" {
				return nil, errMalformed
			}
			items = append(items, item)
		}
		if depth == 0 {
			return items, nil
		}
	}
}
