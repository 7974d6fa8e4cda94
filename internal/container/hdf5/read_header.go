package hdf5

import (
	"fmt"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// The table of heaps that hold messages common to several objects.
const (
	msgSharedTable = 0x0f
	sigSharedTable = "SMTB"
)

// parsedMessage is a message of an object header.
type parsedMessage struct {
	kind, flags int
	order       int // of an attribute's creation, if the header tracks that
	body        []byte
}

// parsedHeader is an object header with all its continuations.
type parsedHeader struct {
	r        *Reader
	at       uint64
	messages []parsedMessage
	datatype *StoredType // once parsed, if the object is a committed type
}

func (r *Reader) header(at uint64) (*parsedHeader, error) {
	if h, ok := r.headers[at]; ok {
		return h, nil
	}
	c, version, flags := r.firstHeaderBlock(at)
	h := &parsedHeader{r: r, at: at}
	if err := h.parseBlock(c, version, flags); err != nil {
		return nil, err
	}
	seen := map[uint64]bool{}
	for done := 0; done < len(h.messages); { // the list grows
		m := h.messages[done]
		done++
		if m.kind != msgContinuation {
			continue
		}
		c := r.cursor("object header", at, m.body)
		next, n := c.address(), c.length()
		if c.err != nil || seen[next] {
			return nil, c.errorf("continues in a circle")
		}
		seen[next] = true
		if version == 1 {
			c = r.load("header continuation", next, n)
		} else {
			c = r.loadChecked("header continuation", sigContinuation, next, n-uint64(len(sigContinuation)+checksumLen))
		}
		if err := h.parseBlock(c, version, flags); err != nil {
			return nil, err
		}
	}
	r.headers[at] = h
	return h, nil
}

// firstHeaderBlock returns a cursor over the first messages of an object header.
func (r *Reader) firstHeaderBlock(at uint64) (c *cursor, version, flags int) {
	const what, oldPrefix, longestPrefix = "object header", 16, 34
	c = r.load(what, at, min(longestPrefix, r.end-at))
	if len(c.rest) > 0 && c.rest[0] == 1 {
		c.skip(8) // version, message count, reference count
		if n := c.uint(4); c.err == nil {
			c = r.load(what, at+oldPrefix, n)
		}
		return c, 1, 0
	}
	c.expect(sigObjectHeader)
	start := len(c.rest)
	version, flags = c.version(2, 2), c.u8()
	if flags&headerTimes != 0 {
		c.skip(16)
	}
	if flags&headerAttrPhaseChange != 0 {
		c.skip(4)
	}
	if n := c.uint(1 << (flags & headerSizeWidthMask)); c.err == nil {
		prefix := start - len(c.rest)
		c = r.loadChecked(what, sigObjectHeader, at, uint64(prefix)+n)
		c.skip(prefix)
	}
	return c, version, flags
}

func (h *parsedHeader) parseBlock(c *cursor, version, flags int) error {
	kindSize, orderSize, reserved := 1, 0, 0
	if version == 1 {
		kindSize, reserved = 2, 3
	} else if flags&headerAttrOrderTracked != 0 {
		orderSize = 2
	}
	for len(c.rest) >= kindSize+3+orderSize+reserved { // anything shorter is a gap
		m := parsedMessage{kind: int(c.uint(kindSize))}
		size := c.u16()
		m.flags, m.order = c.u8(), int(c.uint(orderSize))
		c.skip(reserved)
		m.body = c.take(size)
		if m.kind != msgNil {
			h.messages = append(h.messages, m)
		}
		if len(h.messages) > limits.Objects {
			return &limits.Error{What: "an object header", Limit: limits.Objects, Unit: "messages"}
		}
	}
	return c.err
}

func (h *parsedHeader) first(kind int) (parsedMessage, bool) {
	for _, m := range h.messages {
		if m.kind == kind {
			return m, true
		}
	}
	return parsedMessage{}, false
}

func (h *parsedHeader) has(kind int) bool {
	_, ok := h.first(kind)
	return ok
}

// open returns a cursor over the first message of a kind, which must be there.
func (h *parsedHeader) open(what string, kind int) *cursor {
	m, ok := h.first(kind)
	c := h.r.cursor(what, h.at, m.body)
	if !ok {
		c.failf("is missing")
	}
	if m.flags&msgFlagShared != 0 {
		c.follow(kind)
	}
	return c
}

// follow moves a cursor from a reference to a shared message to the message
// itself. It returns the object header that has it, or nil if a heap does.
func (c *cursor) follow(kind int) *parsedHeader {
	const inHeap = 1
	version, place := c.version(1, 3), c.u8()
	if version == 1 {
		c.skip(6 + c.r.lengthSize)
	}
	if version == 3 && place == inHeap {
		c.followHeapID(kind)
		return nil
	}
	at := c.address()
	if c.err != nil {
		return nil
	}
	h, err := c.r.header(at)
	if !c.ok(err) {
		return nil
	}
	m, ok := h.first(kind)
	c.rest = m.body
	if !ok || m.flags&msgFlagShared != 0 {
		c.failf("refers to a shared message that is not there")
		return nil
	}
	return h
}

// followHeapID moves a cursor from the identifier of a message in a shared heap
// to the message itself.
func (c *cursor) followHeapID(kind int) {
	if c.err == nil && c.r.sharedHeaps == nil {
		c.fail(c.r.loadSharedHeaps())
	}
	if kind == msgFillValueOld {
		kind = msgFillValue
	}
	heap, ok := c.r.sharedHeaps[kind]
	if !ok || c.err != nil {
		c.failf("refers to a shared heap that is not there")
		return
	}
	body, err := heap.object(c.rest)
	c.rest = body
	c.fail(err)
}

func (r *Reader) loadSharedHeaps() error {
	r.sharedHeaps = map[int]*heapReader{}
	h, err := r.header(r.extension)
	if err != nil {
		return fmt.Errorf("superblock extension: %w", err)
	}
	m, ok := h.first(msgSharedTable)
	if !ok {
		return damage.Corrupt("it has shared messages and no table of them")
	}
	c := r.cursor("shared message table", h.at, m.body)
	c.version(0, 0)
	at, n := c.address(), c.u8()
	if c.err == nil {
		c = r.loadChecked(c.what, sigSharedTable, at, uint64(n*(14+2*r.offsetSize)))
	}
	for range n {
		c.skip(2)
		kinds := c.u16()
		c.skip(10 + r.offsetSize) // thresholds, and the index by content
		at := c.address()
		if c.err != nil || at == undefinedAddress {
			continue
		}
		heap, err := r.openHeap(at)
		if err != nil {
			return err
		}
		for kind := range 16 {
			if kinds>>kind&1 != 0 {
				r.sharedHeaps[kind] = heap
			}
		}
	}
	return c.err
}
