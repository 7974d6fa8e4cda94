package hdf5

import "math/bits"

// arrayIndex reads a fixed or an extensible array: the indexes that list the
// chunks of a dataset with no unlimited axis, and with one.
type arrayIndex struct {
	*indexLoader
	entrySize uint64
	pageLen   uint64 // a data block with more entries is split into pages
}

// block reads a block that has n bytes after its version, its client and the
// address of its header.
func (a arrayIndex) block(signature string, at, n uint64) *cursor {
	c := a.r.loadChecked("chunk index block", signature, at, uint64(2+a.r.offsetSize)+n)
	c.version(0, 0)
	c.skip(1 + a.r.offsetSize)
	return c
}

// blockEnd returns the address after a block that was read with at and n.
func (a arrayIndex) blockEnd(at, n uint64) uint64 {
	return at + uint64(4+2+a.r.offsetSize+checksumLen) + n
}

// entries decodes n entries, of which the first has that number.
func (a arrayIndex) entries(c *cursor, first, n uint64) error {
	for i := uint64(0); i < n && c.err == nil; i++ {
		a.addNth(first+i, a.entry(c, int(a.entrySize)))
	}
	return c.err
}

// pages reads n entries from the pages at an address. Bits of written, from
// firstBit on, tell which pages were ever written.
func (a arrayIndex) pages(at, first, n uint64, written []byte, firstBit uint64) error {
	for page := uint64(0); page*a.pageLen < n; page++ {
		count := min(a.pageLen, n-page*a.pageLen)
		if bit := firstBit + page; written[bit/8]&(0x80>>(bit%8)) != 0 {
			c := a.r.loadChecked("chunk index page", "", at, count*a.entrySize)
			if err := a.entries(c, first+page*a.pageLen, count); err != nil {
				return err
			}
		}
		at += count*a.entrySize + checksumLen
	}
	return nil
}

// maxIndexBits bounds the log2 of any count in an index, so that none overflows.
const maxIndexBits = 48

func (l *indexLoader) loadFixedArray(at uint64) error {
	c := l.r.loadChecked("chunk index", sigFixedArrayHeader, at, uint64(4+l.r.lengthSize+l.r.offsetSize))
	c.version(0, 0)
	c.skip(1)
	entrySize, pageBits, n, data := c.uint(1), c.u8(), c.length(), c.address()
	if c.err != nil || pageBits > maxIndexBits || n>>maxIndexBits != 0 {
		return c.errorf("is impossibly large")
	}
	a := arrayIndex{l, entrySize, 1 << pageBits}
	switch {
	case data == undefinedAddress:
		return nil
	case n <= a.pageLen:
		return a.entries(a.block(sigFixedArrayData, data, n*entrySize), 0, n)
	}
	bitmapSize := ((n+a.pageLen-1)/a.pageLen + 7) / 8
	c = a.block(sigFixedArrayData, data, bitmapSize)
	if c.err != nil {
		return c.err
	}
	return a.pages(a.blockEnd(data, bitmapSize), 0, n, c.rest, 0)
}

// loadExtArray reads an extensible array. Its index block has the first few
// entries. The rest are in data blocks, in groups that double in turn the
// length of their blocks and the number of them. The index block points to the
// data blocks of the first groups, and to a super block for each later one.
func (l *indexLoader) loadExtArray(at uint64) error {
	c := l.r.loadChecked("chunk index", sigExtArrayHeader, at, uint64(8+6*l.r.lengthSize+l.r.offsetSize))
	c.version(0, 0)
	c.skip(1)
	entrySize := c.uint(1)
	lenBits := c.u8()
	inline := c.uint(1)
	minLen := c.uint(1)
	minBlocks := c.uint(1)
	pageBits := c.u8()
	c.skip(6 * l.r.lengthSize) // statistics
	root := c.address()
	groups, directGroups := 1+lenBits-floorLog2(minLen), 2*floorLog2(minBlocks)
	if c.err != nil || max(lenBits, pageBits) > maxIndexBits || bits.OnesCount64(minLen) != 1 ||
		bits.OnesCount64(minBlocks) != 1 ||
		groups < directGroups {
		return c.errorf("has impossible parameters")
	}
	if root == undefinedAddress {
		return nil
	}
	a := extArrayIndex{arrayIndex{l, entrySize, 1 << pageBits}, uint64(lenBits+7) / 8}
	pointers := 2*(minBlocks-1) + uint64(groups-directGroups)
	c = a.block(sigExtArrayIndex, root, inline*entrySize+pointers*uint64(l.r.offsetSize))
	c.fail(a.entries(c, 0, inline))
	for group, first := 0, inline; group < groups && c.err == nil; group++ {
		blocks, blockLen := uint64(1)<<(group/2), minLen<<((group+1)/2)
		if group < directGroups {
			c.fail(a.dataBlocks(c, first, blocks, blockLen, nil))
		} else if super := c.address(); super != undefinedAddress {
			c.fail(a.superBlock(super, first, blocks, blockLen))
		}
		first += blocks * blockLen
	}
	return c.err
}

type extArrayIndex struct {
	arrayIndex
	numberSize uint64 // of the field in which a block numbers its first entry
}

func (a extArrayIndex) superBlock(at, first, blocks, blockLen uint64) error {
	var bitmapSize uint64
	if blockLen > a.pageLen {
		bitmapSize = blocks * ((blockLen/a.pageLen + 7) / 8)
	}
	c := a.block(sigExtArraySuper, at, a.numberSize+bitmapSize+blocks*uint64(a.r.offsetSize))
	c.skip(int(a.numberSize))
	return a.dataBlocks(c, first, blocks, blockLen, c.take(int(bitmapSize)))
}

// dataBlocks reads the data blocks whose addresses come next in c.
func (a extArrayIndex) dataBlocks(c *cursor, first, blocks, blockLen uint64, written []byte) error {
	for i := uint64(0); i < blocks && c.err == nil; i, first = i+1, first+blockLen {
		switch at := c.address(); {
		case at == undefinedAddress:
		case blockLen <= a.pageLen:
			block := a.block(sigExtArrayData, at, a.numberSize+blockLen*a.entrySize)
			block.skip(int(a.numberSize))
			c.fail(a.entries(block, first, blockLen))
		case written == nil:
			c.failf("has pages and no record of them")
		default:
			c.fail(a.pages(a.blockEnd(at, a.numberSize), first, blockLen, written, i*(blockLen/a.pageLen)))
		}
	}
	return c.err
}
