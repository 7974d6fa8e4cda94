package batch

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/job/report"
)

// Shard is part K of N of a job, from 1. The zero Shard is the whole job.
type Shard struct{ K, N int }

// OtherShard is the status of an input that falls to another shard. It is never reported.
const OtherShard report.Status = ""

// Has reports whether the item of that index, from 0, falls to this shard.
func (s Shard) Has(index int) bool { return s.N == 0 || index%s.N == s.K-1 }

func (s Shard) isValid() bool { return s == Shard{} || s.K >= 1 && s.K <= s.N }

func (s Shard) String() string {
	if s.N == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.K, s.N)
}

// ParseShard reads "K/N".
func ParseShard(text string) (Shard, error) {
	part, parts, _ := strings.Cut(text, "/")
	k, kErr := strconv.Atoi(part)
	n, nErr := strconv.Atoi(parts)
	if kErr != nil || nErr != nil || k < 1 || k > n {
		return Shard{}, fmt.Errorf("a shard is K/N with K from 1 to N, not %q", text)
	}
	return Shard{k, n}, nil
}
