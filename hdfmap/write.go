package hdfmap

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/octsconv/octsconv/dataset"
)

// WriteOptions are the choices that a tree leaves to [Write].
type WriteOptions struct {
	// Deflate is the level, from 1 to 9, at which SDS and rasters are
	// compressed, or 0 for none. HDF4 cannot compress an SDS of unlimited length.
	Deflate int
	// Name is the name that the file records as its own. A tree that was read
	// from an HDF4 file keeps the name which that file recorded.
	Name string
	// External creates a file beside the main one. It is called once for each
	// file that tables name in their External field, with that name less any
	// folder, and the caller closes what it returns. If it is nil, all records
	// go into the main file.
	External func(name string) (io.WriterAt, error)
	// KeepAbsent, with External, lets a table whose external records cannot be
	// read go on referring to them. They are not written, and a file that would
	// have no others is not created. Without it such a table is an error.
	KeepAbsent bool
}

// LimitError reports that a tree holds something that HDF4 cannot.
type LimitError struct {
	Reason string
}

func (e *LimitError) Error() string { return e.Reason }

func cannot(format string, args ...any) error { return &LimitError{fmt.Sprintf(format, args...)} }

// maxFileSize is the reach of HDF4's signed 32-bit offsets.
const maxFileSize = math.MaxInt32

func tooLarge(what string, size int64) error {
	return cannot("%s takes %d bytes, past HDF4's limit of 2 GiB", what, size)
}

// Write writes a tree as an HDF4 file, streaming its values. Equal trees give
// equal bytes, and the signature comes last, so a failed write leaves nothing
// that passes for HDF4.
//
// What HDF4 cannot hold is refused with a [*LimitError] before any byte is
// written; only a compressed file can turn out too large on the way. The
// package's documentation lists the limits, and what is adapted to fit.
func Write(ctx context.Context, w io.WriterAt, root *dataset.Group, opts WriteOptions) error {
	if opts.Deflate < 0 || opts.Deflate > 9 {
		return fmt.Errorf("deflate level %d is not between 0 and 9", opts.Deflate)
	}
	p, err := newPlan(ctx, root, opts)
	if err != nil {
		return err
	}
	for _, f := range p.externals {
		if err := f.write(ctx, opts.External); err != nil {
			return fmt.Errorf("external file %q: %w", f.name, err)
		}
	}
	return p.write(ctx, w)
}

// piece is an element to be written.
type piece struct {
	id      id
	twin    id // a second descriptor for the same bytes, if any
	data    []byte
	values  streamer // instead of data
	size    int64    // before any compression
	deflate bool
}

// streamer writes the values of a variable or a table as the file stores them.
type streamer func(ctx context.Context, w io.Writer) error

// maxBlockDescriptors is what the signed count of a block allows.
const maxBlockDescriptors = math.MaxInt16

// directorySize returns the bytes of the signature and the descriptors.
func (p *plan) directorySize() int64 {
	n := len(p.pieces)
	for _, pc := range p.pieces {
		if pc.twin != (id{}) {
			n++
		}
	}
	blocks := (n + maxBlockDescriptors - 1) / maxBlockDescriptors
	return int64(len(signature) + blocks*blockHeaderSize + n*descriptorSize)
}

func (p *plan) checkSize() error {
	size := p.directorySize()
	for _, pc := range p.pieces {
		if !pc.deflate {
			size += pc.size
		}
	}
	if size > maxFileSize {
		return tooLarge("the file", size)
	}
	return nil
}

// write puts the descriptors first and the values last, so that opening the
// file reads only its start.
func (p *plan) write(ctx context.Context, w io.WriterAt) error {
	start := p.directorySize()
	out := &boundedWriter{bufio.NewWriterSize(io.NewOffsetWriter(w, start), 64<<10), start}
	var descriptors encoder
	for _, streamed := range []bool{false, true} {
		for _, pc := range p.pieces {
			if (pc.values != nil) != streamed {
				continue
			}
			offset := out.offset
			if err := p.writePiece(ctx, out, pc); err != nil {
				return err
			}
			length := out.offset - offset
			if length == 0 {
				offset, length = -1, -1
			}
			descriptors = descriptors.id(pc.id).int32(int(offset), int(length))
			if pc.twin != (id{}) {
				descriptors = descriptors.id(pc.twin).int32(int(offset), int(length))
			}
		}
	}
	if err := out.buffer.Flush(); err != nil {
		return err
	}
	_, err := w.WriteAt(directory(descriptors), 0)
	return err
}

func (p *plan) writePiece(ctx context.Context, w io.Writer, pc piece) error {
	switch {
	case pc.values == nil:
		_, err := w.Write(pc.data)
		return err
	case !pc.deflate:
		return pc.values(ctx, w)
	case p.packer == nil:
		var err error
		p.packer, err = zlib.NewWriterLevel(w, p.opts.Deflate)
		if err != nil {
			return err
		}
	default:
		p.packer.Reset(w)
	}
	if err := pc.values(ctx, p.packer); err != nil {
		return err
	}
	return p.packer.Close()
}

// directory returns the signature and the descriptors in their blocks.
func directory(descriptors []byte) []byte {
	e, left := encoder(signature), len(descriptors)
	for block := range slices.Chunk(descriptors, maxBlockDescriptors*descriptorSize) {
		next := 0
		left -= len(block)
		if left > 0 {
			next = len(e) + blockHeaderSize + len(block)
		}
		e = append(e.uint16(len(block)/descriptorSize).int32(next), block...)
	}
	return e
}

// boundedWriter keeps count of the offset, and stops where HDF4 does.
type boundedWriter struct {
	buffer *bufio.Writer
	offset int64
}

func (w *boundedWriter) Write(p []byte) (int, error) {
	w.offset += int64(len(p))
	if w.offset > maxFileSize {
		return 0, cannot("even compressed, the file is past HDF4's limit of 2 GiB")
	}
	return w.buffer.Write(p)
}
