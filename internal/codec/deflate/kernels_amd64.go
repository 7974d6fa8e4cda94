//go:build !purego

package deflate

import "golang.org/x/sys/cpu"

// Each kernel does what the portable function of its name does.
var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

func adlerSums(data []byte) (sum, weighted uint64) {
	if !accelerated {
		return adlerSumsPortable(data)
	}
	return adlerSumsAVX2(data)
}

func markRepeats(words []uint64, src []byte) {
	if !accelerated {
		markRepeatsPortable(words, src)
		return
	}
	markRepeatsAVX2(words, src[:64*len(words)+1])
}

func (c *runCoder) writeWords(w *bitWriter, words []uint64, src []byte) int {
	// The kernel checks no bounds, so it must have room for the longest codes.
	if !accelerated || cap(w.buf)-len(w.buf) < len(src)*maxCodeLen/8+16 {
		return c.writeWordsPortable(w, words, src)
	}
	return writeWordsBMI2(c, w, words, src)
}

//go:noescape
func adlerSumsAVX2(data []byte) (sum, weighted uint64)

//go:noescape
func markRepeatsAVX2(words []uint64, src []byte)

//go:noescape
func writeWordsBMI2(c *runCoder, w *bitWriter, words []uint64, src []byte) int
