//go:build !purego

package octs

import "golang.org/x/sys/cpu"

// blend does what [blendPortable] does, to the bit.
func blend(dst *lanes, weights *stencil, a, b, c, d *node) {
	if cpu.X86.HasAVX {
		blendAVX(dst, weights, a, b, c, d)
	} else {
		blendPortable(dst, weights, a, b, c, d)
	}
}

//go:noescape
func blendAVX(dst *lanes, weights *stencil, a, b, c, d *node)
