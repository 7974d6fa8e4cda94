package hdf5

import (
	"encoding/binary"
	"fmt"

	"github.com/octsconv/octsconv/internal/base/damage"
)

// An element of variable length is a count, then the address of a collection of
// the global heap and the number of an object in it.

// VarLenCount returns the number of items in an element of variable length.
func VarLenCount(element []byte) int { return int(binary.LittleEndian.Uint32(element)) }

// VarLen returns the items, of itemSize bytes each, of an element of variable
// length. The caller must not change them.
func (r *Reader) VarLen(element []byte, itemSize int) ([]byte, error) {
	c := r.cursor("global heap", 0, element)
	n := c.uint(4) * uint64(itemSize)
	c.at = c.address()
	number := uint32(c.uint(4))
	if c.err != nil || n == 0 {
		return nil, c.err
	}
	objects, err := r.collection(c.at)
	if err != nil {
		return nil, err
	}
	if uint64(len(objects[number])) < n {
		return nil, c.errorf("lacks %d bytes of object %d", n, number)
	}
	return objects[number][:n], nil
}

// Reference returns the [Node.Address] that an object reference holds.
func (r *Reader) Reference(element []byte) uint64 { return r.cursor("reference", 0, element).address() }

func (r *Reader) collection(at uint64) (map[uint32][]byte, error) {
	const align, freeSpace = 8, 0
	r.collectionsMu.Lock()
	defer r.collectionsMu.Unlock()
	if objects, ok := r.collections[at]; ok {
		return objects, nil
	}
	prefix := padTo(8+r.lengthSize, align) // of the collection, and of each object
	c := r.load("global heap", at, uint64(prefix))
	c.expect(sigGlobalHeap)
	c.skip(4)
	if size := c.length(); c.err == nil {
		c = r.load(c.what, at, size)
	}
	objects := map[uint32][]byte{}
	for c.skip(prefix); len(c.rest) >= prefix; {
		head := c.part(c.what, prefix)
		number := uint32(head.u16())
		if number == freeSpace {
			break
		}
		head.skip(6)
		size := int(head.length())
		objects[number] = c.take(size)
		c.skip(min(padTo(size, align)-size, len(c.rest)))
	}
	if c.err != nil {
		return nil, c.err
	}
	r.collections[at] = objects
	return objects, nil
}

// CheckVarLen refuses an element that counts more items than the file has bytes.
func (r *Reader) CheckVarLen(element []byte) error {
	if n := VarLenCount(element); uint64(n) > r.end {
		return damage.Corrupt(fmt.Sprintf("a string of %d bytes is longer than the file", n))
	}
	return nil
}
