package currents

import "math"

// sums are those that Pearson's coefficient needs, over the pixels that have data
// in both images. The assembly relies on their order.
type sums struct{ a, b, ab, n, aa, bb int64 }

// setDifference sets s to x - y. Running sums may wrap around; their differences are right all the same.
func (s *sums) setDifference(x, y *sums) {
	s.a = x.a - y.a
	s.b = x.b - y.b
	s.ab = x.ab - y.ab
	s.n = x.n - y.n
	s.aa = x.aa - y.aa
	s.bb = x.bb - y.bb
}

// addPairsPortable adds to each table[i] the sums of the pairs from[0], to[0] through from[i], to[i].
func addPairsPortable(table []sums, from, to []pixel) {
	from, to = from[:len(table)], to[:len(table)]
	var a, b, ab, n, aa, bb int64
	for i := range table {
		x := int64(from[i].count * to[i].weight)
		y := int64(to[i].count * from[i].weight)
		a += x
		b += y
		ab += x * y
		n += int64(from[i].weight * to[i].weight)
		aa += x * x
		bb += y * y
		s := &table[i]
		s.a += a
		s.b += b
		s.ab += ab
		s.n += n
		s.aa += aa
		s.bb += bb
	}
}

// leastShare is the part of a template that must have data in both images.
const leastShare = 0.6

func leastPairs(side int) int { return int(math.Ceil(leastShare * float64(side*side))) }

// pearson returns (n ab - a b) / sqrt((n aa - a^2) (n bb - b^2)), or NaN if there
// are too few pairs or either window is even.
func (s *sums) pearson(fewest int64) float32 {
	n, a, b := float64(s.n), float64(s.a), float64(s.b)
	spreadA := float64(n*float64(s.aa)) - float64(a*a)
	spreadB := float64(n*float64(s.bb)) - float64(b*b)
	// A standard deviation under one count is rounding.
	if s.n < fewest || spreadA < n*n || spreadB < n*n {
		return float32(math.NaN())
	}
	return float32((float64(n*float64(s.ab)) - float64(a*b)) / math.Sqrt(spreadA*spreadB))
}
