// Package huffman finds the lengths of a prefix code, for the encoders of deflate and Zstandard.
package huffman

import "slices"

// The bounds of an alphabet and of a code's length, which are deflate's.
const (
	MaxSymbols = 286
	MaxLength  = 15
)

// Lengths fills lengths with those of a complete Huffman code, no longer than limit, of the
// symbols that have a count. There must be two of them at least. The others get 0.
func Lengths(lengths []uint8, counts []uint32, limit int) {
	const symbolBits = 9
	var memory [MaxSymbols]uint64
	leaves := memory[:0] // count and symbol, the rarest first
	// Those seen once, which are most in a sample, are in order already.
	for symbol, count := range counts {
		if count == 1 {
			leaves = append(leaves, 1<<symbolBits|uint64(symbol))
		}
	}
	once := len(leaves)
	for symbol, count := range counts {
		if count > 1 {
			leaves = append(leaves, uint64(count)<<symbolBits|uint64(symbol))
		}
	}
	slices.Sort(leaves[once:])
	var weights [MaxSymbols]uint32
	for i, leaf := range leaves {
		weights[i] = uint32(leaf >> symbolBits)
	}
	ofLength := countLengths(weights[:len(leaves)], limit)

	clear(lengths)
	for n := limit; n > 0; n-- {
		for _, leaf := range leaves[:ofLength[n]] {
			lengths[leaf&(1<<symbolBits-1)] = uint8(n)
		}
		leaves = leaves[ofLength[n]:]
	}
}

// countLengths returns how many codes of each length, up to limit, a complete
// prefix code for the ascending weights has.
func countLengths(weights []uint32, limit int) (ofLength [MaxLength + 1]int) {
	// Huffman's merging needs no heap: the merged nodes arise in ascending order too.
	n := len(weights)
	var merged [MaxSymbols]uint32
	var leafParent, nodeParent, depth [MaxSymbols]uint16
	leaf, node := 0, 0
	for parent := range n - 1 {
		for range 2 {
			if leaf < n && (node == parent || weights[leaf] <= merged[node]) {
				merged[parent] += weights[leaf]
				leafParent[leaf] = uint16(parent)
				leaf++
			} else {
				merged[parent] += merged[node]
				nodeParent[node] = uint16(parent)
				node++
			}
		}
	}
	for i := n - 3; i >= 0; i-- {
		depth[i] = depth[nodeParent[i]] + 1
	}

	// Cutting codes down to the limit overdraws the code space, counted here in
	// longest codes. Each step repays one, by pairing a longest code with a shorter.
	overdrawn := -(1 << limit)
	for _, parent := range leafParent[:n] {
		length := min(int(depth[parent])+1, limit)
		ofLength[length]++
		overdrawn += 1 << (limit - length)
	}
	for range overdrawn {
		shorter := limit - 1
		for ofLength[shorter] == 0 {
			shorter--
		}
		ofLength[shorter]--
		ofLength[shorter+1] += 2
		ofLength[limit]--
	}
	return ofLength
}
