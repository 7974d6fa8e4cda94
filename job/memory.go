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
	percent := debug.SetGCPercent(-1)
	debug.SetGCPercent(percent)
	var ballast []byte
	if bytes >= roomy {
		// The heap is mostly numbers, so a collection costs little, and one after each growth by a
		// fifth saves a third of the memory. A block that is never touched spaces them out in a small heap.
		if os.Getenv("GOGC") == "" && limit >= roomy {
			ballast = make([]byte, 96<<20)
			debug.SetGCPercent(20)
		}
		preferHugePages()
	}
	// The collector's limit is soft, so it is set a tenth lower.
	debug.SetMemoryLimit(min(limit, max(bytes/10*9-programSize, leastHeap)))
	return func() {
		debug.SetMemoryLimit(limit)
		debug.SetGCPercent(percent)
		runtime.KeepAlive(ballast)
	}
}
