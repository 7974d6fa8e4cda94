//go:build !unix

package batch

import (
	"io/fs"
	"os"
	"slices"
)

// diskSet holds files by identity, whatever their names. Size and time narrow the search.
type diskSet map[[2]int64][]fs.FileInfo

func likeness(info fs.FileInfo) [2]int64 { return [2]int64{info.Size(), info.ModTime().UnixNano()} }

func (s diskSet) has(info fs.FileInfo) bool {
	return slices.ContainsFunc(s[likeness(info)], func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

// add reports whether the file is new to the set.
func (s diskSet) add(info fs.FileInfo) bool {
	if s.has(info) {
		return false
	}
	s[likeness(info)] = append(s[likeness(info)], info)
	return true
}
