package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneHeap suits the collector to binning, until the result is called.
func tuneHeap() (restore func()) {
	defer preferHugePages() // last, or the ballast would be cut from its block, and cleared
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	// The heap is large arrays without pointers, which cost little to collect
	// often. The ballast, which is never touched, spares a small heap that.
	ballast, previous := make([]byte, 32<<20), debug.SetGCPercent(30)
	return func() {
		debug.SetGCPercent(previous)
		runtime.KeepAlive(ballast)
	}
}
