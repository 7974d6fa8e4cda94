//go:build !amd64 || purego

package shuffle

func splitVectors(_, _ []byte, _, _ int) int { return 0 }

func joinVectors(_, _ []byte, _, _ int) int { return 0 }
