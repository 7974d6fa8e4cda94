package hdf5

import (
	"container/list"
	"sync"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
)

// idleChunkBytes bounds the cached chunks that nothing is using.
const idleChunkBytes = 32 << 20

// chunkCache keeps the decoded chunks of a file that were read only in part.
//
// Each dataset holds on to the chunks of its latest read, up to
// limits.LoadedBytes for the file, so that neither going through several
// arrays row by row nor through a table column by column decodes a chunk twice.
// Other chunks are idle, and the least recently used of those go first. A chunk
// goes at once when as many bytes have been read from it as it has: streaming
// thus needs only the chunks in use, and their buffers are soon used again.
type chunkCache struct {
	mu                   sync.Mutex
	chunks               map[cachedChunkKey]*cachedChunk
	idle                 list.List // of *cachedChunk, oldest first
	idleBytes, heldBytes int
}

type cachedChunkKey struct {
	data   *chunkedData
	number int
}

type cachedChunk struct {
	key    cachedChunkKey
	once   sync.Once // sets buffer and err
	buffer scratch.Buffer[byte]
	err    error

	users  int           // reads in progress, and holds
	unread int           // bytes
	idle   *list.Element // unless it has users
}

// chunkVisit is the use of the cache by one read.
type chunkVisit struct {
	cache        *chunkCache
	data         *chunkedData
	began        bool
	held, former []*cachedChunk // by this read, and by the one before it
}

// acquire returns a decoded chunk, of which size bytes are inside the array.
// It must be released even after an error.
func (v *chunkVisit) acquire(chunk indexedChunk, size int, window *chunkWindow) (*cachedChunk, error) {
	c, key := v.cache, cachedChunkKey{v.data, chunk.number}
	c.mu.Lock()
	e := c.chunks[key]
	if e == nil {
		if c.chunks == nil {
			c.chunks = map[cachedChunkKey]*cachedChunk{}
		}
		e = &cachedChunk{key: key, unread: size}
		c.chunks[key] = e
	}
	c.wake(e)
	e.users++
	if !v.began {
		// What the dataset holds is about to be replaced, so it leaves room.
		v.began = true
		c.heldBytes -= len(v.data.held) * v.data.cachedBytes()
		v.former, v.data.held = v.data.held, nil
	}
	c.mu.Unlock()
	e.once.Do(func() {
		e.buffer = scratch.Get[byte](v.data.chunkBytes)
		e.err = v.data.decode(e.buffer.Values, chunk, window)
	})
	return e, e.err
}

// release ends the use of a chunk from which n bytes were read.
func (v *chunkVisit) release(e *cachedChunk, n int) {
	c := v.cache
	c.mu.Lock()
	defer c.mu.Unlock()
	e.unread -= n
	if e.err != nil {
		e.unread = 0
	}
	if size := v.data.cachedBytes(); e.unread > 0 && c.heldBytes+size <= limits.LoadedBytes {
		v.held, c.heldBytes = append(v.held, e), c.heldBytes+size
	} else {
		c.leave(e)
	}
}

// end makes the dataset hold the chunks of this read in place of any others.
func (v *chunkVisit) end() {
	if !v.began {
		return
	}
	c := v.cache
	c.mu.Lock()
	defer c.mu.Unlock()
	c.heldBytes -= len(v.data.held) * v.data.cachedBytes() // of a read that ended meanwhile
	for _, e := range append(v.former, v.data.held...) {
		c.leave(e)
	}
	v.data.held = v.held
}

// Close hands the memory of the cached chunks on to the next file. Values can still be read afterwards.
func (r *Reader) Close() error {
	c := &r.chunks
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range c.chunks {
		held := e.key.data.held
		e.key.data.held = nil
		c.heldBytes -= len(held) * e.key.data.cachedBytes()
		for _, h := range held {
			c.leave(h)
		}
	}
	for c.idle.Len() > 0 {
		c.drop(c.idle.Front().Value.(*cachedChunk))
	}
	return nil
}

// cachedBytes returns the cost of caching a chunk, with the bookkeeping.
func (d *chunkedData) cachedBytes() int { return d.chunkBytes + 256 }

// leave takes a user from a chunk.
func (c *chunkCache) leave(e *cachedChunk) {
	e.users--
	if e.users > 0 {
		return
	}
	if e.unread <= 0 {
		c.drop(e)
		return
	}
	e.idle = c.idle.PushBack(e)
	c.idleBytes += e.key.data.cachedBytes()
	for c.idleBytes > idleChunkBytes && c.idle.Len() > 1 {
		c.drop(c.idle.Front().Value.(*cachedChunk))
	}
}

func (c *chunkCache) wake(e *cachedChunk) {
	if e.idle != nil {
		c.idle.Remove(e.idle)
		c.idleBytes -= e.key.data.cachedBytes()
		e.idle = nil
	}
}

func (c *chunkCache) drop(e *cachedChunk) {
	c.wake(e)
	delete(c.chunks, e.key)
	e.buffer.Release()
}
