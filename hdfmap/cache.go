package hdfmap

import (
	"container/list"
	"sync"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

const (
	// pageSize is the unit in which compressed elements are decoded and kept.
	pageSize = 256 << 10
	// cacheSize bounds the decoded pages of one file.
	cacheSize = 32 << 20
)

// pageCache keeps the pages that were used last, so that neither small slabs nor
// workers that read slightly out of order make a stream start again.
type pageCache struct {
	mu     sync.Mutex
	index  map[pageKey]*list.Element
	recent list.List // of *page, the last used first
	bytes  int
}

type pageKey struct {
	owner  *compressed
	number int64
}

type page struct {
	key  pageKey
	data scratch.Buffer[byte]
}

// cost allows for the bookkeeping of very small pages.
func (p *page) cost() int { return len(p.data.Values) + 256 }

// copyTo copies from an offset within a page, and returns 0 if it is not there.
func (c *pageCache) copyTo(p []byte, key pageKey, offset int64) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.index[key]
	if e == nil {
		return 0
	}
	c.recent.MoveToFront(e)
	return copy(p, e.Value.(*page).data.Values[offset:])
}

// add takes over a page.
func (c *pageCache) add(p *page) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.index[p.key] != nil {
		p.data.Release()
		return
	}
	if c.index == nil {
		c.index = map[pageKey]*list.Element{}
	}
	c.index[p.key] = c.recent.PushFront(p)
	for c.bytes += p.cost(); c.bytes > cacheSize; {
		oldest := c.recent.Remove(c.recent.Back()).(*page)
		delete(c.index, oldest.key)
		c.bytes -= oldest.cost()
		oldest.data.Release()
	}
}
