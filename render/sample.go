package render

import (
	"slices"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/product"
)

// mostClasses is how many values of a categorical parameter get a key. More get a colour bar.
const mostClasses = 12

// sample sums up any number of values in bounded memory.
type sample struct {
	asked       product.Range
	count       int // of the finite values
	inside      int // how many of them lie in the range that was asked for
	least, most float32
	kept        []float32 // every 2^halvings-th of them
	halvings    int
	distinct    []float32 // the first different ones, up to one more than mostClasses
}

func (s *sample) add(values []float32) {
	const mostKept = 1 << 16
	for _, x := range values {
		if !ieee.IsFinite(x) {
			continue
		}
		if s.count == 0 || x < s.least {
			s.least = x
		}
		if s.count == 0 || x > s.most {
			s.most = x
		}
		s.count++
		if x >= float32(s.asked.Min) && x <= float32(s.asked.Max) {
			s.inside++
		}
		if len(s.distinct) <= mostClasses && !slices.Contains(s.distinct, x) {
			s.distinct = append(s.distinct, x)
		}
		if s.count&(1<<s.halvings-1) == 0 {
			s.kept = append(s.kept, x)
		}
		if len(s.kept) == mostKept {
			for i := range mostKept / 2 {
				s.kept[i] = s.kept[2*i+1]
			}
			s.kept = s.kept[:mostKept/2]
			s.halvings++
		}
	}
}

// percentile needs the kept values sorted. It is 0 if there are none.
func (s *sample) percentile(p int) float64 {
	if len(s.kept) == 0 {
		return 0
	}
	return float64(s.kept[len(s.kept)*p/100])
}
