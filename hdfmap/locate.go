package hdfmap

import (
	"errors"
	"maps"
	"slices"

	"github.com/octsconv/octsconv/dataset"
)

// Storage says where the bytes of a variable lie, for a program that reads them without this package.
type Storage struct {
	// Path and Size are those of the file that holds them: the main file, as it was
	// named on opening, or an external one.
	Path string
	Size int64

	LittleEndian bool
	// Deflated says that each piece is a zlib stream.
	Deflated bool
	// Chunk is the shape of every piece, also of one that reaches past the variable's end.
	Chunk []int
	// Pieces lists those that were written, in row-major order. Any other holds Fill.
	Pieces []Piece
	Fill   dataset.Array
	// RecordSize is 0, or for one column among several of a table the size of its
	// records, in which each value begins FieldOffset bytes in.
	RecordSize, FieldOffset int
}

// Piece is a chunk of a variable, or all of it.
type Piece struct {
	Index []int // along each dimension, counted in pieces
	// Extents hold its bytes in order. There are several if it grew after it was first written.
	Extents []Extent
}

// Extent is a range of bytes in a file.
type Extent struct{ Offset, Length int64 }

// ErrNotLocated is the failure to describe a variable's values by ranges of bytes.
var ErrNotLocated = errors.New("its values are neither plain nor deflated numbers in one file")

// Locate returns the storage of a variable of an open [File]. For any other, and for
// one that needs a codec other than deflate, the error is [ErrNotLocated].
func Locate(v *dataset.Variable) (Storage, error) {
	var s Storage
	var err error
	switch source := v.Source.(type) {
	case *array:
		s, err = source.locate()
	case *column:
		if len(v.Dims) != 1 {
			return s, ErrNotLocated
		}
		s = Storage{LittleEndian: source.field.nt.littleEndian(), Chunk: v.Shape()}
		s.RecordSize = source.recordSize
		s.FieldOffset = source.field.offset
		err = s.addPiece([]int{0}, source.data, 0, int64(v.Len())*int64(source.recordSize))
	default:
		err = ErrNotLocated
	}
	return s, err
}

func (a *array) locate() (Storage, error) {
	s := Storage{LittleEndian: a.nt.littleEndian(), Chunk: a.shape}
	size := a.nt.size()
	switch content := a.data.content.(type) {
	case constant:
		if len(content) != size {
			return s, ErrNotLocated
		}
		s.Fill = a.nt.decode(content)
		return s, nil
	case *chunked:
		last := len(a.shape) - 1
		if len(content.shape) != len(a.shape) || !slices.Equal(content.shape[:last], a.shape[:last]) ||
			content.shape[last] != a.shape[last]*size || content.chunk[last]%size != 0 || len(content.fill) != size ||
			a.start != 0 {
			return s, ErrNotLocated
		}
		s.Chunk = slices.Clone(content.chunk)
		s.Chunk[last] /= size
		s.Fill = a.nt.decode(content.fill)
		err := s.addChunks(content)
		return s, err
	}
	err := s.addPiece(make([]int, len(a.shape)), a.data, a.start, int64(dataset.Slab{Count: a.shape}.Len()*size))
	return s, err
}

func (s *Storage) addChunks(k *chunked) error {
	chunks, err := k.chunks()
	if err != nil {
		return err
	}
	for _, position := range slices.Sorted(maps.Keys(chunks)) {
		if chunks[position].size == 0 {
			continue
		}
		index, rest := make([]int, len(k.shape)), position
		for axis := range slices.Backward(index) {
			index[axis] = rest % k.across(axis)
			rest /= k.across(axis)
		}
		if err := s.addPiece(index, chunks[position], 0, int64(dataset.Slab{Count: k.chunk}.Len())); err != nil {
			return err
		}
	}
	return nil
}

// addPiece adds n bytes of an element from start on.
func (s *Storage) addPiece(index []int, e element, start, n int64) error {
	c, deflated := e.content.(*compressed)
	if deflated && (!c.deflated || start != 0 || n != e.size) {
		return ErrNotLocated
	}
	if deflated {
		e, n = c.packed, c.packed.size
	}
	if err := e.reaches(start + n); err != nil {
		return err
	}
	piece := Piece{Index: index}
	var path string
	var size int64
	switch content := e.content.(type) {
	case extent:
		piece.Extents = []Extent{{content.start + start, n}}
		path, size = e.in.path, e.in.size
	case *external:
		if content.err != nil {
			return content.err
		}
		piece.Extents = []Extent{{content.info.Offset + start, n}}
		path, size = content.file.path, content.file.size
	case *linked:
		var err error
		piece.Extents, err = content.extents(start, start+n)
		if err != nil {
			return err
		}
		path, size = e.in.path, e.in.size
	case unreadable:
		if errors.Is(content.err, dataset.ErrUnsupported) {
			return ErrNotLocated
		}
		return content.err
	default:
		return ErrNotLocated
	}
	if len(s.Pieces) > 0 && (path != s.Path || deflated != s.Deflated) {
		return ErrNotLocated
	}
	s.Path, s.Size = path, size
	s.Deflated = deflated
	s.Pieces = append(s.Pieces, piece)
	return nil
}

// extents returns where the element's bytes from start up to end lie. Blocks that touch are joined.
func (l *linked) extents(start, end int64) (found []Extent, err error) {
	blocks, err := l.blocks()
	for _, b := range blocks {
		from, to := max(start, b.start), min(end, b.end)
		next := Extent{b.offset + from - b.start, to - from}
		last := len(found) - 1
		switch {
		case from >= to:
		case b.offset == 0: // it was skipped, and holds zeros
			return nil, ErrNotLocated
		case last >= 0 && found[last].Offset+found[last].Length == next.Offset:
			found[last].Length += next.Length
		default:
			found = append(found, next)
		}
	}
	return found, err
}
