package series

import (
	"iter"
	"math"

	"github.com/octsconv/octsconv/internal/base/scratch"
)

// blockLen is the least number of values for which memory is borrowed at once.
const blockLen = 1 << 14

// sample is the valid values of a region, in groups of one area. It takes 4 bytes for each value of a map.
type sample struct {
	blocks []block
}

// block holds values, and the groups that they are in.
type block struct {
	scratch.Buffer[float32]
	used   int32
	groups []group
}

// group is the values of a block from the end of the group before it.
type group struct {
	end  int32
	area float32 // of each
}

// add keeps the finite ones of some values, which each stand for that area.
func (s *sample) add(values []float32, area float32) {
	n := len(s.blocks)
	if n == 0 || int(s.blocks[n-1].used)+len(values) > len(s.blocks[n-1].Values) {
		s.blocks = append(s.blocks, block{Buffer: scratch.Get[float32](max(blockLen, 4*len(values)))})
	}
	b := &s.blocks[len(s.blocks)-1]
	used := b.used
	for _, x := range values {
		b.Values[used] = x
		if math.Float32bits(x)&exponentBits != exponentBits {
			used++
		}
	}
	if used > b.used {
		b.used = used
		b.groups = append(b.groups, group{used, area})
	}
}

// exponentBits are all set in a float32 that is infinite or NaN.
const exponentBits = 0xff << 23

func (s *sample) release() {
	for _, b := range s.blocks {
		b.Release()
	}
}

// groups yields each group's values, and the area of each of them.
func (s *sample) groups() iter.Seq2[[]float32, float64] {
	return func(yield func([]float32, float64) bool) {
		for _, b := range s.blocks {
			start := int32(0)
			for _, g := range b.groups {
				if !yield(b.Values[start:g.end], float64(g.area)) {
					return
				}
				start = g.end
			}
		}
	}
}

// stats describes the sample of a region of that area.
func (s *sample) stats(regionArea float64, geometric bool) Stats {
	nan := math.NaN()
	st := Stats{Mean: nan, Median: nan, StdDev: nan, GeometricMean: nan}
	var covered, total, squares float64
	for values, area := range s.groups() {
		var sum float64
		for _, x := range values {
			sum += float64(x)
		}
		st.Count += len(values)
		covered += area * float64(len(values))
		total += area * sum
	}
	if st.Count == 0 {
		return st
	}
	st.Mean = total / covered
	for values, area := range s.groups() {
		var sum float64
		for _, x := range values {
			d := float64(x) - st.Mean
			sum += d * d
		}
		squares += area * sum
	}
	st.StdDev = math.Sqrt(squares / covered)
	st.Coverage = min(1, covered/regionArea) // the scans of a swath may overlap
	st.Median = s.median(covered)
	if geometric {
		st.GeometricMean = s.geometricMean()
	}
	return st
}

func (s *sample) geometricMean() float64 {
	var covered, total float64
	for values, area := range s.groups() {
		// A logarithm costs some twenty multiplications, so one is taken of each
		// product that nears the range of a float64.
		product, logs, n := 1.0, 0.0, 0
		for _, x := range values {
			if x <= 0 {
				continue
			}
			n++
			product *= float64(x)
			if product > 1e250 || product < 1e-250 {
				logs += math.Log(product)
				product = 1
			}
		}
		covered += area * float64(n)
		total += area * (logs + math.Log(product))
	}
	return math.Exp(total / covered)
}

// sortKey returns a number that orders as x does.
func sortKey(x float32) uint32 {
	bits := math.Float32bits(x)
	return bits ^ (uint32(int32(bits)>>31) | 1<<31)
}

func fromSortKey(key uint32) float64 {
	return float64(math.Float32frombits(key ^ (uint32(int32(^key)>>31) | 1<<31)))
}

// median returns the exact weighted median of values that cover that area. It finds the median's
// key 11 bits at a time, by a histogram of the values that have the bits so far, and so sorts nothing.
func (s *sample) median(covered float64) float64 {
	const digits = 1 << 11
	tolerance := covered * 1e-12
	var key, known uint32 // the bits that are found, and a mask of them
	var upTo float64      // the area of the values up to the key
	below := 0.0          // that of those below the histogram
	for _, shift := range []uint{21, 10, 0} {
		var histogram [digits]float64
		for values, area := range s.groups() {
			for _, x := range values {
				if k := sortKey(x); k&known == key {
					histogram[k>>shift%digits] += area
				}
			}
		}
		digit := uint32(0)
		for ; digit < digits-1 && below+histogram[digit] < covered/2-tolerance; digit++ {
			below += histogram[digit]
		}
		upTo = below + histogram[digit]
		key |= digit << shift
		known |= (digits - 1) << shift
	}
	if upTo > covered/2+tolerance {
		return fromSortKey(key)
	}
	next := uint32(math.MaxUint32)
	for values := range s.groups() {
		for _, x := range values {
			if k := sortKey(x); k > key {
				next = min(next, k)
			}
		}
	}
	return (fromSortKey(key) + fromSortKey(next)) / 2
}
