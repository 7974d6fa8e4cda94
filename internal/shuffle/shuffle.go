// Package shuffle regroups the bytes of an array as HDF5's shuffle filter does:
// the first byte of every element, then every second byte, and so on. Each of
// these planes is far more uniform than the array, and so compresses better.
package shuffle

// Shuffle writes the planes of src, whose elements have size bytes, to dst.
// Bytes after the last whole element are copied. dst must be at least as long
// as src, and must not overlap it.
func Shuffle(dst, src []byte, size int) {
	if size <= 1 {
		copy(dst[:len(src)], src)
		return
	}
	n := len(src) / size
	for p := range size {
		plane := dst[p*n:][:n]
		for i := range plane {
			plane[i] = src[i*size+p]
		}
	}
	copy(dst[n*size:len(src)], src[n*size:])
}

// Unshuffle is the inverse of [Shuffle], on the same terms.
func Unshuffle(dst, src []byte, size int) {
	if size <= 1 {
		copy(dst[:len(src)], src)
		return
	}
	n := len(src) / size
	for p := range size {
		for i, b := range src[p*n:][:n] {
			dst[i*size+p] = b
		}
	}
	copy(dst[n*size:len(src)], src[n*size:])
}
