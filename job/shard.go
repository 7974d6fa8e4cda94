package job

import "github.com/octsconv/octsconv/internal/run/batch"

// Shard is part K of N of a job, from 1. The zero Shard is the whole job.
type Shard struct{ K, N int }

// ParseShard reads "K/N".
func ParseShard(text string) (Shard, error) {
	shard, err := batch.ParseShard(text)
	return Shard(shard), err
}
