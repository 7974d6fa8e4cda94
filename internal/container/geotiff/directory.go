package geotiff

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

var le = binary.LittleEndian

// entry is a field of an image file directory, with its values encoded.
type entry struct {
	tag, kind uint16
	count     int
	values    []byte
}

func numbers[T any](tag, kind uint16, values []T, add func([]byte, T) []byte) entry {
	e := entry{tag: tag, kind: kind, count: len(values)}
	for _, v := range values {
		e.values = add(e.values, v)
	}
	return e
}

func shorts(tag uint16, values ...uint16) entry {
	return numbers(tag, typeShort, values, le.AppendUint16)
}

func longs(tag uint16, values ...uint32) entry {
	return numbers(tag, typeLong, values, le.AppendUint32)
}

func doubles(tag uint16, values ...float64) entry {
	add := func(b []byte, v float64) []byte { return le.AppendUint64(b, math.Float64bits(v)) }
	return numbers(tag, typeDouble, values, add)
}

func ascii(tag uint16, text string) entry {
	return entry{tag, typeASCII, len(text) + 1, append([]byte(text), 0)}
}

// variant is classic TIFF or BigTIFF, as the number of bytes in an offset.
type variant int

const (
	classic variant = 4
	bigTIFF variant = 8
)

func (v variant) appendOffset(b []byte, offset int64) []byte {
	if v == classic {
		return le.AppendUint32(b, uint32(offset))
	}
	return le.AppendUint64(b, uint64(offset))
}

func (v variant) offsets(tag uint16, values []int64) entry {
	if v == classic {
		return numbers(tag, typeLong, values, v.appendOffset)
	}
	return numbers(tag, typeLong8, values, v.appendOffset)
}

// signature returns the file's header up to the offset of the first directory.
func (v variant) signature() []byte {
	if v == classic {
		return []byte("II*\x00")
	}
	return []byte("II+\x00\x08\x00\x00\x00")
}

// appendDirectories appends a chain of directories to the start of a file, and
// then the values that do not fit in them, so that a reader on a network learns
// of every overview from its first request.
func (v variant) appendDirectories(file []byte, directories [][]entry) []byte {
	type deferred struct {
		at     int // where the offset of the values belongs
		values []byte
	}
	var later []deferred
	for i, entries := range directories {
		if v == classic {
			file = le.AppendUint16(file, uint16(len(entries)))
		} else {
			file = le.AppendUint64(file, uint64(len(entries)))
		}
		byTag := func(a, b entry) int { return cmp.Compare(a.tag, b.tag) }
		for _, e := range slices.SortedFunc(slices.Values(entries), byTag) {
			file = v.appendOffset(le.AppendUint16(le.AppendUint16(file, e.tag), e.kind), int64(e.count))
			at := len(file)
			file = v.appendOffset(file, 0)
			if len(e.values) <= int(v) {
				copy(file[at:], e.values)
			} else {
				later = append(later, deferred{at, e.values})
			}
		}
		next := int64(len(file)) + int64(v)
		if i == len(directories)-1 {
			next = 0
		}
		file = v.appendOffset(file, next)
	}
	for _, d := range later {
		copy(file[d.at:], v.appendOffset(nil, int64(len(file))))
		file = padEven(append(file, d.values...))
	}
	return file
}

// padEven lets what follows begin on a word boundary, as TIFF demands.
func padEven(file []byte) []byte { return append(file, make([]byte, len(file)%2)...) }
