//go:build !amd64 || purego

package deflate

func adlerSums(data []byte) (sum, weighted uint64) { return adlerSumsPortable(data) }

func markRepeats(words []uint64, src []byte) { markRepeatsPortable(words, src) }

func (c *runCoder) writeWords(w *bitWriter, words []uint64, src []byte) int {
	return c.writeWordsPortable(w, words, src)
}
