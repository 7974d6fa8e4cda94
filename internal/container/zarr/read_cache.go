package zarr

import "sync"

// cacheBytes holds a row of chunks of a few arrays of a series at 4 km, so
// that reading those row by row decodes no chunk twice.
const cacheBytes = 128 << 20

// cache keeps the latest decoded chunks and shard indexes of a store. The zero cache is ready.
type cache struct {
	mu      sync.Mutex
	entries map[cacheKey]func() ([]byte, error)
	loaded  []cacheUse // oldest first
	bytes   int
}

type cacheKey struct {
	file  string
	chunk int // -1 for the index
}

type cacheUse struct {
	key   cacheKey
	bytes int
}

// get returns what load returns for a key. Goroutines that want it at once share one call.
func (c *cache) get(key cacheKey, load func() ([]byte, error)) ([]byte, error) {
	c.mu.Lock()
	entry := c.entries[key]
	if entry == nil {
		entry = sync.OnceValues(func() ([]byte, error) {
			data, err := load()
			c.account(key, len(data))
			return data, err
		})
		if c.entries == nil {
			c.entries = map[cacheKey]func() ([]byte, error){}
		}
		c.entries[key] = entry
	}
	c.mu.Unlock()
	return entry()
}

// account counts an entry that has been loaded, and drops the oldest others to make room for it.
func (c *cache) account(key cacheKey, size int) {
	const overhead = 256
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bytes += size + overhead
	for c.bytes > cacheBytes && len(c.loaded) > 0 {
		delete(c.entries, c.loaded[0].key)
		c.bytes -= c.loaded[0].bytes
		c.loaded = c.loaded[1:]
	}
	c.loaded = append(c.loaded, cacheUse{key, size + overhead})
}
