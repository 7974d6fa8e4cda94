package hdfmap

import "github.com/octsconv/octsconv/dataset"

type pageCache struct{}

const pageSize = 256 << 10

func (s *store) openCompressed(c *cursor) (content, int64) {
	c.uint16()
	return unreadable{&UnsupportedError{c.offset, "compression"}}, int64(c.count())
}

func (s *store) openChunked(c *cursor) (content, int64) {
	return unreadable{&UnsupportedError{c.offset, "chunking"}}, 1 << 31
}
func (b *builder) addOldDatasets() error { return nil }
func (b *builder) addRasters() error     { return nil }
func (b *builder) addAnnotations() error { return nil }
func nameImageDims(*dataset.Variable)    {}
