package mapproj

// polynomial is c0 + c1 u + c2 u² + c3 u³.
type polynomial struct{ c0, c1, c2, c3 float64 }

func (p *polynomial) setHermite(value, rise, firstSlope, lastSlope, perPixel float64) {
	secant := rise * perPixel
	twist := firstSlope + lastSlope - 2*secant
	p.c0 = value
	p.c1 = firstSlope
	p.c2 = (secant - firstSlope - twist) * perPixel
	p.c3 = twist * perPixel * perPixel
}

// at rounds each product, so that no compiler fuses it and the assembly agrees to the bit.
func (p *polynomial) at(u float64) float64 {
	return p.c0 + float64(u*(p.c1+float64(u*(p.c2+float64(u*p.c3)))))
}

// tabulatePortable fills dst with p at the pixels from first on, with u counted from origin.
func tabulatePortable(dst []float32, p *polynomial, first, origin float64) {
	for i := range dst {
		dst[i] = float32(p.at(first - origin))
		first++
	}
}
