//go:build unix

package batch

import (
	"io/fs"
	"syscall"
)

// fileSet holds files by identity, whatever their names.
type fileSet map[[2]uint64]bool

func identity(info fs.FileInfo) [2]uint64 {
	stat := info.Sys().(*syscall.Stat_t)
	return [2]uint64{uint64(stat.Dev), stat.Ino} //nolint:unconvert // Dev is narrower on macOS.
}

func (s fileSet) has(info fs.FileInfo) bool { return s[identity(info)] }

// add reports whether the file is new to the set.
func (s fileSet) add(info fs.FileInfo) bool {
	isNew := !s.has(info)
	s[identity(info)] = true
	return isNew
}
