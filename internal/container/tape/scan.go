package tape

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/octsconv/octsconv/internal/base/damage"
)

// scanner builds an Image. After its first error it reads nothing more.
type scanner struct {
	Format
	window
	order        binary.ByteOrder // of the lengths in a framed image
	image        Image
	file, number int
}

func (s *scanner) add(offset int64, n int, fault Fault) {
	if len(s.image.Records) == maxRecords {
		s.err = tooManyRecords()
		return
	}
	s.number++
	s.image.Records = append(s.image.Records, Record{s.file, s.number, offset, n, fault})
}

// addGarbled cuts a stretch that could not be understood into data records,
// each within a margin, so that the lines it stood for keep their places.
func (s *scanner) addGarbled(from, to, margin int64) {
	step := int64(s.Lengths[0]) + 2*margin
	for ; to-from > 2*margin && s.err == nil; from += step {
		s.add(from+margin, int(min(step, to-from)-2*margin), Garbled)
	}
}

// search returns the first offset from pos on at which a record is found, or the size.
func (s *scanner) search(pos int64, found func(b []byte) bool) int64 {
	reach := slices.Max(s.Lengths) + 2*wordLen + 1
	for ; pos < s.size && s.err == nil; pos++ {
		if found(s.at(pos, reach)) {
			return pos
		}
	}
	return s.size
}

// scanPlain trusts a record's length only once it has seen what follows: a
// short record would otherwise put every later one out of step.
func (s *scanner) scanPlain() {
	s.image.Framing = Plain
	identify := func(pos int64) int { return s.Identify(s.at(pos, slices.Max(s.Lengths))) }
	for pos := int64(0); pos < s.size && s.err == nil; {
		n := identify(pos)
		end := pos + int64(n)
		next := end
		if end != s.size && identify(end) == 0 {
			next = s.search(pos+1, func(b []byte) bool { return s.Identify(b) > 0 })
		}
		switch stray := (next - end) % int64(s.Lengths[0]); {
		case next < end:
			s.add(pos, int(next-pos), Short)
		case n == s.Lengths[0] && next < s.size && stray > 0 && stray < int64(n/32):
			// They are too few to be a record, and may lie inside this one.
			s.add(pos, n, Garbled)
			s.addGarbled(end+stray, next, 0)
		default:
			s.add(pos, n, Sound)
			s.addGarbled(end, next, 0)
		}
		pos = next
	}
}

// window reads a file through a buffer that moves along it.
type window struct {
	r     io.ReaderAt
	size  int64
	start int64
	data  []byte
	err   error
}

const windowLen = 256 << 10

// at returns up to n bytes from pos, which are good until the next call.
func (w *window) at(pos int64, n int) []byte {
	if pos >= w.size || w.err != nil {
		return nil
	}
	end := min(pos+int64(n), w.size)
	if pos < w.start || end > w.start+int64(len(w.data)) {
		want := int(min(int64(max(n, windowLen)), w.size-pos))
		w.start, w.data = pos, slices.Grow(w.data[:0], want)[:want]
		if err := damage.ReadAt(w.r, w.data, pos); err != nil {
			w.err = fmt.Errorf("reading the tape at byte %d: %w", pos, err)
			return nil
		}
	}
	return w.data[pos-w.start : end-w.start]
}
