//go:build !amd64 || purego

package binning

func (s *sieve) sift(first, end int) { s.siftPortable(first, end) }

func addValues(dst []moments, cellOf, pixels []uint32, values []float32) {
	addValuesPortable(dst, cellOf, pixels, values)
}
