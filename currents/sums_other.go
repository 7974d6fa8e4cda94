//go:build !amd64 || purego

package currents

func addPairs(table []sums, from, to []pixel) { addPairsPortable(table, from, to) }
