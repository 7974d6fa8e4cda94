package batch

import (
	"runtime"
	"runtime/debug"
)

// spaceOutCollections makes the garbage collector run less often, until the result
// is called. Each header leaves a third of a megabyte of garbage and little else is
// live, so it would run every few files. A block that is never touched raises its
// threshold, which takes a third off the time of BenchmarkCatalog.
func spaceOutCollections(files int) (done func()) {
	const manyFiles, ballastBytes, roomyLimit = 256, 96 << 20, 1 << 30
	if files < manyFiles || debug.SetMemoryLimit(-1) < roomyLimit {
		return func() {}
	}
	ballast := make([]byte, ballastBytes)
	return func() { runtime.KeepAlive(ballast) }
}
