package ocetape

import (
	"fmt"
	"io"
	"slices"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// maxSegments is far more than the ten of a tape, to allow for joined images.
const maxSegments = 1000

// Read returns the orbit segments in an image of the tape or of one of its data
// files. Their pixels stay in r. If the image has no calibration record, one is
// looked for beside path. For the tape's first file by itself the error is
// [tape.ErrHeaderFile].
func Read(r io.ReaderAt, size int64, path string) ([]*product.Swath, error) {
	return ReadIn(r, size, tape.OnDisk(path))
}

// ReadIn is like [Read] for a file in any file system.
func ReadIn(r io.ReaderAt, size int64, at tape.Place) ([]*product.Swath, error) {
	image, err := Format.Scan(r, size)
	if err == nil {
		err = Format.CheckTransfer(image, size)
	}
	if err != nil {
		return nil, err
	}
	var c contents
	if err := c.gather(image); err != nil {
		return nil, err
	}
	if len(c.segments) == 0 && len(c.faults) == 0 {
		return nil, fmt.Errorf("OCE tape: %w", tape.ErrHeaderFile)
	}
	c.dropEmpty()
	if len(c.segments) == 0 {
		return nil, image.Failure("the OCE tape has no scan that can be read")
	}
	if len(c.faults) > 0 {
		image.Warnings = append(image.Warnings, "damaged records outside the scans: "+tape.List(c.faults))
	}
	if listed := len(c.entries()); listed > len(c.segments) {
		image.Warnings = append(
			image.Warnings, fmt.Sprintf("the tape lists %d segments, and the image holds %d", listed, len(c.segments)),
		)
	}
	swaths := make([]*product.Swath, len(c.segments))
	for i, seg := range c.segments {
		swaths[i], err = seg.swath(at)
		if err != nil {
			return nil, err
		}
	}
	return swaths, nil
}

// contents sorts records by what they hold, since tape marks may be lost.
type contents struct {
	documentation
	segments []*segment
	open     *segment // that scans are added to, or nil
	faults   []string
}

func (c *contents) gather(image *tape.Image) error {
	buffer := make([]byte, directoryLen)
	for _, rec := range image.Records {
		n, err := image.Read(buffer, rec, 0)
		if err != nil {
			return err
		}
		c.take(image, rec, buffer[:n])
		if len(c.segments) > maxSegments {
			return &limits.Error{What: "the tape", Limit: maxSegments, Unit: "segments"}
		}
	}
	return nil
}

func (c *contents) take(image *tape.Image, rec tape.Record, b []byte) {
	length := identify(b)
	if length == 0 {
		// Only its length and its place say what it was.
		length = rec.Len
		if !slices.Contains(Format.Lengths, length) && (c.open == nil || rec.Number == 1) {
			c.faults = append(c.faults, rec.Expect(scanLen).Problem())
			c.open = nil
			return
		}
		if !slices.Contains(Format.Lengths, length) || c.open != nil && rec.Number > 1 && image.Framing != tape.Plain {
			length = scanLen
		}
		if rec.Fault == tape.Sound {
			rec.Fault = tape.Garbled
		}
	}
	rec = rec.Expect(length)
	if length == scanLen {
		c.takeScan(image, parseScan(rec, b))
		return
	}
	whole := make([]byte, length)
	copy(whole, b)
	c.open = nil
	switch length {
	case directoryLen:
		c.documentation = documentation{directory: whole}
	case calibrationLen:
		c.calibration = whole
		c.damaged = rec.Fault != tape.Sound
	case segmentLen:
		c.begin(image)
		c.open.header = whole
		c.open.damagedHeader = rec.Fault != tape.Sound
	}
	if rec.Fault != tape.Sound {
		c.faults = append(c.faults, rec.Problem())
	}
}

func (c *contents) begin(image *tape.Image) {
	c.open = &segment{image: image, documentation: c.documentation}
	c.segments = append(c.segments, c.open)
}

// takeScan begins a segment where one has lost its header: at a new tape file and a new time.
func (c *contents) takeScan(image *tape.Image, s scan) {
	if c.open != nil && len(c.open.scans) > 0 {
		last := c.open.scans[len(c.open.scans)-1]
		if last.record.File != s.record.File && s.second.Sub(last.second).Abs() > slack {
			c.open = nil
		}
	}
	if c.open == nil {
		c.begin(image)
	}
	c.open.scans = append(c.open.scans, s)
}

func (c *contents) dropEmpty() {
	c.segments = slices.DeleteFunc(c.segments, func(seg *segment) bool {
		if slices.ContainsFunc(seg.scans, func(s scan) bool { return !s.second.IsZero() }) {
			return false
		}
		c.faults = append(c.faults, "a segment has no scan that can be read")
		return true
	})
}
