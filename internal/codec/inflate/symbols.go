package inflate

import "encoding/binary"

// The room that one turn of the fast loop may use: two refills; and a few
// literals, or the last of the 16-byte pieces in which a match is copied.
const (
	inMargin  = 16
	outMargin = 16
)

// symbols decodes a block up to its end. The fast loop leaves to the careful one
// whatever is rare: the ends of the block and of the buffers, and every error.
func (d *decoder) symbols(c *codes) error {
	for {
		d.fastSymbols(c)
		if end, err := d.symbol(c); end || err != nil {
			return err
		}
	}
}

// symbol decodes one literal or match, or the end of the block.
func (d *decoder) symbol(c *codes) (end bool, err error) {
	d.refill()
	e, length := d.lookUp(c.literals[:], literalBits)
	switch {
	case d.overran():
		return false, errEnded
	case e&isInvalid != 0:
		return false, errCode
	case e&isEnd != 0:
		return true, nil
	case d.out == len(d.dst):
		return false, errLong
	case e&isLiteral != 0:
		d.dst[d.out] = byte(e >> 16)
		d.out++
		return false, nil
	}
	switch e, distance := d.lookUp(c.distances[:], distanceBits); {
	case e&isInvalid != 0:
		return false, errCode
	case distance > d.out:
		return false, errDistance
	case length > len(d.dst)-d.out:
		return false, errLong
	default:
		repeat(d.dst[d.out-distance:d.out+length], distance)
		d.out += length
		return false, nil
	}
}

func (d *decoder) lookUp(table []entry, width uint) (e entry, value int) {
	e = table[d.bits&(1<<width-1)]
	if e&isLink != 0 {
		d.drop(width)
		e = table[e.linked(d.bits)]
	}
	value = e.value(d.bits)
	d.drop(e.size())
	return e, value
}

// repeat fills b with copies of its first n bytes.
func repeat(b []byte, n int) {
	for n < len(b) {
		n += copy(b[n:], b[:n])
	}
}

// portableSymbols is the fast loop in Go. It stops before a symbol that it
// cannot decode. A refill gives 56 bits, and a match takes at most 48.
func (d *decoder) portableSymbols(c *codes) {
	const literalMask, distanceMask = 1<<literalBits - 1, 1<<distanceBits - 1
	src, dst, in, out, bits, count := d.src, d.dst, d.in, d.out, d.bits, d.count
	for in+inMargin <= len(src) && out+outMargin <= len(dst) {
		bits |= binary.LittleEndian.Uint64(src[in:]) << (count & 63)
		in, count = in+int(7-count/8), count|56
		e := c.literals[bits&literalMask]
		if e&isLiteral != 0 {
			for n := 0; n < 56/literalBits && e&isLiteral != 0; n++ {
				dst[out], bits, count = byte(e>>16), bits>>e.size(), count-e.size()
				out, e = out+1, c.literals[bits&literalMask]
			}
			continue
		}
		rest, used := bits, uint(0)
		if e&isLink != 0 {
			rest, used = rest>>literalBits, literalBits
			e = c.literals[e.linked(rest)%uint64(len(c.literals))]
		}
		length := e.value(rest)
		rest, used = rest>>e.size(), used+e.size()
		if e&isLiteral != 0 {
			dst[out], out, bits, count = byte(e>>16), out+1, rest, count-used
			continue
		}
		far := c.distances[rest&distanceMask]
		if far&isLink != 0 {
			rest, used = rest>>distanceBits, used+distanceBits
			far = c.distances[far.linked(rest)%uint64(len(c.distances))]
		}
		distance := far.value(rest)
		if (e|far)&(isEnd|isInvalid) != 0 || distance > out || out+length+outMargin > len(dst) {
			break
		}
		bits, count = rest>>far.size(), count-used-far.size()
		if length <= 16 && length <= distance {
			*(*[16]byte)(dst[out:]) = [16]byte(dst[out-distance:])
		} else {
			repeat(dst[out-distance:out+length], distance)
		}
		out += length
	}
	d.in, d.out, d.bits, d.count = in, out, bits, count
}
