package binning

import (
	"math"
	"math/bits"
	"slices"
)

// window is a set of nearby bin numbers, small enough to stay in the cache.
type window struct {
	first  uint32
	filled [windowWords]uint64 // a bit for each bin
	before [windowWords]uint32 // how many bins of the union precede each word
}

const windowWords = 256

// unite appends every bin number of the tables to union, ascending and once
// each. places[k][i], cut from buffer, is the index there of tables[k].Bins[i].
//
// Marking bins in a bitmap and counting bits takes the same time for each bin
// however many tables there are, and has no branch that depends on the data.
func unite(tables []*Table, buffer, union []uint32) (bins []uint32, places [][]uint32) {
	places = make([][]uint32, len(tables))
	for k, t := range tables {
		places[k], buffer = buffer[:0], buffer[t.Len():]
	}
	var w window
	inside := make([][]uint32, len(tables))
	for {
		w.first = math.MaxUint32
		for k, t := range tables {
			inside[k] = t.Bins[len(places[k]):]
			if len(inside[k]) > 0 {
				w.first = min(w.first, inside[k][0])
			}
		}
		if w.first == math.MaxUint32 {
			return union, places
		}
		clear(w.filled[:])
		for k, rest := range inside {
			n, _ := slices.BinarySearch(rest[:min(len(rest), 64*windowWords)], w.first+64*windowWords)
			inside[k] = rest[:n]
			w.mark(inside[k])
		}
		union = w.appendBins(union)
		for k, bins := range inside {
			done := len(places[k])
			places[k] = places[k][:done+len(bins)]
			w.locate(places[k][done:], bins)
		}
	}
}

func (w *window) mark(bins []uint32) {
	for _, bin := range bins {
		i := bin - w.first
		w.filled[i/64%windowWords] |= 1 << (i % 64)
	}
}

func (w *window) appendBins(union []uint32) []uint32 {
	for i, word := range &w.filled {
		w.before[i] = uint32(len(union))
		for ; word != 0; word &= word - 1 {
			union = append(union, w.first+uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return union
}

func (w *window) locate(places, bins []uint32) {
	for k, bin := range bins {
		i := bin - w.first
		word := i / 64 % windowWords
		places[k] = w.before[word] + uint32(bits.OnesCount64(w.filled[word]&(1<<(i%64)-1)))
	}
}
