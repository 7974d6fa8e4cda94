//go:build !amd64 || purego

package lanes

func swap16Vectors([]byte) int                          { return 0 }
func andVectors([]byte, [8]byte) int                    { return 0 }
func extractVectors([]uint8, []uint16, uint16, int) int { return 0 }
func replaceNaNVectors([]float32, float32) int          { return 0 }
func screenVectors(_, _ []float32, _ *[4]float32) int   { return 0 }
func hasBitsVectors([]bool, []uint32, uint32, bool) int { return 0 }

func hasZeroVectors([]float32) (int, bool)          { return 0, false }
func exceedsVectors([]float32, float32) (int, bool) { return 0, false }

func scaleVectors[T int16 | uint16]([]float32, []T, *Scaling) int { return 0 }
