package hdf5

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// ReadOptions tune a [Reader].
type ReadOptions struct {
	// IgnoreChecksums lets a fuzzer reach the parsers that checksums guard.
	IgnoreChecksums bool
}

// Reader reads an HDF5 file. One goroutine walks the tree of nodes; any number
// may then read the datasets' values.
type Reader struct {
	file                   io.ReaderAt
	options                ReadOptions
	base                   int64  // where address 0 lies in the file
	end                    uint64 // the first address past the data
	offsetSize, lengthSize int
	root, extension        uint64 // addresses of object headers

	// allowance is the metadata that may still be loaded. A sound file's blocks
	// do not overlap and each is loaded once, so this ends every walk through
	// blocks that lead to one another.
	allowance atomic.Int64
	objects   int // nodes, links, attributes and types so far
	textBytes int // of their names, which shared messages can repeat

	nodes       map[uint64]*Node
	headers     map[uint64]*parsedHeader
	sharedHeaps map[int]*heapReader // by message type

	collectionsMu sync.Mutex
	collections   map[uint64]map[uint32][]byte // of the global heap

	chunks chunkCache
}

// userBlockMin is the first place after byte 0 at which a superblock may lie.
const userBlockMin = 512

// Detect reports whether head, the start of a file, holds an HDF5 superblock.
func Detect(head []byte) bool {
	for at := 0; at+len(Signature) <= len(head); at = max(2*at, userBlockMin) {
		if string(head[at:][:len(Signature)]) == Signature {
			return true
		}
	}
	return false
}

// NewReader reads the superblock of a file of size bytes.
func NewReader(file io.ReaderAt, size int64, options ReadOptions) (*Reader, error) {
	r := &Reader{
		file:        file,
		options:     options,
		nodes:       map[uint64]*Node{},
		headers:     map[uint64]*parsedHeader{},
		collections: map[uint64]map[uint32][]byte{},
	}
	r.allowance.Store(4*size + 1<<20)
	const longestSuperblock = 100
	for ; r.base < size; r.base = max(2*r.base, userBlockMin) {
		block := make([]byte, min(longestSuperblock, size-r.base))
		if err := damage.ReadAt(file, block, r.base); err != nil {
			return nil, err
		}
		if n := min(len(block), len(Signature)); string(block[:n]) == Signature[:n] {
			if err := r.parseSuperblock(block, size); err != nil {
				return nil, err
			}
			return r, nil
		}
	}
	return nil, damage.Corrupt("it has no HDF5 signature")
}

func (r *Reader) parseSuperblock(block []byte, size int64) error {
	c := r.cursor("superblock", 0, block)
	c.skip(len(Signature))
	version := c.u8()
	if version > 3 {
		return damage.Unsupported(fmt.Sprintf("version %d of the HDF5 superblock", version))
	}
	if version < 2 {
		c.skip(4) // the versions of other structures
	}
	r.offsetSize, r.lengthSize = c.u8(), c.u8()
	if c.err != nil {
		return damage.Truncated(size, uint64(size)+1)
	}
	for _, n := range []int{r.offsetSize, r.lengthSize} {
		if n != 2 && n != 4 && n != 8 {
			return c.errorf("has fields of %d bytes", n)
		}
	}
	c.skip([...]int{9, 13, 1, 1}[version]) // B-tree ranks and flags
	base, extension, end := c.address(), c.address(), c.address()
	if version < 2 {
		c.address() // the driver's block
		c.length()  // the root's name
		r.root, r.extension = c.address(), undefinedAddress
	} else {
		r.root, r.extension = c.address(), extension
		c.skip(checksumLen)
	}
	if c.err != nil {
		return damage.Truncated(size, uint64(size)+1)
	}
	if version >= 2 && !r.checksumHolds(block[:len(block)-len(c.rest)]) {
		return c.errorf("fails its checksum")
	}
	if end < base {
		return c.errorf("puts the end of the file before its start")
	}
	// The recorded base is stale if a user block was added or removed later.
	r.end = end - base
	if r.end > uint64(size-r.base) {
		return damage.Truncated(size, r.end+uint64(r.base))
	}
	return nil
}

// Root returns the root group.
func (r *Reader) Root() (*Node, error) {
	n, err := r.node(r.root)
	if err == nil && !n.IsGroup {
		return nil, damage.Corrupt("its root is not a group")
	}
	return n, err
}

// contains reports whether n bytes from an address are inside the file.
func (r *Reader) contains(address, n uint64) bool { return address <= r.end && n <= r.end-address }

func (r *Reader) readAt(dst []byte, address uint64) error {
	return damage.ReadAt(r.file, dst, r.base+int64(address))
}

// spend accounts for n bytes of metadata.
func (r *Reader) spend(n int) error {
	if r.allowance.Add(-int64(n)) < 0 {
		return damage.Corrupt("its blocks of metadata overlap or lead round in a circle")
	}
	return nil
}

// count accounts for one more node, link, attribute or type.
func (r *Reader) count() error {
	// A netCDF variable is a node, a link, and hidden attributes with their types.
	r.objects++
	if r.objects > 12*limits.Objects {
		return &limits.Error{What: "the file's directory", Limit: limits.Objects, Unit: "objects"}
	}
	return nil
}
