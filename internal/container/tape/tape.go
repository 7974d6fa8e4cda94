// Package tape finds the records in an image of a magnetic tape, and decodes
// the text and numbers that IBM mainframes wrote in them.
//
// An image frames each record with its length, as NASA's restored .TAP files
// and SIMH's do, or is a plain run of records.
package tape

import (
	"errors"
	"fmt"
	"io"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Format is what must be known of a kind of tape to recognise it, to cut a
// plain file into records, and to find the next record after damage.
type Format struct {
	// Lengths are those of its records, the data record's first.
	Lengths []int
	// Identify returns the length of the record that b begins with, or 0 if it
	// begins with none. B may end before the record does, or run on after it.
	Identify func(b []byte) int
}

// Framing is how an image marks off its records.
type Framing string

// The framings. The first two differ only in records of odd length, so an
// image without any counts as TAP.
const (
	TAP   Framing = "TAP"
	SIMH  Framing = "SIMH"
	Plain Framing = "plain records"
)

// Record is where a record lies in an image.
type Record struct {
	File, Number int // of the tape file, and of the record in it, from 1
	Offset       int64
	Len          int
	Fault        Fault
}

func (r Record) String() string { return fmt.Sprintf("file %d record %d", r.File, r.Number) }

// Fault is what is wrong with a record.
type Fault uint8

// The faults. Outputs hold their numbers.
const (
	Sound   Fault = iota
	Marked        // as bad, by whoever read the tape
	Short         // ends early
	Garbled       // its frame or its contents make no sense
	Absent        // called for, but not in the image
)

// faultNames names the faults in order, as CF's flag_meanings does.
const faultNames = "sound marked_bad short garbled absent"

// Image is the records of a tape, or of one of its files.
type Image struct {
	Framing Framing
	Records []Record
	// Warnings are about the image as a whole. The faults of records are for
	// the reader of a format to report, with the product that they touch.
	Warnings []string

	r io.ReaderAt
}

// ErrOtherFormat is the failure to find a format's records at the start of a file.
var ErrOtherFormat = damage.Corruptf("not a tape of this format")

// ErrHeaderFile is the failure to find a product in the first file of a tape.
var ErrHeaderFile = errors.New(
	"this is the tape's header file, which holds no scans: give the data files that followed it",
)

// HeadLen is how much of a file [Format.Recognise] can use.
const HeadLen = 16 << 10

// maxRecords is more than a reel holds of the shortest data record.
const maxRecords = 1 << 20

// Recognise reports whether a file that begins with head is of the format.
func (f Format) Recognise(head []byte) bool {
	return f.Identify(head) > 0 || f.byteOrder(head) != nil
}

// Scan finds the records of an image. Damage is no error: it shows in their
// faults and in the image's warnings.
func (f Format) Scan(r io.ReaderAt, size int64) (*Image, error) {
	s := &scanner{Format: f, window: window{r: r, size: size}, image: Image{r: r}, file: 1}
	head := s.at(0, HeadLen)
	plain := f.Identify(head) > 0
	if !plain {
		s.order = f.byteOrder(head)
	}
	switch {
	case plain:
		s.scanPlain()
	case s.order != nil:
		s.scanFramed()
	case s.err == nil:
		return nil, ErrOtherFormat
	}
	if s.err != nil {
		return nil, s.err
	}
	return &s.image, nil
}

// Read fills b with a record's bytes from an offset within it, and with zeros
// where the record has none. It returns how many the record had.
func (im *Image) Read(b []byte, rec Record, from int) (int, error) {
	n := max(0, min(len(b), rec.Len-from))
	clear(b[n:])
	if n == 0 {
		return 0, nil
	}
	if err := damage.ReadAt(im.r, b[:n], rec.Offset+int64(from)); err != nil {
		return 0, fmt.Errorf("%v: %w", rec, err)
	}
	return n, nil
}

// Expect returns the record with the fault of not being n bytes long, if it is not.
func (r Record) Expect(n int) Record {
	if r.Len < n {
		r.Fault = Short
	} else if r.Len > n {
		r.Fault = Garbled
	}
	return r
}

// Problem says what is wrong with a record that has a fault.
func (r Record) Problem() string {
	switch r.Fault {
	case Marked:
		return fmt.Sprintf("%v is marked as bad", r)
	case Short:
		return fmt.Sprintf("%v is short (%d bytes)", r, r.Len)
	default:
		return fmt.Sprintf("%v is garbled (%d bytes at byte %d)", r, r.Len, r.Offset)
	}
}

func tooManyRecords() error {
	return &limits.Error{What: "the tape", Limit: maxRecords, Unit: "records"}
}

// Failure returns the error for an image in which nothing can be used: it is
// truncated if its last record is cut short, and damaged otherwise.
func (im *Image) Failure(text string) error {
	if n := len(im.Records); n > 0 && im.Records[n-1].Fault == Short {
		return damage.Truncatedf("%s", text)
	}
	return damage.Corruptf("%s", text)
}
