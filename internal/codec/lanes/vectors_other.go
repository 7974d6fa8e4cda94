//go:build !amd64 || purego

package lanes

func swap16Vectors([]byte) int                          { return 0 }
func andVectors([]byte, [8]byte) int                    { return 0 }
func extractVectors([]uint8, []uint16, uint16, int) int { return 0 }
func replaceNaNVectors([]float32, float32) int          { return 0 }

func exceedsVectors([]float32, float32) (int, bool) { return 0, false }
