// Package inflate decompresses a zlib stream (RFC 1950 and 1951) that is in
// memory and whose length is known. With no window to keep and no reader to
// call, that takes about half the time of a streaming decoder.
package inflate

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/octsconv/octsconv/internal/codec/deflate"
)

var (
	errHeader   = errors.New("it is not a zlib stream")
	errEnded    = errors.New("its deflate stream ends too soon")
	errBlock    = errors.New("its deflate stream has an invalid block")
	errCode     = errors.New("its deflate stream has an invalid code")
	errDistance = errors.New("its deflate stream refers to data before its start")
	errLong     = errors.New("it inflates to more bytes than it should have")
	errShort    = errors.New("it inflates to fewer bytes than it should have")
	errChecksum = errors.New("it fails its Adler-32 checksum")
)

// decoder is the state of one call of [Zlib].
type decoder struct {
	src, dst []byte
	in, out  int // in passes the end of src when zeros were read in its place

	// The low count bits are the next of the stream. Those above are zeros or
	// the ones that follow, which a refill sets again.
	bits  uint64
	count uint

	// Of a dynamic block.
	codes   codes
	bundled bool // whether it suits bundles
	bundles bundles
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

// Zlib fills dst with the contents of src, which must be exactly that long.
// Like zlib itself it ignores what follows the stream.
func Zlib(dst, src []byte) error {
	const methodDeflate, largestWindow, hasDictionary = 8, 7, 0x20
	if len(src) < 2 || src[0]&0x0f != methodDeflate || src[0]>>4 > largestWindow || src[1]&hasDictionary != 0 ||
		binary.BigEndian.Uint16(src)%31 != 0 {
		return errHeader
	}
	d := decoders.Get().(*decoder)
	d.src, d.dst = src, dst
	d.in, d.out = 2, 0 // after the zlib header
	d.bits, d.count = 0, 0
	err := d.stream()
	if err != nil && d.overran() {
		err = errEnded
	}
	d.src, d.dst = nil, nil
	decoders.Put(d)
	return err
}

func (d *decoder) stream() error {
	for last := false; !last; {
		last = d.take(1) == 1
		if err := d.block(); err != nil {
			return err
		}
	}
	switch sum, ok := d.takeBytes(4); {
	case !ok:
		return errEnded
	case d.out < len(d.dst):
		return errShort
	case binary.BigEndian.Uint32(sum) != deflate.Adler32(d.dst):
		return errChecksum
	}
	return nil
}

func (d *decoder) block() error {
	const stored, fixed, dynamic = 0, 1, 2
	switch d.take(2) {
	case stored:
		return d.storedBlock()
	case fixed:
		return d.symbols(fixedCodes())
	case dynamic:
		if !d.readCodes() {
			return errBlock
		}
		if d.bundled {
			return d.bundledSymbols()
		}
		return d.symbols(&d.codes)
	}
	return errBlock
}

func (d *decoder) storedBlock() error {
	header, ok := d.takeBytes(4)
	if !ok {
		return errEnded
	}
	n := binary.LittleEndian.Uint16(header)
	if n != ^binary.LittleEndian.Uint16(header[2:]) {
		return errBlock
	}
	data, ok := d.takeBytes(int(n))
	if !ok {
		return errEnded
	}
	if len(data) > len(d.dst)-d.out {
		return errLong
	}
	d.out += copy(d.dst[d.out:], data)
	return nil
}

// refill makes at least 56 bits ready.
func (d *decoder) refill() {
	if d.in+8 <= len(d.src) {
		d.bits |= binary.LittleEndian.Uint64(d.src[d.in:]) << (d.count & 63)
		d.in, d.count = d.in+int(7-d.count/8), d.count|56
	}
	for ; d.count < 56; d.in, d.count = d.in+1, d.count+8 {
		if d.in < len(d.src) {
			d.bits |= uint64(d.src[d.in]) << d.count
		}
	}
}

func (d *decoder) drop(n uint) { d.bits, d.count = d.bits>>(n&63), d.count-n }

func (d *decoder) take(n uint) int {
	if d.count < n {
		d.refill()
	}
	x := d.bits & (1<<n - 1)
	d.drop(n)
	return int(x)
}

// takeBytes returns n bytes from the next boundary of a byte.
func (d *decoder) takeBytes(n int) ([]byte, bool) {
	from := d.in - int(d.count/8)
	d.in, d.bits, d.count = from+n, 0, 0
	if d.in > len(d.src) {
		return nil, false
	}
	return d.src[from:d.in], true
}

// overran reports whether bits past the end of src were used.
func (d *decoder) overran() bool { return d.in-int(d.count/8) > len(d.src) }
