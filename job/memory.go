package job

import (
	"cmp"
	"os"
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
	bytes := cmp.Or(r.Memory, DefaultMemory())
	limit := debug.SetMemoryLimit(-1)
	undoPace := func() {}
	if bytes >= memory.Roomy && limit >= memory.Roomy && os.Getenv("GOGC") == "" {
		undoPace = collectOften()
	}
	if bytes >= memory.Roomy { // under a tighter limit, memory must go back in small pages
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
// the memory of a mission. That costs little, as the heap is mostly numbers.
func collectOften() (undo func()) {
	release := memory.Ballast()
	percent := debug.SetGCPercent(20)
	return func() {
		debug.SetGCPercent(percent)
		release()
	}
}
