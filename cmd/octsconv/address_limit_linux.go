package main

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"syscall"
)

// heedAddressLimit makes the garbage collector work harder near a limit on the address
// space, as ulimit -v and some schedulers set. It would otherwise let the heap double, and crash.
func heedAddressLimit() {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt64 {
		return
	}
	status, _ := os.ReadFile("/proc/self/statm")
	var pages int64 // that the runtime has reserved already
	if _, err := fmt.Sscan(string(status), &pages); err != nil {
		return
	}
	// The rest is for threads, and for the gaps that freed memory leaves.
	heap := (int64(limit.Cur) - pages*int64(os.Getpagesize())) / 3 * 2
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), max(heap, leastMemory)))
}
