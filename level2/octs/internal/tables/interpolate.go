package tables

import "sort"

// Weights fills dst with the weights of the polynomial through the len(dst) nodes
// that are nearest to x, and returns the index of the first. The nodes must ascend.
func Weights(dst, nodes []float64, x float64) (first int) {
	first = sort.SearchFloat64s(nodes, x) - (len(dst)+1)/2
	first = min(max(first, 0), len(nodes)-len(dst))
	near := nodes[first:][:len(dst)]
	for i, node := range near {
		dst[i] = 1
		for j, other := range near {
			if j != i {
				dst[i] *= (x - other) / (node - other)
			}
		}
	}
	return first
}
