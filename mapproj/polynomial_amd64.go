//go:build !purego

package mapproj

import "golang.org/x/sys/cpu"

// tabulate is tabulatePortable, four pixels at a time where the processor can.
func tabulate(dst []float32, p *polynomial, first, origin float64) {
	if cpu.X86.HasAVX && len(dst) >= 4 {
		tabulateAVX(dst, p, first, origin)
	} else {
		tabulatePortable(dst, p, first, origin)
	}
}

// tabulateAVX needs a dst of at least four values.
//
//go:noescape
func tabulateAVX(dst []float32, p *polynomial, first, origin float64)
