package main

import (
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for the start of the heap to be backed by huge pages,
// which many systems give only on request. Binning fills hundreds of megabytes
// once, and faulting them in 4 KiB at a time can take a quarter of its time.
// The block is never touched, so it costs no memory, and once it is collected
// the heap grows into it.
var preferHugePages = sync.OnceFunc(func() {
	_ = unix.Madvise(make([]byte, 512<<20), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
})
