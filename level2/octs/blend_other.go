//go:build !amd64 || purego

package octs

func blend(dst *lanes, weights *stencil, a, b, c, d *node) { blendPortable(dst, weights, a, b, c, d) }
