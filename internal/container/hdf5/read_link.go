package hdf5

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Types of links. Any other leads out of the file.
const (
	linkTypeHard = 0
	linkTypeSoft = 1
)

// NodeLink is a name in a group.
type NodeLink struct {
	Name    string
	kind    int
	address uint64 // of a hard link
	path    string // of a soft link
	order   uint64
}

// Follow returns the node that a link of a group leads to. A link that leads to
// nothing in this file gives an unsupported error.
func (r *Reader) Follow(group *Node, l NodeLink) (*Node, error) {
	steps := limits.Depth
	return r.follow(group, l, &steps)
}

func (r *Reader) follow(group *Node, l NodeLink, steps *int) (*Node, error) {
	if l.kind == linkTypeHard {
		return r.node(l.address)
	}
	if l.kind != linkTypeSoft {
		return nil, damage.Unsupported("a link to another file")
	}
	var err error
	if strings.HasPrefix(l.path, "/") {
		group, err = r.Root()
	}
	for name := range strings.SplitSeq(l.path, "/") {
		if err != nil {
			break
		}
		next, found := group.linkNamed[name]
		stays := name == "" || name == "."
		*steps--
		if *steps < 0 || !found && !stays {
			return nil, damage.Unsupported(fmt.Sprintf("a link to %q, which leads nowhere,", l.path))
		}
		if !stays {
			group, err = r.follow(group, next, steps)
		}
	}
	return group, err
}

// links returns the links of a group, whichever way it stores them.
func (h *parsedHeader) links() (links []NodeLink, named map[string]NodeLink, err error) {
	named = map[string]NodeLink{}
	add := func(c *cursor, l NodeLink) error {
		if _, taken := named[l.Name]; !c.ok(h.r.count()) || taken {
			return c.errorf("repeats the name %q", l.Name)
		}
		links, named[l.Name] = append(links, l), l
		return nil
	}
	if h.has(msgSymbolTable) {
		err = h.open("symbol table", msgSymbolTable).walkSymbols(add)
	} else {
		err = h.open("link info", msgLinkInfo).walkDense(8, btree2LinkName, func(heap *heapReader, record *cursor) error {
			record.skip(4) // the name's hash
			c := heap.open("link", record.rest)
			return add(c, c.link())
		})
	}
	for _, m := range h.messages {
		if m.kind == msgLink && err == nil {
			c := h.r.cursor("link", h.at, m.body)
			err = add(c, c.link())
		}
	}
	slices.SortFunc(
		links,
		func(a, b NodeLink) int { return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.Name, b.Name)) },
	)
	return links, named, err
}

func (c *cursor) link() NodeLink {
	var l NodeLink
	c.version(1, 1)
	flags := c.u8()
	if flags&linkHasType != 0 {
		l.kind = c.u8()
	}
	if flags&linkHasOrder != 0 {
		l.order = c.uint(8)
	}
	if flags&linkHasCharset != 0 {
		c.skip(1)
	}
	l.Name = c.text(c.take(int(c.uint(1 << (flags & linkNameWidthMask)))))
	switch l.kind {
	case linkTypeHard:
		l.address = c.address()
	case linkTypeSoft:
		l.path = c.text(c.take(c.u16()))
	}
	return l
}

// walkSymbols decodes a symbol table message and visits the links of that older
// kind of group.
func (c *cursor) walkSymbols(visit func(*cursor, NodeLink) error) error {
	const nodePrefix, cachesSoftLink = 8, 2
	r, tree := c.r, c.address()
	heap := r.localHeap(c.address())
	if err := cmp.Or(c.err, heap.err); err != nil {
		return err
	}
	text := func(c *cursor, offset uint64) string {
		if offset >= uint64(len(heap.rest)) {
			c.failf("has a name outside its heap")
			return ""
		}
		return c.text(beforeNUL(heap.rest[offset:]))
	}
	return r.walkBTree1(tree, btree1Group, r.lengthSize, func(_ *cursor, at uint64) error {
		c := r.load("symbol table node", at, nodePrefix)
		c.expect(sigSymbolNode)
		c.skip(2)
		if n := c.u16(); c.err == nil {
			c = r.load(c.what, at+nodePrefix, uint64(n*(r.lengthSize+r.offsetSize+24)))
		}
		for len(c.rest) > 0 {
			l := NodeLink{Name: text(c, c.length()), address: c.address()}
			cache, _, path := c.u32(), c.u32(), c.uint(4)
			c.skip(12)
			if cache == cachesSoftLink {
				l.kind, l.path = linkTypeSoft, text(c, path)
			}
			c.fail(visit(c, l))
		}
		return c.err
	})
}

// localHeap returns a cursor over the data of a local heap.
func (r *Reader) localHeap(at uint64) *cursor {
	c := r.load("local heap", at, uint64(8+2*r.lengthSize+r.offsetSize))
	c.expect(sigLocalHeap)
	c.skip(4)
	size, _, data := c.length(), c.length(), c.address()
	if c.err != nil {
		return c
	}
	return r.load(c.what, data, size)
}
