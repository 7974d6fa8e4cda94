//go:build !purego

package binning

import "golang.org/x/sys/cpu"

// Each kernel does what the portable function of its name does, to the bit.
var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

const lanes = 8

func (s *sieve) sift(first, end int) {
	if whole := (end - first) / lanes * lanes; accelerated && whole > 0 {
		siftAVX2(s, first, first+whole)
		first += whole
	}
	s.siftPortable(first, end)
}

// siftAVX2 takes a multiple of 8 pixels. It checks no bounds: the block's
// lengths must agree, and each side must have room for all those pixels.
//
//go:noescape
func siftAVX2(s *sieve, first, end int)

// laneLists has, for each set of lanes, their numbers in ascending order.
var laneLists [1 << lanes][lanes]uint8

func init() {
	for set := range laneLists {
		list := laneLists[set][:0]
		for lane := range uint8(lanes) {
			if set>>lane&1 != 0 {
				list = append(list, lane)
			}
		}
	}
}

func addValues(dst []moments, cellOf, pixels []uint32, values []float32) {
	if accelerated {
		addValuesAVX(dst, cellOf[:len(pixels)], pixels, values)
	} else {
		addValuesPortable(dst, cellOf, pixels, values)
	}
}

// addValuesAVX checks no bounds.
//
//go:noescape
func addValuesAVX(dst []moments, cellOf, pixels []uint32, values []float32)
