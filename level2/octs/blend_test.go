package octs

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBlendEqualsItsPortableTwinAndThePlainSum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		var weights stencil
		var nodes [4]node
		var sum [len(lanes{})]float64
		for n := range nodes {
			for term := range nodes[n] {
				weights[n][term] = r.Float32()
				for lane := range sum {
					nodes[n][term][lane] = r.Float32()
					sum[lane] += float64(weights[n][term]) * float64(nodes[n][term][lane])
				}
			}
		}
		var got, twin lanes
		blend(&got, &weights, &nodes[0], &nodes[1], &nodes[2], &nodes[3])
		blendPortable(&twin, &weights, &nodes[0], &nodes[1], &nodes[2], &nodes[3])
		for lane, want := range sum {
			if got[lane] != twin[lane] || math.Abs(float64(got[lane])/want-1) > 1e-6 {
				t.Fatalf("lane %d is %g, its twin %g, and the sum %g", lane, got[lane], twin[lane], want)
			}
		}
	}
}
