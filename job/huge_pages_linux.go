package job

import (
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for the next 512 MiB of heap to be backed by huge pages,
// which many systems give only on request. In the benchmark, binning a day takes
// about twice as long without them, all of it in page faults.
//
// Go has no such setting, so the advice is given for a block that is then freed for
// the heap to grow into. A strings.Builder's block is never cleared, so it costs no memory.
var preferHugePages = sync.OnceFunc(func() {
	var block strings.Builder
	block.Grow(512 << 20)
	block.WriteByte(0)
	_ = unix.Madvise(unsafe.Slice(unsafe.StringData(block.String()), block.Cap()), unix.MADV_HUGEPAGE) // only advice
	block.Reset()
	runtime.GC()
})
