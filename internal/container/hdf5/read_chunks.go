package hdf5

import (
	"cmp"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// chunkedData is an array that is stored as a grid of chunks.
type chunkedData struct {
	*StoredData
	chunkShape []int
	chunkBytes int // decoded; a chunk at the edge has as many
	filters    []storedFilter
	rawEdges   bool // whether chunks that cross the edge skip the filters

	index func() ([]indexedChunk, error) // by number; loaded on first use
	held  []*cachedChunk                 // guarded by the cache's mutex
}

// indexedChunk is where a chunk is stored.
type indexedChunk struct {
	number  int // its place in the grid, last axis fastest
	address uint64
	size    uint64
	skipped uint32 // a bit for each filter that was not applied
}

// gridLen returns the number of chunks along an axis.
func (d *chunkedData) gridLen(axis int) int {
	return (d.Shape[axis] + d.chunkShape[axis] - 1) / d.chunkShape[axis]
}

// chunkOverlap is the box that a chunk and a slab have in common.
type chunkOverlap struct {
	count            [limits.Rank]int
	inSlab, inChunk  int  // the box's first element in each
	elements, within int  // in the box, and in the part of the chunk inside the array
	contiguous       bool // whether the box is one run of the slab
	number           int  // of the chunk
}

// find sets o to the overlap of a slab with the chunk at a position in the grid.
func (o *chunkOverlap) find(d *chunkedData, s dataset.Slab, position []int) {
	o.inSlab, o.inChunk, o.number = 0, 0, 0
	o.elements, o.within = 1, 1
	o.contiguous = true
	for axis, side := range d.chunkShape {
		origin := position[axis] * side
		from, to := max(origin, s.Start[axis]), min(origin+side, s.Start[axis]+s.Count[axis])
		o.count[axis] = to - from
		o.contiguous = o.contiguous && (o.elements == 1 || to-from == s.Count[axis])
		o.elements *= to - from
		o.within *= min(side, d.Shape[axis]-origin)
		o.inSlab = o.inSlab*s.Count[axis] + from - s.Start[axis]
		o.inChunk = o.inChunk*side + from - origin
		o.number = o.number*d.gridLen(axis) + position[axis]
	}
}

// rows visits each run of n elements of the box, with its first element in the
// slab and in the chunk.
func (o *chunkOverlap) rows(slabShape, chunkShape []int, visit func(inSlab, inChunk, n int)) {
	last := len(chunkShape) - 1
	n, slabStep, chunkStep := o.count[last], slabShape[last], chunkShape[last]
	for last > 0 && n == slabStep && n == chunkStep { // whole rows of both join up
		last--
		n *= o.count[last]
		slabStep *= slabShape[last]
		chunkStep *= chunkShape[last]
	}
	var at [limits.Rank]int
	for inSlab, inChunk := o.inSlab, o.inChunk; ; {
		visit(inSlab, inChunk, n)
		axis := last - 1
		for slabStep, chunkStep := slabStep, chunkStep; axis >= 0; axis-- {
			inSlab, inChunk = inSlab+slabStep, inChunk+chunkStep
			at[axis]++
			if at[axis] < o.count[axis] {
				break
			}
			inSlab -= at[axis] * slabStep
			inChunk -= at[axis] * chunkStep
			at[axis] = 0
			slabStep, chunkStep = slabStep*slabShape[axis], chunkStep*chunkShape[axis]
		}
		if axis < 0 {
			return
		}
	}
}

func (d *chunkedData) read(dst []byte, s dataset.Slab, p Part) error {
	index, err := d.index()
	if err != nil {
		return err
	}
	visit := chunkVisit{cache: &d.r.chunks, data: d}
	defer visit.end()
	position := make([]int, len(d.chunkShape))
	window := chunkWindow{r: d.r}
	defer window.release()
	for axis, side := range d.chunkShape {
		position[axis] = s.Start[axis] / side
		window.last = window.last*d.gridLen(axis) + (s.Start[axis]+s.Count[axis]-1)/side
	}
	var o chunkOverlap
	for more := true; more; more = d.advance(position, s) {
		o.find(d, s, position)
		i, written := findChunk(index, o.number)
		if !written {
			o.rows(s.Count, d.chunkShape, func(inSlab, _, n int) { d.fill(dst[inSlab*p.Size:][:n*p.Size], p) })
			continue
		}
		chunk := index[i]
		window.upcoming = index[i+1:]
		if d.rawEdges && o.within*d.elementSize < d.chunkBytes {
			chunk.skipped = ^uint32(0)
		}
		if err := d.check(chunk); err != nil {
			return err
		}
		if o.contiguous && o.elements*p.Size == d.chunkBytes {
			if err := d.decode(dst[o.inSlab*p.Size:][:d.chunkBytes], chunk, &window); err != nil {
				return err
			}
			continue
		}
		cached, err := visit.acquire(chunk, o.within*d.elementSize, &window)
		if err == nil {
			o.rows(s.Count, d.chunkShape, func(inSlab, inChunk, n int) {
				gatherParts(
					dst[inSlab*p.Size:][:n*p.Size], cached.buffer.Values[inChunk*d.elementSize+p.Offset:], p.Size, d.elementSize,
				)
			})
		}
		visit.release(cached, o.elements*p.Size)
		if err != nil {
			return err
		}
	}
	return nil
}

// advance moves to the next chunk that a slab touches, if there is one.
func (d *chunkedData) advance(position []int, s dataset.Slab) bool {
	for axis, side := range slices.Backward(d.chunkShape) {
		position[axis]++
		if position[axis]*side < s.Start[axis]+s.Count[axis] {
			return true
		}
		position[axis] = s.Start[axis] / side
	}
	return false
}

func findChunk(index []indexedChunk, number int) (int, bool) {
	if number < len(index) && index[number].number == number { // as when none is missing
		return number, true
	}
	return slices.BinarySearchFunc(
		index,
		number,
		func(c indexedChunk, number int) int { return cmp.Compare(c.number, number) },
	)
}
