//go:build !amd64 || purego

package mapproj

func tabulate(dst []float32, p *polynomial, first, origin float64) {
	tabulatePortable(dst, p, first, origin)
}
