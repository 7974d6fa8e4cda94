//go:build !purego

package shuffle

import "golang.org/x/sys/cpu"

// step is the elements that a kernel takes at a time.
const step = 32

// A kernel moves count elements, a positive multiple of step, of planes that have n.
type kernel func(elements, planes *byte, n, count int)

// The kernels by the size of their elements.
var (
	splitters = [...]kernel{2: split2, 4: split4, 8: split8}
	joiners   = [...]kernel{2: join2, 4: join4, 8: join8}
)

// splitVectors shuffles the first of n elements, and returns how many.
func splitVectors(planes, elements []byte, n, size int) int {
	return run(splitters[:], elements, planes, n, size)
}

// joinVectors is the inverse of splitVectors.
func joinVectors(elements, planes []byte, n, size int) int {
	return run(joiners[:], elements, planes, n, size)
}

func run(kernels []kernel, elements, planes []byte, n, size int) int {
	if !cpu.X86.HasAVX2 || n < step || size >= len(kernels) || kernels[size] == nil {
		return 0
	}
	count := n - n%step
	kernels[size](&elements[0], &planes[0], n, count)
	return count
}

func split2(elements, planes *byte, n, count int)
func split4(elements, planes *byte, n, count int)
func split8(elements, planes *byte, n, count int)
func join2(elements, planes *byte, n, count int)
func join4(elements, planes *byte, n, count int)
func join8(elements, planes *byte, n, count int)
