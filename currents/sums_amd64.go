//go:build !purego

package currents

import "golang.org/x/sys/cpu"

// addPairs is [addPairsPortable]. With AVX2, BenchmarkTrack takes a third less time.
func addPairs(table []sums, from, to []pixel) {
	if !cpu.X86.HasAVX2 || len(table) == 0 {
		addPairsPortable(table, from, to)
		return
	}
	addPairsAVX2(table, &from[:len(table)][0], &to[:len(table)][0])
}

//go:noescape
func addPairsAVX2(table []sums, from, to *pixel)
