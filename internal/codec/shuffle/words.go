package shuffle

import "encoding/binary"

// Every other byte, pair of bytes and half of a word.
const (
	evenBytes = 0x00ff00ff00ff00ff
	evenPairs = 0x0000ffff0000ffff
	lowHalf   = 0x00000000ffffffff
)

// splitWords shuffles the n elements from i on, several at a time, and returns
// where it stopped. It does none if their size does not suit it.
func splitWords(planes, elements []byte, i, n, size int) int {
	switch {
	case size == 2:
		for ; i+4 <= n; i += 4 {
			x := exchangeWithin(
				exchangeWithin(binary.LittleEndian.Uint64(elements[2*i:]), 8, 0x0000ff000000ff00), 16, 0xffff0000,
			)
			binary.LittleEndian.PutUint32(planes[i:], uint32(x))
			binary.LittleEndian.PutUint32(planes[n+i:], uint32(x>>32))
		}
	case size == 4:
		for ; i+8 <= n; i += 8 {
			e := (*[32]byte)(elements[4*i:])
			a, c := exchange(binary.LittleEndian.Uint64(e[0:]), binary.LittleEndian.Uint64(e[16:]), 32, lowHalf)
			b, d := exchange(binary.LittleEndian.Uint64(e[8:]), binary.LittleEndian.Uint64(e[24:]), 32, lowHalf)
			a, b, c, d = transpose4(a, c, b, d)
			put4(planes[i:], n, a, b, c, d)
		}
	case size >= 8:
		for ; i+8 <= n; i += 8 {
			for p := 0; p < size; p += 8 {
				p := min(p, size-8) // the last square may overlap the one before
				transpose8(planes[p*n+i:], n, elements[i*size+p:], size)
			}
		}
	}
	return i
}

// joinWords is the inverse of splitWords.
func joinWords(elements, planes []byte, i, n, size int) int {
	switch {
	case size == 2:
		for ; i+4 <= n; i += 4 {
			x := uint64(binary.LittleEndian.Uint32(planes[i:])) | uint64(binary.LittleEndian.Uint32(planes[n+i:]))<<32
			binary.LittleEndian.PutUint64(
				elements[2*i:], exchangeWithin(exchangeWithin(x, 16, 0xffff0000), 8, 0x0000ff000000ff00),
			)
		}
	case size == 4:
		for ; i+8 <= n; i += 8 {
			a, b, c, d := transpose4(get4(planes[i:], n))
			a, b = exchange(a, b, 32, lowHalf)
			c, d = exchange(c, d, 32, lowHalf)
			put4(elements[4*i:], 8, a, c, b, d)
		}
	case size >= 8:
		for ; i+8 <= n; i += 8 {
			for p := 0; p < size; p += 8 {
				p := min(p, size-8)
				transpose8(elements[i*size+p:], size, planes[p*n+i:], n)
			}
		}
	}
	return i
}

// exchange swaps the bits of b under mask with those of a that lie shift higher.
func exchange(a, b uint64, shift uint, mask uint64) (uint64, uint64) {
	differ := (a>>shift ^ b) & mask
	return a ^ differ<<shift, b ^ differ
}

// exchangeWithin swaps the bits of x under mask with those that lie shift higher.
func exchangeWithin(x uint64, shift uint, mask uint64) uint64 {
	differ := (x>>shift ^ x) & mask
	return x ^ differ ^ differ<<shift
}

// transpose4 transposes the square of bytes in the low halves of four words,
// and the one in their high halves.
func transpose4(a, b, c, d uint64) (uint64, uint64, uint64, uint64) {
	a, b = exchange(a, b, 8, evenBytes)
	c, d = exchange(c, d, 8, evenBytes)
	a, c = exchange(a, c, 16, evenPairs)
	b, d = exchange(b, d, 16, evenPairs)
	return a, b, c, d
}

// transpose8 transposes a square of 8 by 8 bytes, whose rows lie a stride apart.
func transpose8(dst []byte, dstStride int, src []byte, srcStride int) {
	a, b, c, d := transpose4(get4(src, srcStride))
	e, f, g, h := transpose4(get4(src[4*srcStride:], srcStride))
	a, e = exchange(a, e, 32, lowHalf)
	b, f = exchange(b, f, 32, lowHalf)
	c, g = exchange(c, g, 32, lowHalf)
	d, h = exchange(d, h, 32, lowHalf)
	put4(dst, dstStride, a, b, c, d)
	put4(dst[4*dstStride:], dstStride, e, f, g, h)
}

func get4(src []byte, stride int) (a, b, c, d uint64) {
	a = binary.LittleEndian.Uint64(src)
	b = binary.LittleEndian.Uint64(src[stride:])
	c = binary.LittleEndian.Uint64(src[2*stride:])
	d = binary.LittleEndian.Uint64(src[3*stride:])
	return a, b, c, d
}

func put4(dst []byte, stride int, a, b, c, d uint64) {
	binary.LittleEndian.PutUint64(dst, a)
	binary.LittleEndian.PutUint64(dst[stride:], b)
	binary.LittleEndian.PutUint64(dst[2*stride:], c)
	binary.LittleEndian.PutUint64(dst[3*stride:], d)
}
