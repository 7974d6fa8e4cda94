//go:build !amd64 || purego

package zstdrun

func writeGroups(w *bitWriter, codes *[256]uint64, literals []byte) {
	writeGroupsPortable(w, codes, literals)
}
