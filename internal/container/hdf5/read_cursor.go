package hdf5

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

const checksumLen = 4

// cursor decodes the fields of a block of metadata. After the first error it
// yields zeros, so a parser need only check err before it relies on a value.
type cursor struct {
	r    *Reader
	what string // the kind of block, for errors
	at   uint64 // its address, or that of the block that holds it
	rest []byte
	err  error
}

func (r *Reader) cursor(what string, at uint64, block []byte) *cursor {
	return &cursor{r: r, what: what, at: at, rest: block}
}

// load reads a block of n bytes.
func (r *Reader) load(what string, at, n uint64) *cursor {
	c := r.cursor(what, at, nil)
	switch {
	case !r.contains(at, n):
		c.failf("lies outside the file")
	case n > limits.LoadedBytes:
		c.fail(&limits.Error{What: fmt.Sprintf("a %s of %d bytes", what, n), Limit: limits.LoadedBytes, Unit: "bytes"})
	case c.ok(r.spend(int(n))):
		c.rest = make([]byte, n)
		c.fail(r.readAt(c.rest, at))
	}
	return c
}

// loadChecked reads a block that has a signature, then n bytes, then a
// checksum, and returns a cursor over the n bytes.
func (r *Reader) loadChecked(what, signature string, at, n uint64) *cursor {
	c := r.load(what, at, uint64(len(signature))+min(n, r.end)+checksumLen)
	block := c.rest
	c.expect(signature)
	if c.err == nil && !r.checksumHolds(block) {
		c.failf("fails its checksum")
	}
	c.rest = c.take(len(c.rest) - checksumLen)
	return c
}

// checksumHolds reports whether a block ends in the checksum of the rest of it.
func (r *Reader) checksumHolds(block []byte) bool {
	n := len(block) - checksumLen
	return r.checksumsAgree(binary.LittleEndian.Uint32(block[n:]), checksum(block[:n]))
}

func (r *Reader) checksumsAgree(stored, computed uint32) bool {
	return stored == computed || r.options.IgnoreChecksums
}

// fail records err, unless it is nil or not the first.
func (c *cursor) fail(err error) {
	if c.err == nil && err != nil {
		c.err, c.rest = err, nil
	}
}

// ok records err as fail does, and reports whether all is still well.
func (c *cursor) ok(err error) bool {
	c.fail(err)
	return c.err == nil
}

// failf records that the block is corrupt; the text continues "the block...".
func (c *cursor) failf(format string, args ...any) {
	if c.err == nil {
		c.fail(damage.Corrupt(fmt.Sprintf("the %s at address %d %s", c.what, c.at, fmt.Sprintf(format, args...))))
	}
}

// errorf is failf for a parser that gives up: it returns the first error.
func (c *cursor) errorf(format string, args ...any) error {
	c.failf(format, args...)
	return c.err
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.failf("is too short for its contents")
		return nil
	}
	field := c.rest[:n:n]
	c.rest = c.rest[n:]
	return field
}

func (c *cursor) skip(n int) { c.take(n) }

// part returns a cursor over the next n bytes.
func (c *cursor) part(what string, n int) *cursor {
	p := c.r.cursor(what, c.at, c.take(n))
	p.err = c.err
	return p
}

func (c *cursor) expect(signature string) {
	if string(c.take(len(signature))) != signature {
		c.failf("lacks the signature %q", signature)
	}
}

// version decodes a version number, and returns oldest if it is out of range.
func (c *cursor) version(oldest, newest int) int {
	v := c.u8()
	if v < oldest || v > newest {
		c.failf("has the unknown version %d", v)
		return oldest
	}
	return v
}

// uint decodes a little-endian number of n bytes.
func (c *cursor) uint(n int) (x uint64) {
	for i, b := range c.take(n) {
		x |= uint64(b) << (8 * i)
	}
	return x
}

func (c *cursor) u8() int  { return int(c.uint(1)) }
func (c *cursor) u16() int { return int(c.uint(2)) }
func (c *cursor) u32() int { return int(c.uint(4)) }

func (c *cursor) length() uint64  { return c.uint(c.r.lengthSize) }
func (c *cursor) address() uint64 { return c.widened(c.r.offsetSize) }

// widened decodes a number of n bytes in which all ones stand for none.
func (c *cursor) widened(n int) uint64 {
	x := c.uint(n)
	if x == undefinedAddress>>(64-8*n) {
		return undefinedAddress
	}
	return x
}

// name decodes text that ends in a NUL and is padded to a multiple of align.
func (c *cursor) name(align int) string {
	text := beforeNUL(c.rest)
	c.skip(padTo(len(text)+1, align))
	return c.text(text)
}

// text returns a copy of a name.
func (c *cursor) text(name []byte) string {
	c.r.textBytes += len(name)
	if c.r.textBytes > limits.LoadedBytes {
		c.fail(&limits.Error{What: "the size of the file's names", Limit: limits.LoadedBytes, Unit: "bytes"})
		return ""
	}
	return string(name)
}

func beforeNUL(b []byte) []byte {
	text, _, _ := bytes.Cut(b, []byte{0})
	return text
}

func padTo(n, align int) int { return (n + align - 1) / align * align }

// floorLog2 returns the position of the highest bit of x, or 0.
func floorLog2(x uint64) int { return bits.Len64(x|1) - 1 }

// bytesToHold returns the size of a field whose values go up to x.
func bytesToHold(x uint64) int { return floorLog2(x)/8 + 1 }
