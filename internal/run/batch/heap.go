package batch

import (
	"runtime/debug"

	"github.com/octsconv/octsconv/internal/base/memory"
)

// spaceOutCollections makes the garbage collector run less often, until the result
// is called. Each header leaves a third of a megabyte of garbage and little else is
// live, so it would run every few files. Ballast takes a third off the time of BenchmarkCatalog.
func spaceOutCollections(files int) (done func()) {
	const manyFiles = 256
	if files < manyFiles || debug.SetMemoryLimit(-1) < memory.Roomy {
		return func() {}
	}
	return memory.Ballast()
}
