package hdf5

import (
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/codec/deflate"
	"github.com/octsconv/octsconv/internal/codec/shuffle"
)

// pieceEncoder is what one worker needs to turn values into stored bytes.
type pieceEncoder struct {
	slab     dataset.Slab
	deflater deflate.Encoder
}

// encode appends the stored form of a piece to dst, and also returns how many
// bytes of values it holds.
func (e *pieceEncoder) encode(dst []byte, s *outStore, piece int) ([]byte, int, error) {
	s.locate(&e.slab, piece)
	held, n := e.slab.Len(), dataset.Slab{Count: s.chunk}.Len()
	planes := scratch.Get[byte](n * s.elemSize)
	defer planes.Release()

	var err error
	if d := s.spec; d.Compound == nil {
		err = readOutPlanes(planes.Values, d.Values[0], e.slab, s.elemSize, d.Fill)
	} else {
		err = e.readMembers(planes.Values, d, n)
	}
	switch {
	case err != nil:
		return nil, 0, err
	case s.chunked:
		dst = e.deflater.Append(dst, planes.Values, s.elemSize)
	default:
		start := len(dst)
		dst = slices.Grow(dst, len(planes.Values))[:start+len(planes.Values)]
		shuffle.Unshuffle(dst[start:], planes.Values, s.elemSize)
	}
	return dst, held * s.elemSize, nil
}

// readMembers fills the planes of n records. These are the planes of each
// member in turn, so the records themselves are never put together.
func (e *pieceEncoder) readMembers(planes []byte, d *DatasetSpec, n int) error {
	rank, done := len(d.Dims), 0
	for i, member := range d.Compound.Members {
		e.slab.Start, e.slab.Count = e.slab.Start[:rank], append(e.slab.Count[:rank], member.Shape...)
		for range member.Shape {
			e.slab.Start = append(e.slab.Start, 0)
		}
		clear(planes[done*n : member.Offset*n])
		done = member.Offset + member.Size()
		if err := readOutPlanes(planes[member.Offset*n:done*n], d.Values[i], e.slab, member.Size(), nil); err != nil {
			return err
		}
	}
	clear(planes[done*n:])
	return nil
}

// readOutPlanes fills planes with a slab, shuffled as elements of size bytes.
// What the slab leaves over is set to fill, or to zero: it comes to light when
// an unlimited dimension grows.
func readOutPlanes(planes []byte, v *dataset.Variable, slab dataset.Slab, size int, fill []byte) error {
	values := planes
	if size > 1 {
		buffer := scratch.Get[byte](len(planes))
		defer buffer.Release()
		values = buffer.Values
	}
	held := slab.Len() * v.Type.Size()
	if err := v.ReadSlab(dataset.ArrayOver(v.Type, values[:held]), slab); err != nil {
		return err
	}
	if rest := values[held:]; len(fill) > 0 {
		Repeat(rest, fill)
	} else {
		clear(rest)
	}
	if size > 1 {
		shuffle.Shuffle(planes, values, size)
	}
	return nil
}
