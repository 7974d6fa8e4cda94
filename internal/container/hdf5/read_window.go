package hdf5

import "github.com/octsconv/octsconv/internal/base/scratch"

// windowBytes is the most that is read at once for the sake of several chunks.
const windowBytes = 64 << 10

// chunkWindow fetches stored chunks for one read. NASA's are often of a
// kilobyte or two, so it takes neighbours in the same call to the system.
type chunkWindow struct {
	r        *Reader
	upcoming []indexedChunk // the rest of the index
	last     int            // the number of the last chunk that the read needs

	at     uint64
	buffer scratch.Buffer[byte]
}

// stored returns the bytes of a chunk that is inside the file. They last until
// the next call, and must not be changed.
func (w *chunkWindow) stored(chunk indexedChunk) ([]byte, error) {
	if !chunk.within(w.at, uint64(len(w.buffer.Values))) {
		size, room := chunk.size, min(windowBytes, w.r.end-chunk.address)
		for _, next := range w.upcoming {
			if next.number > w.last || next.address < chunk.address+size || !next.within(chunk.address, room) {
				break
			}
			size = next.address - chunk.address + next.size
		}
		w.release()
		w.at, w.buffer = chunk.address, scratch.Get[byte](int(size))
		if err := w.r.readAt(w.buffer.Values, w.at); err != nil {
			return nil, err
		}
	}
	return w.buffer.Values[chunk.address-w.at:][:chunk.size], nil
}

func (w *chunkWindow) release() {
	if w.buffer.Values != nil {
		w.buffer.Release()
	}
}

// within reports whether the chunk is among the n bytes at an address.
func (c indexedChunk) within(at, n uint64) bool {
	return c.address >= at && c.size <= n && c.address-at <= n-c.size
}
