package octs

// lanes are eight numbers that are worked on together: a quantity in each band, or of eight models.
type lanes = [8]float32

// node is what a table holds at one geometry: three terms, which are harmonics of the azimuth or loads of aerosol.
type node = [3]lanes

// stencil is the weight of each term at each of the four nodes around a pixel's geometry.
type stencil = [4][3]float32

// blendPortable sets dst to the weighted sum of the terms of four nodes.
func blendPortable(dst *lanes, weights *stencil, a, b, c, d *node) {
	// The conversions forbid fused multiply-adds, which the vector code does not use.
	terms := func(w *[3]float32, n *node, lane int) float32 {
		return float32(w[0]*n[0][lane]) + float32(w[1]*n[1][lane]) + float32(w[2]*n[2][lane])
	}
	for lane := range dst {
		dst[lane] = terms(&weights[0], a, lane) + terms(&weights[1], b, lane) +
			(terms(&weights[2], c, lane) + terms(&weights[3], d, lane))
	}
}
