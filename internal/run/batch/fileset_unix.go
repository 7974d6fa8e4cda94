//go:build unix

package batch

import (
	"io/fs"
	"syscall"
)

// diskSet holds files by identity, whatever their names.
type diskSet map[[2]uint64]bool

func identity(info fs.FileInfo) [2]uint64 {
	stat := info.Sys().(*syscall.Stat_t)
	return [2]uint64{uint64(stat.Dev), stat.Ino} //nolint:unconvert // Dev is narrower on macOS.
}

func (s diskSet) has(info fs.FileInfo) bool { return s[identity(info)] }

// add reports whether the file is new to the set.
func (s diskSet) add(info fs.FileInfo) bool {
	isNew := !s.has(info)
	s[identity(info)] = true
	return isNew
}
