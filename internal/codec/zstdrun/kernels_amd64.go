//go:build !purego

package zstdrun

import "golang.org/x/sys/cpu"

// writeGroups does what [writeGroupsPortable] does.
func writeGroups(w *bitWriter, codes *[256]uint64, literals []byte) {
	if cpu.X86.HasBMI2 {
		writeGroupsBMI2(w, codes, literals)
	} else {
		writeGroupsPortable(w, codes, literals)
	}
}

// writeGroupsBMI2 checks no bounds.
//
//go:noescape
func writeGroupsBMI2(w *bitWriter, codes *[256]uint64, literals []byte)
