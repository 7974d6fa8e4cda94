package ceos

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/container/tape"
)

// imageFormat is what an image file's descriptor says of its records.
type imageFormat struct {
	records, recordLen   int
	bits, pixelLen       int // of a count, and the bytes of a pixel
	bands, lines, pixels int
	left, right          int // pixels of border
	prefix, data, suffix int // bytes; the prefix without the record's introduction
}

func (f *File) format() imageFormat {
	d := f.first[fileDescriptor]
	return imageFormat{
		records:   d.integer(181, 186),
		recordLen: d.integer(187, 192),
		bits:      d.integer(217, 220),
		pixelLen:  d.integer(225, 228),
		bands:     d.integer(233, 236),
		lines:     d.integer(237, 244),
		left:      d.integer(245, 248),
		pixels:    d.integer(249, 256),
		right:     d.integer(257, 260),
		prefix:    d.integer(281, 284),
		data:      d.integer(285, 292),
		suffix:    d.integer(293, 296),
	}
}

// suits reports whether a product of the level has such pixels.
func (m imageFormat) suits(level string) bool {
	return slices.Contains(
		map[string][]int{code1A: {10}, code1B: {13}, code2: {0, 8, 10, 16}, code3M: {8}}[level], m.bits,
	)
}

// check holds the descriptor's sizes against each other, so that a wrong one cannot shift the pixels.
func (m imageFormat) check() error {
	wantLen := 2
	if m.bits == 8 {
		wantLen = 1
	}
	switch {
	case m.lines < 1 || m.pixels < 1 || m.bands < 1 || m.records != m.lines*m.bands:
		return damage.Corrupt(
			fmt.Sprintf(
				"its descriptor gives %d records for %d lines of %d pixels in %d bands",
				m.records, m.lines, m.pixels, m.bands,
			),
		)
	case m.pixelLen != wantLen:
		return damage.Corrupt(fmt.Sprintf("its descriptor gives %d bytes for a pixel of %d bits", m.pixelLen, m.bits))
	case m.left != 0 || m.prefix != prefixLen-introLen || m.suffix != suffixLen:
		return damage.Unsupported(
			fmt.Sprintf(
				"an image with a left border of %d pixels, a prefix of %d bytes and a suffix of %d",
				m.left, m.prefix, m.suffix,
			),
		)
	case m.right < 0 || m.data != (m.pixels+m.right)*m.pixelLen || m.recordLen != prefixLen+m.data+suffixLen:
		return damage.Corrupt(
			fmt.Sprintf(
				"its descriptor gives records of %d bytes, %d of them data, for %d+%d pixels of %d bytes",
				m.recordLen, m.data, m.pixels, m.right, m.pixelLen,
			),
		)
	}
	_, err := limits.Product(limits.ArrayBytes, m.recordLen, []int{m.records})
	return err
}

// band is the lines of one band of an image file.
type band struct {
	set
	imageFormat
	number int
	index  int     // among the bands of its file
	rows   []entry // by line
}

// placeLines returns the bands of an image file, and the records that are no sound line of any.
func placeLines(s set) (bands []*band, rest []entry, err error) {
	f, m := s.image, s.image.format()
	if err := m.check(); err != nil {
		return nil, nil, err
	}
	const leastShare = 100 // of the records, so that a small file cannot claim a vast image
	if found := f.count[imageRecord]; found*leastShare < m.records || len(f.bands) < m.bands {
		return nil, nil, fmt.Errorf(
			"the file is %w: it has %d of %d image records; fetch it again", damage.ErrTruncated, found, m.records,
		)
	}
	for i, number := range f.bands {
		absent := entry{Record: tape.Record{Fault: tape.Absent}}
		bands = append(bands, &band{s, m, number, i, slices.Repeat([]entry{absent}, m.lines)})
	}
	records := f.records[1:]
	for i, e := range records {
		line, which := e.start.word(13)-1, slices.Index(f.bands, e.start.word(17))
		if e.start.kind() != imageRecord || which < 0 || line < 0 || line >= m.lines || !m.inStep(records, i) {
			continue
		}
		e.Record = e.Expect(m.recordLen)
		switch row := &bands[which].rows[line]; {
		case row.Fault != tape.Absent && row.start.word(1) != e.start.word(1):
			row.Fault = tape.Garbled // two records claim the line
		case row.Fault != tape.Sound:
			*row = e
		}
	}
	return bands, unused(records, bands), nil
}

// inStep reports whether a record's line number can be trusted: its sequence
// number gives the same line, or is as far off as a neighbour's, as after a line that was left out.
func (m imageFormat) inStep(records []entry, i int) bool {
	drift := func(i int) int { return records[i].start.word(13) - 1 - (records[i].start.word(1)-2)/m.bands }
	return drift(i) == 0 || i > 0 && drift(i-1) == drift(i) || i+1 < len(records) && drift(i+1) == drift(i)
}

func unused(records []entry, bands []*band) []entry {
	used := make(map[int64]bool, len(records))
	for _, b := range bands {
		for _, row := range b.rows {
			used[row.Offset] = row.Fault == tape.Sound
		}
	}
	return slices.DeleteFunc(slices.Clone(records), func(e entry) bool { return used[e.Offset] })
}

// columns returns n values of a type from an offset in each record. They are 0 on a line that is not sound.
func (b *band) columns(name string, t dataset.Type, offset int, across dataset.Dim) *dataset.Variable {
	size := t.Size()
	read := func(dst dataset.Array, s dataset.Slab) error {
		buffer := scratch.Get[byte](s.Count[1] * size)
		defer buffer.Release()
		for i, row := range b.rows[s.Start[0]:][:s.Count[0]] {
			out := dst.Slice(i*s.Count[1], (i+1)*s.Count[1])
			if row.Fault != tape.Sound {
				clear(out.Bytes())
				continue
			}
			if _, err := b.image.tape.Read(buffer.Values, row.Record, offset+s.Start[1]*size); err != nil {
				return err
			}
			fromBigEndian(out, buffer.Values)
		}
		return nil
	}
	return &dataset.Variable{
		Name:   name,
		Type:   t,
		Dims:   []dataset.Dim{b.lineDim(), across},
		Source: dataset.SourceFunc(read),
	}
}

func fromBigEndian(dst dataset.Array, src []byte) {
	if dst.Type() == dataset.Uint8 {
		copy(dst.Bytes(), src)
		return
	}
	words := dataset.Values[uint16](dst)
	for i := range words {
		words[i] = binary.BigEndian.Uint16(src[2*i:])
	}
}

func (b *band) lineDim() dataset.Dim { return dataset.Dim{Name: "lines", Len: b.lines} }

// counts returns the band's pixels.
func (b *band) counts(name string) *dataset.Variable {
	t := dataset.Uint16
	if b.pixelLen == 1 {
		t = dataset.Uint8
	}
	return b.columns(name, t, prefixLen, dataset.Dim{Name: "nsamp", Len: b.pixels})
}

// damage says which lines are not sound, or nothing.
func (b *band) damage() string {
	states := [...]string{
		tape.Marked:  "marked as bad",
		tape.Short:   "short",
		tape.Garbled: "garbled",
		tape.Absent:  "missing",
	}
	var runs []string
	for first := 0; first < len(b.rows); {
		state, last := b.rows[first].Fault, first
		for last+1 < len(b.rows) && b.rows[last+1].Fault == state {
			last++
		}
		switch {
		case state == tape.Sound:
		case first == last:
			runs = append(runs, fmt.Sprintf("line %d is %s", first+1, states[state]))
		default:
			runs = append(runs, fmt.Sprintf("lines %d-%d are %s", first+1, last+1, states[state]))
		}
		first = last + 1
	}
	return tape.List(runs)
}
