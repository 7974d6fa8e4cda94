package resample

import (
	"slices"
	"sync"
)

// cacheBytes is the memory past which a map forgets the layers that it used longest ago.
const cacheBytes = 64 << 20

// slot is a layer's place in a cache.
type slot struct {
	load func() (layer, error)

	loading sync.Mutex // makes readers share one load
	layer   layer      // guarded by the cache's mutex
}

// cache keeps the layers of a map that were read last. It always keeps two,
// since a writer's workers begin one parameter before they have finished another.
type cache struct {
	mu     sync.Mutex
	recent []*slot // the latest is last
}

func (c *cache) get(s *slot) (layer, error) {
	s.loading.Lock()
	defer s.loading.Unlock()
	c.mu.Lock()
	l := s.layer
	c.mu.Unlock()
	if l == nil {
		var err error
		if l, err = s.load(); err != nil {
			return nil, err
		}
	}
	c.keep(s, l)
	return l, nil
}

func (c *cache) keep(s *slot, l layer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s.layer = l
	c.recent = append(slices.DeleteFunc(c.recent, func(other *slot) bool { return other == s }), s)
	held := 0
	for _, kept := range c.recent {
		held += kept.layer.bytes()
	}
	for len(c.recent) > 2 && held > cacheBytes {
		held -= c.recent[0].layer.bytes()
		c.recent[0].layer, c.recent = nil, c.recent[1:]
	}
}
