package deflate

import (
	"bytes"
	"encoding/binary"

	"github.com/klauspost/compress/flate"
)

// matcher hands blocks in which strings repeat to a general compressor.
type matcher struct {
	compressor *flate.Writer // made at need, as it is large
	compressed bytes.Buffer
}

const (
	window = 32 << 10 // how far back a match can reach
	// matchBits is about what a match takes.
	matchBits = 20
	// percent is the unit of the shares below.
	percent = 100
	// Matching is several times slower than coding runs. It must promise to
	// save this share of the runs' size, and this share of the block's.
	minShareOfRuns, minShareOfBlock = 16, 3
	// A block that would be stored is also read many times as slowly once it is matched.
	minShareOfStored = 45
)

// matchingPays reports whether matching strings would save enough of runBits,
// the size of the block as runs.
func matchingPays(block []byte, literals *literalSet, runBits int, wouldBeStored bool) bool {
	needed := max(minShareOfRuns, minShareOfBlock*8*len(block)/runBits)
	if wouldBeStored {
		needed = minShareOfStored
	}
	return len(block) >= minPlane && needed < percent && matchSaving(block, literals, runBits) >= needed
}

// matchSaving estimates the share of runBits that matching would save, from a
// few hundred literals. These are successive occurrences of one byte, so that
// where a string is tried, its earlier occurrences have been seen too.
func matchSaving(block []byte, literals *literalSet, runBits int) int {
	const (
		stretches, tries = 4, 96
		warmUp           = tries / 3 // tries that only gather strings
		keyLen           = 4
	)
	tried, saved := 0, 0
	for stretch := range stretches {
		var seen [256]int32 // by hash, the latest position plus 1
		start := literals.after(len(block) * stretch / (stretches + 1))
		for try, at := 0, start; try < tries && at < len(block); try++ {
			i := bytes.IndexByte(block[at:], block[start])
			at += i
			if i < 0 || at+keyLen > len(block) {
				break
			}
			slot := &seen[binary.LittleEndian.Uint32(block[at:])*0x9e3779b1>>24]
			earlier := int(*slot) - 1
			*slot = int32(at + 1)
			if try >= warmUp || at-start > min(window, len(block)/4) {
				tried++
				if earlier >= 0 && at-earlier <= window {
					now := literals.between(matchAround(block, earlier, at)) * runBits / literals.count
					saved += percent - percent*matchBits/max(now, matchBits)
				}
			}
			at = literals.after(at + 1)
		}
	}
	return saved / max(tried, 1)
}

// matchAround returns the stretch around at that equals the one around earlier,
// as far as one match could reach. The bytes at both places are equal.
func matchAround(block []byte, earlier, at int) (from, to int) {
	distance := at - earlier
	for to = at + 1; to < min(len(block), at+maxRun/2) && block[to] == block[to-distance]; {
		to++
	}
	for from = at; from > max(distance, at-maxRun/2) && block[from-1] == block[from-1-distance]; {
		from--
	}
	return from, to
}

// write splices the general compressor's blocks into w, at whole bytes.
func (m *matcher) write(w *bitWriter, block []byte) {
	// None of these calls can fail, as the level is valid and the target is memory.
	if m.compressor == nil {
		m.compressor, _ = flate.NewWriter(nil, flate.BestSpeed)
	}
	m.compressed.Reset()
	m.compressor.Reset(&m.compressed)
	_, _ = m.compressor.Write(block)
	_ = m.compressor.Flush()
	w.writeStored(nil)
	w.buf = append(w.buf, m.compressed.Bytes()...)
}
