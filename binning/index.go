package binning

import (
	"iter"
	"slices"
)

// binIndex maps bin numbers to values that start at 0. It is a radix tree of
// three levels whose nodes are made on demand: a lookup is three loads, the
// bins come out in order without sorting, and memory follows the filled bins.
type binIndex struct {
	// nodes holds the root and then the other nodes, each known by its offset.
	// No child is at offset 0, so 0 marks one that is absent.
	nodes    []uint32
	rootSize int
}

const (
	leafSize   = 32  // bins in a leaf
	branchSize = 512 // leaves in a branch
	branchBins = branchSize * leafSize
)

// reset empties the index and fits it to bins up to last.
func (x *binIndex) reset(last int) {
	x.nodes, x.rootSize = x.nodes[:0], last/branchBins+1
	x.newNode(x.rootSize)
}

func (x *binIndex) newNode(size int) uint32 {
	offset := len(x.nodes)
	x.nodes = extend(x.nodes, size)
	return uint32(offset)
}

func (x *binIndex) get(bin uint32) uint32 {
	branch := x.nodes[bin/branchBins]
	if branch == 0 {
		return 0
	}
	leaf := x.nodes[branch+bin/leafSize%branchSize]
	if leaf == 0 {
		return 0
	}
	return x.nodes[leaf+bin%leafSize]
}

func (x *binIndex) set(bin, value uint32) {
	branch := x.child(bin/branchBins, branchSize)
	leaf := x.child(branch+bin/leafSize%branchSize, leafSize)
	x.nodes[leaf+bin%leafSize] = value
}

// child returns the node that nodes[at] points to, made if need be.
func (x *binIndex) child(at uint32, size int) uint32 {
	if x.nodes[at] == 0 {
		offset := x.newNode(size)
		x.nodes[at] = offset
	}
	return x.nodes[at]
}

// all yields each bin that has a value other than 0, ascending.
func (x *binIndex) all() iter.Seq2[uint32, uint32] {
	return func(yield func(bin, value uint32) bool) {
		for i, branch := range x.nodes[:x.rootSize] {
			if branch == 0 {
				continue
			}
			for j, leaf := range x.nodes[branch:][:branchSize] {
				if leaf == 0 {
					continue
				}
				for k, value := range x.nodes[leaf:][:leafSize] {
					if value != 0 && !yield(uint32(i*branchBins+j*leafSize+k), value) {
						return
					}
				}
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
