// Package memory finds how much memory a job may use, shares that out, and holds
// in temporary files what does not fit.
package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync/atomic"
)

// unknown stands for the memory of a system that does not tell.
const unknown = 4 << 30

// Available returns the bytes that the process can take without being killed or
// swapped: the least of the system's available memory and the limits of the
// process's control groups. Only Linux tells; elsewhere it is 4 GiB.
func Available() int64 { return available(os.DirFS("/")) }

func available(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	for line := range strings.Lines(contents(root, "proc/meminfo")) {
		if rest, ok := strings.CutPrefix(line, "MemAvailable:"); ok {
			if kib, ok := number(strings.TrimSuffix(strings.TrimSpace(rest), "kB")); ok {
				least = kib << 10
			}
		}
	}
	for line := range strings.Lines(contents(root, "proc/self/cgroup")) {
		entry := strings.SplitN(strings.TrimSpace(line), ":", 3) // hierarchy, controllers, path
		if len(entry) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if strings.Contains(entry[1], "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes" // version 1
		} else if entry[1] != "" {
			continue
		}
		// Slurm sets the limit on a group above that of the process.
		for group := path.Clean("/" + entry[2]); ; group = path.Dir(group) {
			if limit, ok := number(contents(root, path.Join(mount, group, file))); ok {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	if least == math.MaxInt64 {
		return unknown
	}
	return least
}

// contents returns nothing for a file that cannot be read.
func contents(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return string(text)
}

func number(text string) (int64, bool) {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	return n, err == nil && n > 0
}

// Budget is a number of bytes that several users share. It is safe for concurrent
// use. A nil Budget has no limit.
type Budget struct{ left atomic.Int64 }

// NewBudget returns a budget of that many bytes.
func NewBudget(bytes int64) *Budget {
	b := new(Budget)
	b.left.Store(bytes)
	return b
}

// Take reports whether there are that many bytes left, and if so takes them.
func (b *Budget) Take(bytes int64) bool {
	if b == nil || b.left.Add(-bytes) >= 0 {
		return true
	}
	b.left.Add(bytes)
	return false
}

// Return gives back bytes that were taken.
func (b *Budget) Return(bytes int64) {
	if b != nil {
		b.left.Add(bytes)
	}
}

// Default returns the bytes that a job keeps within unless it is told.
func Default() int64 { return Available() / 4 * 3 }
