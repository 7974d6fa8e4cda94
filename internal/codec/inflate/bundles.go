package inflate

import "encoding/binary"

// A plane of few distinct bytes, as package deflate codes it, is short literals
// and short runs in an order that no processor predicts. Such a block is decoded
// several symbols at a look-up, and with no branch on their kind.

// A bundle is what the next literalBits of the stream stand for: a run of the
// byte before, and then literals. It is 0 if they begin with anything else.
//
//	bits 0-7    how many bits to drop
//	bits 8-15   the length of the run
//	bits 16-23  how many literals follow it
//	bits 32-63  those literals
type bundle uint64

const (
	bundleLiterals, bundleRun = 4, 255 // the most of each
	bundlesPerRefill          = 56 / literalBits
	bundleMargin              = bundlesPerRefill * (bundleRun + 16)
	// minBundled is the least output, still to come, that repays making a table.
	minBundled = 16 << 10
)

type bundles [1 << literalBits]bundle

// suitsBundles reports whether a block with codes of those lengths has no
// matches but runs, and mostly symbols of which several fit a bundle.
func suitsBundles(literals, distances []uint8) bool {
	if len(distances) > 2 || distances[0] != 1 {
		return false
	}
	const certain, mostMeanBits = 1 << longestCode, 5
	meanBits, longRuns := 0, 0
	for symbol, n := range literals {
		if n == 0 {
			continue
		}
		chance, extra := certain>>n, int(meanings.literals[symbol].size())
		meanBits += chance * (int(n) + extra)
		if extra > 2 || symbol == usedLiterals-1 {
			longRuns += chance
		}
	}
	return meanBits < mostMeanBits*certain && longRuns < certain/16
}

func (b *bundles) build(c *codes) {
	for i := range b {
		bits, used := uint64(i), uint(0)
		var run, count, literals bundle
		// The bit 0 after a length is the distance of 1.
		if e := c.literals[i]; e&(isLiteral|isLink|isEnd|isInvalid) == 0 && e.size() < literalBits &&
			bits>>e.size()&1 == 0 &&
			e.value(bits) <= bundleRun {
			run, used = bundle(e.value(bits)), e.size()+1
		}
		for ; count < bundleLiterals; count++ {
			e := c.literals[bits>>used]
			if e&isLiteral == 0 || used+e.size() > literalBits {
				break
			}
			literals, used = literals|bundle(e>>16)<<(8*count), used+e.size()
		}
		b[i] = literals<<32 | count<<16 | run<<8 | bundle(used)
	}
}

// bundledSymbols decodes a block up to its end, as symbols does.
func (d *decoder) bundledSymbols() error {
	d.bundles.build(&d.codes)
	for d.in+inMargin <= len(d.src) && d.out+bundleMargin <= len(d.dst) {
		if d.out > 0 {
			d.fastBundles()
		}
		if end, err := d.symbol(&d.codes); end || err != nil {
			return err
		}
	}
	return d.symbols(&d.codes)
}

// portableBundles stops before a symbol that is in no bundle. It needs a byte of output to repeat.
func (d *decoder) portableBundles() {
	const everyByte = 0x0101010101010101
	src, dst, in, out, bits, count := d.src, d.dst, d.in, d.out, d.bits, d.count
	last := dst[out-1]
	for b := bundle(1); b != 0 && in+inMargin <= len(src) && out+bundleMargin <= len(dst); {
		bits |= binary.LittleEndian.Uint64(src[in:]) << (count & 63)
		in, count = in+int(7-count/8), count|56
		for range bundlesPerRefill { // a bundle of 0 does nothing
			b = d.bundles[bits%uint64(len(d.bundles))]
			bits, count = bits>>(b&63), count-uint(b&63)
			run, literals, repeated := int(uint8(b>>8)), uint8(b>>16), uint64(last)*everyByte
			for at := out; ; {
				to := (*[16]byte)(dst[at:])
				binary.LittleEndian.PutUint64(to[:], repeated)
				binary.LittleEndian.PutUint64(to[8:], repeated)
				at += len(to)
				if at >= out+run {
					break
				}
			}
			binary.LittleEndian.PutUint32(dst[out+run:], uint32(b>>32))
			out, last = out+run+int(literals), byte((uint64(b)>>32<<8|uint64(last))>>(8*literals&63))
		}
	}
	d.in, d.out, d.bits, d.count = in, out, bits, count
}
