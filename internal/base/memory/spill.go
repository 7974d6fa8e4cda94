package memory

import (
	"fmt"
	"os"
	"sync"
)

// Spill is a temporary file, made when it is first written, that holds blocks of
// bytes. Different blocks may be used at once. The zero Spill is empty.
type Spill struct {
	mu   sync.Mutex
	file *os.File
	end  int64
}

// Block is a place in a Spill. The zero Block has no room yet.
type Block struct{ offset, room int64 }

// Write replaces what a block holds by the pieces, end to end. A block that has
// become too small moves, and gets room to grow by half.
func (s *Spill) Write(b *Block, pieces ...[]byte) error {
	var size int64
	for _, piece := range pieces {
		size += int64(len(piece))
	}
	err := s.makeRoom(b, size)
	offset := b.offset
	for i := 0; i < len(pieces) && err == nil; i++ {
		_, err = s.file.WriteAt(pieces[i], offset)
		offset += int64(len(pieces[i]))
	}
	if err != nil {
		return fmt.Errorf("keeping in a temporary file what does not fit option Memory (TMPDIR says where): %w", err)
	}
	return nil
}

func (s *Spill) makeRoom(b *Block, size int64) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		s.file, err = os.CreateTemp("", "octsconv-*")
		if err != nil {
			return err
		}
		// Where an open file can lose its name, not even a killed process leaves it behind.
		_ = os.Remove(s.file.Name())
	}
	if size > b.room {
		if b.room > 0 {
			size += size / 2
		}
		*b = Block{offset: s.end, room: size}
		s.end += size
	}
	return nil
}

// Read fills the pieces in turn with what a block holds from that offset on.
func (s *Spill) Read(b Block, offset int64, pieces ...[]byte) error {
	for _, piece := range pieces {
		if _, err := s.file.ReadAt(piece, b.offset+offset); err != nil {
			return fmt.Errorf("reading back a temporary file: %w", err)
		}
		offset += int64(len(piece))
	}
	return nil
}

// Close removes the file. No block can be used afterwards.
func (s *Spill) Close() {
	if s != nil && s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
