package crcst

import (
	"fmt"
	"io"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/tape"
	"github.com/octsconv/octsconv/product"
)

// maxScenes is far more than the one scene of a tape, to allow for joined images.
const maxScenes = 100

// Read returns the scenes in an image of the tape or of its data file. Their
// pixels stay in r. If the image has no standard header, one is looked for
// beside path. For the header file by itself the error is [tape.ErrHeaderFile].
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
	var swaths []*product.Swath
	for _, f := range c.scenes {
		if len(f.scans) == 0 {
			image.Warnings = append(image.Warnings, "the tape has records of a scene without any scan")
		}
	}
	for _, f := range c.scenes {
		if len(f.scans) == 0 {
			continue
		}
		s, err := f.swath(at)
		if err != nil {
			return nil, err
		}
		swaths = append(swaths, s)
	}
	switch {
	case len(swaths) > 0:
		return swaths, nil
	case len(c.scenes) == 0 && c.header != nil:
		return nil, fmt.Errorf("CZCS CRCST tape: %w", tape.ErrHeaderFile)
	}
	return nil, image.Failure("the CZCS CRCST tape has no scan that can be read")
}

// contents sorts records by what they hold, since tape marks may be lost.
type contents struct {
	header header
	scenes []*dataFile
	faults []string // of records that came before their scene
	ended  bool     // by a trailing documentation record
}

func (c *contents) gather(image *tape.Image) error {
	buffer := make([]byte, documentationLen)
	for _, rec := range image.Records {
		n, err := image.Read(buffer, rec, 0)
		if err != nil {
			return err
		}
		c.take(image, rec, buffer[:n])
		if len(c.scenes) > maxScenes {
			return &limits.Error{What: "the tape", Limit: maxScenes, Unit: "scenes"}
		}
	}
	return nil
}

func (c *contents) take(image *tape.Image, rec tape.Record, b []byte) {
	length := identify(b)
	line, parameter, placed := placeOf(b)
	switch {
	case length > 0:
		rec = rec.Expect(length)
	case rec.Len < dataLen && rec.Len != headerLen:
		rec.Fault = tape.Short
	case rec.Fault == tape.Sound:
		rec.Fault = tape.Garbled
	}
	switch id := recordID(b); {
	case length == headerLen:
		c.takeHeader(rec, b)
	case length == documentationLen:
		c.scene(image, id == leadingID).takeDocumentation(rec, b)
	case length == dataLen && id == scaleID:
		c.scene(image, c.ended).takeScales(rec, b)
	case placed && (length > 0 || len(c.scenes) > 0 && !c.ended):
		c.scene(image, c.ended || c.repeats(rec, line, parameter)).takeData(rec, b, line, parameter)
	}
	if length == documentationLen {
		c.ended = recordID(b) == trailingID
	}
	if rec.Fault == tape.Sound {
		return
	}
	if len(c.scenes) == 0 {
		c.faults = append(c.faults, rec.Problem())
	} else {
		last := c.scenes[len(c.scenes)-1]
		last.faults = append(last.faults, rec.Problem())
	}
}

// takeHeader keeps the better of the two copies.
func (c *contents) takeHeader(rec tape.Record, b []byte) {
	if h := parseHeader(b[:min(len(b), headerLen)]); h != nil && (c.header == nil || rec.Fault == tape.Sound) {
		c.header = h
	}
}

// repeats reports whether an earlier tape file had this record, which then belongs to another scene.
func (c *contents) repeats(rec tape.Record, line, parameter int) bool {
	if len(c.scenes) == 0 {
		return false
	}
	scans := c.scenes[len(c.scenes)-1].scans
	return line < len(scans) && scans[line].records[parameter].Fault == tape.Sound &&
		scans[line].records[parameter].File != rec.File
}

// scene returns the scene that is being read, or a new one.
func (c *contents) scene(image *tape.Image, fresh bool) *dataFile {
	if fresh || len(c.scenes) == 0 {
		c.scenes = append(c.scenes, &dataFile{image: image, header: c.header, faults: c.faults})
		c.faults, c.ended = nil, false
	}
	return c.scenes[len(c.scenes)-1]
}
