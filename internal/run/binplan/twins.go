package binplan

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// sameStart allows for formats that keep times to the second.
const sameStart = time.Second

func byStart(inputs []*input) []*input {
	return slices.SortedStableFunc(slices.Values(inputs), func(a, b *input) int { return a.start.Compare(b.start) })
}

// rejectTwins keeps the best of each set of inputs that are copies or conversions of one another.
func (r *run) rejectTwins(ctx context.Context, inputs []*input) {
	var sets [][]*input
	recent := 0 // the first set that a later input can still belong to
	for _, in := range byStart(inputs) {
		for recent < len(sets) && in.start.Sub(sets[recent][0].start) > sameStart {
			recent++
		}
		if i := slices.IndexFunc(sets[recent:], func(set []*input) bool { return r.areTwins(ctx, set[0], in) }); i >= 0 {
			sets[recent+i] = append(sets[recent+i], in)
		} else {
			sets = append(sets, []*input{in})
		}
	}
	for _, set := range sets {
		best := slices.MinFunc(set, r.compareWorth)
		for _, in := range set {
			if in != best {
				same := "it holds the same observations as " + best.file.Path
				in.reject(skip(same))
				in.record.warn(same + ", which are counted once, from that file")
			}
		}
	}
}

// compareWorth puts first the twin with more to give, and then the original.
func (r *run) compareWorth(a, b *input) int {
	rank := map[bool]int{true: 0, false: 1}
	return cmp.Or(
		cmp.Compare(len(r.wanted(b.params)), len(r.wanted(a.params))),
		cmp.Compare(rank[a.whole], rank[b.whole]), cmp.Compare(rank[!a.converted], rank[!b.converted]),
		compareInputs(a, b))
}

// sameKindOfScene reports whether two swaths that were seen at one time hold the same observations.
func sameKindOfScene(a, b *input) bool {
	return (a.suite == "OC1") == (b.suite == "OC1") && (a.coverage == b.coverage || a.coverage == "" || b.coverage == "")
}

func (r *run) areTwins(ctx context.Context, a, b *input) bool {
	switch {
	case a.isSwath != b.isSwath || a.size != b.size || a.rows != b.rows || a.sums != b.sums:
		return false
	case a.isSwath && !sameKindOfScene(a, b) || !a.isSwath && a.span() != b.span():
		return false
	}
	// Positions that were interpolated agree with stored ones to far less than this, in degrees.
	const tolerance = 0.05
	x, y := r.likeness(ctx, a), r.likeness(ctx, b)
	return !a.rejected && !b.rejected &&
		slices.EqualFunc(x, y, func(x, y float64) bool { return !(math.Abs(x-y) > tolerance) })
}

// likeness returns numbers that tell where an input's observations are. That
// needs its values, so it is only asked of inputs that agree in all else.
func (r *run) likeness(ctx context.Context, in *input) []float64 {
	if in.likeness != nil || in.rejected {
		return in.likeness
	}
	p, f, err := reopen[product.Product](ctx, r, in)
	if err == nil {
		defer f.Close()
		switch p := p.(type) {
		case *product.Swath:
			in.likeness, err = samplePositions(p)
		case *product.Bins:
			in.likeness, err = sumColumns(p.Number, p.NScenes)
		}
	}
	if err != nil {
		in.reject(err)
	}
	return in.likeness
}

// samplePositions gives longitudes as points on a circle, which has no date line.
func samplePositions(s *product.Swath) (samples []float64, err error) {
	if s.Positions == nil {
		return []float64{}, nil
	}
	const degree = math.Pi / 180
	var lat, lon [1]float32
	for quarter := 1; quarter <= 3; quarter++ {
		if err := s.Positions(
			lat[:], lon[:], product.Window{Line: s.Lines * quarter / 4, Pixel: s.Pixels * quarter / 4, Lines: 1, Pixels: 1},
		); err != nil {
			return nil, err
		}
		sin, cos := math.Sincos(float64(lon[0]) * degree)
		radius := math.Cos(float64(lat[0])*degree) / degree
		samples = append(samples, float64(lat[0]), radius*sin, radius*cos)
	}
	return samples, nil
}

func sumColumns(columns ...*dataset.Variable) ([]float64, error) {
	sums, values := make([]float64, len(columns)), make([]float64, 1<<16)
	for i, v := range columns {
		for s := range v.Slabs(len(values)) {
			if err := dataset.Read(values, v, s); err != nil {
				return nil, err
			}
			for _, x := range values[:s.Len()] {
				sums[i] += x
			}
		}
	}
	return sums, nil
}
