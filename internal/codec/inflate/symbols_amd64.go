//go:build !purego

package inflate

import "golang.org/x/sys/cpu"

// useAssembly is a variable so that tests can run both loops.
var useAssembly = cpu.X86.HasBMI2 && cpu.X86.HasAVX2

func (d *decoder) fastSymbols(c *codes) {
	switch {
	case !useAssembly:
		d.portableSymbols(c)
	case d.in+inMargin <= len(d.src) && d.out+outMargin <= len(d.dst):
		symbolsBMI2(d, c)
	}
}

// symbolsBMI2 does what portableSymbols does, given room for its first turn.
//
//go:noescape
func symbolsBMI2(d *decoder, c *codes)

func (d *decoder) fastBundles() {
	if useAssembly {
		bundlesAVX2(d)
	} else {
		d.portableBundles()
	}
}

// bundlesAVX2 does what portableBundles does.
//
//go:noescape
func bundlesAVX2(d *decoder)

// pattern says how to copy a match from less than 16 bytes back.
type pattern struct {
	spread [16]byte // the source of each byte
	step   int      // the largest multiple of the distance within 16
	_      int      // makes the size a power of two
}

// patterns is indexed by distance.
var patterns [16]pattern

func init() {
	for distance := 1; distance < len(patterns); distance++ {
		p := &patterns[distance]
		for i := range p.spread {
			p.spread[i] = byte(i % distance)
		}
		p.step = len(p.spread) / distance * distance
	}
}
