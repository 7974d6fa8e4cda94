package binning

import "slices"

// binIndex maps bin numbers to values that start at 0. It is a radix tree of
// three levels whose nodes are made on demand: a lookup is three loads, the
// bins come out in order without sorting, and memory follows the filled bins.
type binIndex struct {
	// nodes holds a blank node, the root and then the others, each known by its
	// offset. An absent child is at 0, so a lookup passes through the blank one.
	nodes    []uint32
	rootSize int
}

const (
	leafSize   = 32  // bins in a leaf
	branchSize = 512 // leaves in a branch
	branchBins = branchSize * leafSize
	root       = branchSize // its offset
)

// reset empties the index and fits it to bins up to last.
func (x *binIndex) reset(last int) {
	x.nodes, x.rootSize = x.nodes[:0], last/branchBins+1
	x.newNode(root + x.rootSize)
}

func (x *binIndex) newNode(size int) uint32 {
	offset := len(x.nodes)
	x.nodes = extend(x.nodes, size)
	return uint32(offset)
}

// getEach sets dst to the values of the bins, and lists in zeros where those are 0.
//
//go:noinline
func (x *binIndex) getEach(dst, zeros, bins []uint32) []uint32 {
	nodes, n := x.nodes, 0
	dst = dst[:len(bins)]
	for i, bin := range bins {
		branch := nodes[root+bin/branchBins]
		leaf := nodes[branch+bin/leafSize%branchSize]
		value := nodes[leaf+bin%leafSize]
		dst[i], zeros[n] = value, uint32(i)
		n += oneIf(value == 0)
	}
	return zeros[:n]
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// slot returns the place of a bin's value, which holds until the next call.
func (x *binIndex) slot(bin uint32) *uint32 {
	branch := x.child(root+bin/branchBins, branchSize)
	leaf := x.child(branch+bin/leafSize%branchSize, leafSize)
	return &x.nodes[leaf+bin%leafSize]
}

// child returns the node that nodes[at] points to, made if need be.
func (x *binIndex) child(at uint32, size int) uint32 {
	if x.nodes[at] == 0 {
		offset := x.newNode(size)
		x.nodes[at] = offset
	}
	return x.nodes[at]
}

// list fills bins, ascending, and values with those whose value is at least
// least, which is not 0. Both need room for one more.
func (x *binIndex) list(bins, values []uint32, least uint32) {
	n := 0
	for i, branch := range x.nodes[root:][:x.rootSize] {
		if branch == 0 {
			continue
		}
		for j, leaf := range x.nodes[branch:][:branchSize] {
			if leaf == 0 {
				continue
			}
			for k, value := range x.nodes[leaf:][:leafSize] {
				bins[n], values[n] = uint32(i*branchBins+j*leafSize+k), value
				n += oneIf(value >= least)
			}
		}
	}
}

// extend appends n zeros. It doubles the memory where append would add a
// quarter, and so leave four times the final size as garbage.
func extend[T any](s []T, n int) []T {
	if cap(s)-len(s) < n {
		s = slices.Grow(s, len(s)+n)
	}
	return append(s, make([]T, n)...)
}
