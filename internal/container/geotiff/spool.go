package geotiff

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"sync"
)

// spoolMemory is how many bytes of compressed tiles wait in memory. The rest wait on disk.
const spoolMemory = 32 << 20

// extent is a compressed tile in a spool.
type extent struct {
	size   int
	held   []byte // nil if it is on disk
	offset int64
}

// spool keeps compressed tiles until their turn. Put is safe for concurrent use.
type spool struct {
	dir string

	mu       sync.Mutex
	room     int // left in memory
	file     *os.File
	end      int64
	unlinked bool
}

func (s *spool) put(tile []byte) (extent, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(tile) <= s.room {
		s.room -= len(tile)
		return extent{size: len(tile), held: bytes.Clone(tile)}, nil
	}
	if s.file == nil {
		file, err := os.CreateTemp(s.dir, ".octsconv-tiles-*")
		if err != nil {
			return extent{}, fmt.Errorf("setting tiles aside: %w", err)
		}
		// Where an open file can be removed, not even a killed process leaves it behind.
		s.file, s.unlinked = file, os.Remove(file.Name()) == nil
	}
	e := extent{size: len(tile), offset: s.end}
	if _, err := s.file.WriteAt(tile, e.offset); err != nil {
		return extent{}, fmt.Errorf("setting tiles aside: %w", err)
	}
	s.end += int64(len(tile))
	return e, nil
}

// appendTo appends a tile to dst.
func (s *spool) appendTo(dst []byte, e extent) ([]byte, error) {
	if e.held != nil {
		return append(dst, e.held...), nil
	}
	dst = slices.Grow(dst, e.size)[:len(dst)+e.size]
	if _, err := s.file.ReadAt(dst[len(dst)-e.size:], e.offset); err != nil {
		return nil, fmt.Errorf("reading back a tile: %w", err)
	}
	return dst, nil
}

// discard frees the disk. Nothing depends on the file any more, so errors do not matter.
func (s *spool) discard() {
	if s.file == nil {
		return
	}
	_ = s.file.Close()
	if !s.unlinked {
		_ = os.Remove(s.file.Name())
	}
}
