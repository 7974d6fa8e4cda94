package job

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/octsconv/octsconv/internal/base/memory"
)

// DefaultMemory returns the bytes that a job keeps within unless it is told: three
// quarters of what the system, and any control group of the process, leave it.
func DefaultMemory() int64 { return memory.Default() }

// TuneProcess sets up the garbage collector of the whole process as the command does for binning and
// mapping, so that garbage too stays within the runner's Memory. Calling the result undoes that.
func (r Runner) TuneProcess() (undo func()) {
	const programSize, leastHeap = 24 << 20, 32 << 20 // the program is in memory, and not on the heap
	const roomy = 1 << 30                             // under a tighter limit, memory must go back in small pages
	bytes := cmp.Or(r.Memory, DefaultMemory())
	limit := debug.SetMemoryLimit(-1)
	undoPace := func() {}
	if bytes >= roomy && limit >= roomy && os.Getenv("GOGC") == "" {
		undoPace = collectOften()
	}
	if bytes >= roomy {
		preferHugePages()
	}
	// The collector's limit is soft, so it is set a tenth lower.
	debug.SetMemoryLimit(min(limit, max(bytes/10*9-programSize, leastHeap)))
	return func() {
		debug.SetMemoryLimit(limit)
		undoPace()
	}
}

// collectOften has garbage collected whenever the heap has grown by a fifth, which saves a third of
// the memory of a mission. That costs little, as the heap is mostly numbers. A block that is never
// touched spaces out the collections while the heap is small.
func collectOften() (undo func()) {
	ballast := make([]byte, 96<<20)
	percent := debug.SetGCPercent(20)
	return func() {
		debug.SetGCPercent(percent)
		runtime.KeepAlive(ballast)
	}
}
