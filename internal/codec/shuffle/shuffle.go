// Package shuffle regroups the bytes of an array as HDF5's shuffle filter does:
// the first byte of every element, then every second byte, and so on. Each of
// these planes is far more uniform than the array, and so compresses better.
package shuffle

// Shuffle writes the planes of src, whose elements have size bytes, to dst.
// Bytes after the last whole element are copied. dst must be at least as long
// as src, and must not overlap it.
func Shuffle(dst, src []byte, size int) {
	dst = dst[:len(src)]
	if size <= 1 {
		copy(dst, src)
		return
	}
	n := len(src) / size
	done := splitVectors(dst, src, n, size)
	done = splitWords(dst, src, done, n, size)
	for p := 0; p < size && done < n; p++ {
		for i := done; i < n; i++ {
			dst[p*n+i] = src[i*size+p]
		}
	}
	copy(dst[n*size:], src[n*size:])
}

// Unshuffle is the inverse of [Shuffle], on the same terms.
func Unshuffle(dst, src []byte, size int) {
	dst = dst[:len(src)]
	if size <= 1 {
		copy(dst, src)
		return
	}
	n := len(src) / size
	done := joinVectors(dst, src, n, size)
	done = joinWords(dst, src, done, n, size)
	for p := 0; p < size && done < n; p++ {
		for i := done; i < n; i++ {
			dst[i*size+p] = src[p*n+i]
		}
	}
	copy(dst[n*size:], src[n*size:])
}
