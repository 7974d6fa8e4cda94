package convert

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/octsconv/octsconv/internal/container/unpack"
)

// contents is a file without its wrapper.
type contents struct {
	io.ReaderAt
	size int64
	head []byte // the first headLen bytes, or all
}

const headLen = 16 << 10 // takes in the longest tape record, and the next

func newContents(r io.ReaderAt, size int64) (contents, error) {
	c := contents{r, size, make([]byte, min(size, headLen))}
	if n, err := r.ReadAt(c.head, 0); n < len(c.head) {
		return c, withoutPath(err)
	}
	return c, nil
}

func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

func (f *File) unwrap(ctx context.Context) (contents, error) {
	// Opening a pipe could wait for ever.
	info, err := os.Stat(f.Path)
	if err != nil {
		return contents{}, withoutPath(err)
	}
	if !info.Mode().IsRegular() {
		return contents{}, errors.New("not a plain file")
	}
	file, err := os.Open(f.Path)
	if err != nil {
		return contents{}, withoutPath(err)
	}
	f.closers = append(f.closers, file)
	in, err := newContents(file, info.Size())
	format, wrapped := unpack.Detect(in.head)
	if err != nil || !wrapped {
		return in, err
	}
	f.Wrapper = string(format)
	stream, err := unpack.NewReader(file, format)
	if err != nil {
		return in, explainDamage(in, err)
	}
	unpacked, size, err := unpack.Spool(
		interruptible{ctx, stream},
		func(start []byte) bool { return isRecognised(start[:headLen]) },
	)
	if err != nil {
		return in, explainDamage(in, err)
	}
	f.closers = append(f.closers, unpacked)
	return newContents(unpacked, size)
}

type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
