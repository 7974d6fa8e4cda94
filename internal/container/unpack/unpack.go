// Package unpack recognises and removes the wrappers that archives put round
// whole files: gzip, bzip2 and Unix compress (.Z).
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// Format is a kind of wrapper.
type Format string

// The wrappers, named after the programs that make them.
const (
	Gzip     Format = "gzip"
	Bzip2    Format = "bzip2"
	Compress Format = "compress"
)

const (
	gzipMagic     = "\x1f\x8b\x08"
	compressMagic = "\x1f\x9d"
)

// Detect returns the wrapper of a file that begins with head, of which it
// needs 4 bytes.
func Detect(head []byte) (Format, bool) {
	switch {
	case bytes.HasPrefix(head, []byte(gzipMagic)):
		return Gzip, true
	case bytes.HasPrefix(head, []byte(compressMagic)):
		return Compress, true
	case bytes.HasPrefix(head, []byte("BZh")) && len(head) > 3 && head[3] >= '1' && head[3] <= '9':
		return Bzip2, true
	}
	return "", false
}

// NewReader returns the contents of r. Reading fails with [damage.ErrTruncated]
// or [damage.ErrCorrupt] on a damaged stream, and with a [*limits.Error] past
// [limits.UnpackedBytes] or [limits.Expanded]. A .Z file has neither length nor
// checksum, so some damage to one shows only in its contents.
func NewReader(r io.Reader, f Format) (io.Reader, error) {
	return newReader(r, f, limits.UnpackedBytes)
}

// NewArchiveReader is [NewReader] for an archive of many files in size bytes. It may
// pass [limits.UnpackedBytes] as long as it is compressed no better than data can be.
func NewArchiveReader(r io.Reader, size int64, f Format) (io.Reader, error) {
	const bestRatio = 50
	return newReader(r, f, max(limits.UnpackedBytes, bestRatio*min(size, 1<<50)))
}

func newReader(r io.Reader, f Format, limit int64) (io.Reader, error) {
	u := &reader{format: f, source: source{Reader: r}, limit: limit}
	packed := bufio.NewReaderSize(&u.source, 64<<10)
	var err error
	switch f {
	case Gzip:
		u.contents, err = newGzipReader(packed)
	case Bzip2:
		u.contents = bzip2.NewReader(packed)
	case Compress:
		u.contents, err = newLZWReader(packed)
	default:
		return nil, fmt.Errorf("unknown wrapper %q", f)
	}
	if err != nil {
		return nil, u.explain(err)
	}
	return u, nil
}

// source remembers a failure to read, so that it is not blamed on the data.
type source struct {
	io.Reader
	total int64
	err   error
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	s.total += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}

// reader bounds a decoder's output and explains its errors.
type reader struct {
	format       Format
	source       source
	contents     io.Reader
	total, limit int64
	err          error
}

func (u *reader) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.contents.Read(p)
	u.total += int64(n)
	switch limit := min(u.limit, limits.Expanded(u.source.total)); {
	case u.total > limit:
		n -= int(u.total - limit)
		err = &limits.Error{What: fmt.Sprintf("the content of the %s stream", u.format), Limit: limit, Unit: "bytes"}
	case err != nil && !errors.Is(err, io.EOF):
		err = u.explain(err)
	}
	u.err = err
	return n, err
}

func (u *reader) explain(err error) error {
	switch {
	case u.source.err != nil:
		return u.source.err
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf(
			"the %s stream is %w after %d bytes of content: fetch the file again",
			u.format, damage.ErrTruncated, u.total,
		)
	}
	return fmt.Errorf("the %s stream is %w after %d bytes of content: %w", u.format, damage.ErrCorrupt, u.total, err)
}

// gzipReader joins the members of a gzip file. Like the gzip program it passes
// over the zeros that fill the last block of a file restored from tape.
type gzipReader struct {
	packed *bufio.Reader
	member gzip.Reader
}

func newGzipReader(packed *bufio.Reader) (*gzipReader, error) {
	g := &gzipReader{packed: packed}
	return g, g.nextMember()
}

func (g *gzipReader) nextMember() error {
	err := g.member.Reset(g.packed)
	g.member.Multistream(false)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipReader) Read(p []byte) (int, error) {
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for b := byte(0); b == 0; {
		b, err = g.packed.ReadByte()
		if err != nil {
			return n, err
		}
	}
	if err := g.packed.UnreadByte(); err != nil {
		return n, err
	}
	return n, g.nextMember()
}
