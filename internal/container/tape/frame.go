package tape

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
)

// The words of a framed image.
const (
	wordLen     = 4
	tapeMark    = 0
	badBit      = 1 << 31
	eraseGap    = 0xFFFFFFFE
	endOfMedium = 0xFFFFFFFF
	// maxRecordLen is the longest block that the drives wrote.
	maxRecordLen = 1<<16 - 1
)

// frame is a record between two copies of its length.
type frame struct {
	len, pad int
	fault    Fault
}

func (f frame) size() int64 { return int64(2*wordLen + f.len + f.pad) }

// frameOf decodes a length word. A bad record's has its top bit set, either
// alone or because the length is negated.
func frameOf(word uint32) (frame, bool) {
	n, fault := word, Sound
	if word&badBit != 0 {
		n, fault = min(word&^badBit, -word), Marked
	}
	return frame{len: int(n), fault: fault}, word != tapeMark && n <= maxRecordLen
}

// frameAt returns the frame that b begins with, if its two lengths agree.
func frameAt(b []byte, order binary.ByteOrder) (frame, bool) {
	if len(b) < 2*wordLen {
		return frame{}, false
	}
	f, ok := frameOf(order.Uint32(b))
	for ; ok && f.pad <= f.len%2 && f.size() <= int64(len(b)); f.pad++ {
		if bytes.Equal(b[:wordLen], b[f.size()-wordLen:f.size()]) {
			return f, true
		}
	}
	return frame{}, false
}

// beginsFrame reports whether b begins with a framed record of the format.
func (f Format) beginsFrame(b []byte, order binary.ByteOrder) bool {
	fr, ok := frameAt(b, order)
	return ok && slices.Contains(f.Lengths, fr.len) && f.Identify(b[wordLen:][:fr.len]) == fr.len
}

// byteOrder returns the order of the lengths in a framed image, or nil for any
// other file. It looks past the first record, which may be damaged.
func (f Format) byteOrder(head []byte) binary.ByteOrder {
	for pos := range min(len(head), HeadLen) {
		for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if f.beginsFrame(head[pos:], order) {
				return order
			}
		}
	}
	return nil
}

func (s *scanner) scanFramed() {
	s.image.Framing = TAP
	marks := 0
	for pos := int64(0); ; {
		b := s.at(pos, maxRecordLen+2*wordLen+1)
		if len(b) < wordLen {
			return
		}
		switch word := s.order.Uint32(b); {
		case word == eraseGap:
			pos += wordLen
		case word == endOfMedium, word == tapeMark && marks == 1 && len(s.image.Records) > 0:
			pos = s.passEnd(pos + wordLen)
			if pos == s.size {
				return
			}
			marks = 0
		case word == tapeMark:
			if s.number > 0 {
				s.file, s.number = s.file+1, 0
			}
			pos, marks = pos+wordLen, marks+1
		default:
			pos, marks = s.takeFrame(pos, b), 0
		}
	}
}

// takeFrame adds the record at pos, where b begins, and returns where it ends.
func (s *scanner) takeFrame(pos int64, b []byte) int64 {
	// If a word of this record is lost, the next one's first length passes for its second.
	if f, ok := frameAt(b, s.order); ok && !s.beginsFrame(b[f.size()-wordLen:], s.order) {
		if f.pad > 0 {
			s.image.Framing = SIMH
		}
		s.add(pos+wordLen, f.len, f.fault)
		return pos + f.size()
	}
	f, ok := frameOf(s.order.Uint32(b))
	next := s.nextFrame(pos + 1)
	if room := int(next - pos - wordLen); ok && room >= 0 && room < f.len+wordLen {
		// The image, or this record, was cut before its second length.
		s.add(pos+wordLen, min(room, f.len), Short)
	} else {
		s.addGarbled(pos, next, wordLen)
	}
	return next
}

func (s *scanner) nextFrame(pos int64) int64 {
	return s.search(pos, func(b []byte) bool { return s.beginsFrame(b, s.order) })
}

// passEnd returns where to go on after the end of the tape was marked: damage
// that left zeros looks the same. Records past a true end may be left over
// from an earlier recording, so they count as a new file, and are reported.
func (s *scanner) passEnd(pos int64) int64 {
	next := s.nextFrame(pos)
	if next < s.size {
		s.image.Warnings = append(
			s.image.Warnings,
			fmt.Sprintf(
				"the tape's end is marked at byte %d, but more records follow at byte %d: they are read as file %d",
				pos, next, s.file,
			),
		)
	}
	return next
}
