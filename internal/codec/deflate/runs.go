package deflate

import "math/bits"

const (
	// A run is written as matches at a distance of 1, whose lengths the format bounds.
	minRun, maxRun = 3, 258
	// sampleLen is about how many literals are counted to make a block's code.
	sampleLen = 3000
	// headerBits is about what it takes to describe a code.
	headerBits = 400
)

// runCoder writes a block as literals and runs in a Huffman code. The code
// comes from a sample, so that the block itself is gone through only once.
type runCoder struct {
	literals literalSet
	symbols  [symbolCount]code
	runs     [maxRun + 1]code // by length, with the distance; no bits for a length of 0
}

// runSymbol returns the symbol for a match of that length, and the bits that follow it.
func runSymbol(length int) (symbol, extra int, extraBits uint) {
	if length == maxRun {
		return symbolCount - 1, 0, 0
	}
	x := length - minRun
	extraBits = uint(max(bits.Len(uint(x))-3, 0))
	return endOfBlock + 1 + 4*int(extraBits) + x>>extraBits, x & (1<<extraBits - 1), extraBits
}

// tally counts literals and matches.
type tally struct {
	literals [256]uint32
	runs     [maxRun + 1]uint32
}

// addRun counts a run of any length, 0 included, as writeRun divides it.
func (t *tally) addRun(length int) {
	if length > maxRun {
		full := (length - minRun) / maxRun
		t.runs[maxRun] += uint32(full)
		length -= full * maxRun
		if length > maxRun {
			t.runs[minRun]++
			length -= minRun
		}
	}
	t.runs[length]++
}

// sample counts the literals of every stride-th word with the runs before
// them, and returns how many it saw.
func (t *tally) sample(block []byte, literals *literalSet, stride int) (seen int) {
	for i := 0; i < len(literals.words); i += stride {
		word := literals.words[i]
		if word == 0 {
			continue
		}
		seen += bits.OnesCount64(word)
		end := literals.endBefore(i)
		if word == ^uint64(0) {
			t.addRun(64*i - end)
			for _, b := range block[64*i:][:64] {
				t.literals[b]++
			}
			continue
		}
		for ; word != 0; word &= word - 1 {
			at := 64*i + bits.TrailingZeros64(word)
			t.addRun(at - end)
			t.literals[block[at]]++
			end = at + 1
		}
	}
	return seen
}

// isNoise reports whether two of the n literals are so seldom equal that no
// code can average below 7.4 bits. (Entropy is at least -log2 of that chance.)
func (t *tally) isNoise(n int) bool {
	pairs := 0
	for _, count := range t.literals {
		pairs += int(count) * (int(count) - 1)
	}
	return 169*pairs < n*(n-1)
}

// plan prepares to write a block, and returns about how many bits that will
// take. If it returns 8 for each byte, or more, the block cannot be written.
func (c *runCoder) plan(block []byte) int {
	c.literals.find(block)
	total := c.literals.count
	stride := total/sampleLen | 1 // odd, so as not to keep step with rows of a round length
	var t tally
	seen := t.sample(block, &c.literals, stride)
	if total > len(block)-len(block)/64 && t.isNoise(seen) {
		return 8 * len(block)
	}

	var counts [symbolCount]uint32
	copy(counts[:], t.literals[:])
	var last tally // the run that ends the block is certain, not a sample
	last.addRun(len(block) - c.literals.endBefore(len(c.literals.words)))
	for symbol := range t.literals {
		counts[symbol] *= uint32(stride)
	}
	extraBits := 0
	for length := minRun; length <= maxRun; length++ {
		symbol, _, n := runSymbol(length)
		count := t.runs[length]*uint32(stride) + last.runs[length]
		counts[symbol] += count
		extraBits += int(count) * int(n+1)
	}
	counts[endOfBlock] = 1
	if stride > 1 { // what the sample missed needs a code too
		for symbol := range counts {
			counts[symbol] = max(counts[symbol], 1)
		}
	}
	buildCodes(c.symbols[:], counts[:], maxCodeLen)

	size := extraBits
	for symbol, count := range counts {
		size += int(count) * int(c.symbols[symbol].len())
	}
	return headerBits + size*total/(seen*stride)
}

// write writes the block that was last planned.
func (c *runCoder) write(w *bitWriter, block []byte) {
	for length := minRun; length <= maxRun; length++ {
		symbol, extra, n := runSymbol(length)
		c.runs[length] = c.symbols[symbol].followedBy(extra, n+1) // and a 0 for the distance
	}
	w.writeHeader(&c.symbols)
	words, end := c.literals.words, 0
	for i := 0; i < len(words); {
		if words[i] == 0 {
			i++
			continue
		}
		first := 64*i + bits.TrailingZeros64(words[i])
		c.writeRun(w, first-end)
		i += c.writeWords(w, words[i:], block[64*i:])
		end = c.literals.endBefore(i)
	}
	c.writeRun(w, len(block)-end)
	w.writeCode(c.symbols[endOfBlock])
}

// writeRun writes a run of any length, 0 included, leaving no part too short for a match.
func (c *runCoder) writeRun(w *bitWriter, length int) {
	for ; length >= maxRun+minRun; length -= maxRun {
		w.writeCode(c.runs[maxRun])
	}
	if length > maxRun {
		w.writeCode(c.runs[minRun])
		length -= minRun
	}
	w.writeCode(c.runs[length])
}

// writeWordsPortable writes the literals that words mark in src, with the runs
// between them. It stops before a word that follows a run longer than maxRun,
// or at the end, and returns the number of words done. The first is not zero.
func (c *runCoder) writeWordsPortable(w *bitWriter, words []uint64, src []byte) int {
	out, end := *w, bits.TrailingZeros64(words[0])
	for i, word := range words {
		if word == 0 {
			continue
		}
		if 64*i+bits.TrailingZeros64(word)-end > maxRun {
			*w = out
			return i
		}
		for ; word != 0; word &= word - 1 {
			at := 64*i + bits.TrailingZeros64(word)
			run, literal := c.runs[at-end], c.symbols[src[at]]
			out.write(run.bits()|literal.bits()<<(run.len()&63), run.len()+literal.len())
			end = at + 1
		}
	}
	*w = out
	return len(words)
}
