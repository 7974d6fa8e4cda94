package batch

import (
	"io/fs"
	"sync"

	"github.com/octsconv/octsconv/internal/container/filetree"
)

// fileSet holds the files of one tree by identity, whatever their names. It is safe for concurrent use.
type fileSet struct {
	mu     sync.RWMutex
	onDisk diskSet
	others map[filetree.ID]bool
}

func newFileSet() *fileSet { return &fileSet{onDisk: diskSet{}, others: map[filetree.ID]bool{}} }

func (s *fileSet) has(info fs.FileInfo) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if id, ok := info.Sys().(filetree.ID); ok {
		return s.others[id]
	}
	return s.onDisk.has(info)
}

// add reports whether the file is new to the set.
func (s *fileSet) add(info fs.FileInfo) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	id, ok := info.Sys().(filetree.ID)
	if !ok {
		return s.onDisk.add(info)
	}
	isNew := !s.others[id]
	s.others[id] = true
	return isNew
}
