package memory

import "runtime"

// Roomy is the least limit, in bytes, under which memory may be spent to save time.
const Roomy = 1 << 30

// Ballast holds a block that is never touched until the result is called. That raises
// the garbage collector's threshold, and so spaces out collections while the heap is small.
func Ballast() (release func()) {
	block := make([]byte, 96<<20)
	return func() { runtime.KeepAlive(block) }
}
