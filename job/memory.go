package job

import "github.com/octsconv/octsconv/internal/base/memory"

// DefaultMemory returns the bytes that a job keeps within unless it is told: three
// quarters of what the system, and any control group of the process, leave it.
func DefaultMemory() int64 { return memory.Available() / 4 * 3 }
