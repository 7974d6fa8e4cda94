package hdfmap

import (
	"encoding/binary"
	"strings"
)

// cursor decodes the big-endian fields of one element. After the first fault
// it yields zeros, so a parser checks err once, at its end.
type cursor struct {
	rest   []byte
	id     id
	offset int64 // of the element in the file
	err    error
}

// fail records that the element is damaged, unless a fault is known already.
func (c *cursor) fail(reason string) {
	if c.err == nil {
		c.err = damaged(c.offset, "%v %s", c.id, reason)
	}
	c.rest = nil
}

// holds reports whether n items of that size remain, and fails if not.
func (c *cursor) holds(n, size int) bool {
	if n < 0 || n > len(c.rest)/size {
		c.fail("ends before its contents do")
	}
	return c.err == nil
}

func (c *cursor) bytes(n int) []byte {
	if !c.holds(n, 1) {
		return nil
	}
	b := c.rest[:n]
	c.rest = c.rest[n:]
	return b
}

func (c *cursor) uint16() int {
	if !c.holds(1, 2) {
		return 0
	}
	return int(binary.BigEndian.Uint16(c.bytes(2)))
}

func (c *cursor) int32() int {
	if !c.holds(1, 4) {
		return 0
	}
	return int(int32(binary.BigEndian.Uint32(c.bytes(4))))
}

// count decodes a 32-bit number that must not be negative.
func (c *cursor) count() int {
	n := c.int32()
	if n < 0 {
		c.fail("holds a negative length")
		return 0
	}
	return n
}

func (c *cursor) ref() uint16 { return uint16(c.uint16()) }

func (c *cursor) tagRef() id { return id{baseTag(tag(c.uint16())), c.ref()} }

// name decodes a string that follows its 16-bit length.
func (c *cursor) name() string { return untilNUL(c.bytes(c.uint16())) }

// untilNUL returns what a C program sees of b.
func untilNUL(b []byte) string {
	s, _, _ := strings.Cut(string(b), "\x00")
	return s
}
