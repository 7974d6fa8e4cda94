package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/octsconv/octsconv/internal/unpack"
)

// contents is a file without its wrapper.
type contents struct {
	io.ReaderAt
	size int64
	head []byte // the first headLen bytes, or all
}

const (
	headLen = 16 << 10 // takes in the longest tape record, and the next
	// inMemory is the most of a wrapped file that is unpacked to memory and not to disk.
	inMemory = 32 << 20
)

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
	unpacked, err := f.spool(interruptible{ctx, stream})
	return unpacked, explainDamage(in, err)
}

// spool makes a stream seekable. Of a long one that is no product it keeps only the start.
func (f *File) spool(stream io.Reader) (contents, error) {
	var start bytes.Buffer
	if _, err := io.CopyN(&start, stream, inMemory); errors.Is(err, io.EOF) || err == nil && !isRecognised(start.Bytes()[:headLen]) {
		return newContents(bytes.NewReader(start.Bytes()), int64(start.Len()))
	} else if err != nil {
		return contents{}, err
	}
	file, err := os.CreateTemp("", "octsconv-")
	if err != nil {
		return contents{}, fmt.Errorf("unpacking (TMPDIR sets where): %w", err)
	}
	// Where an open file can lose its name, nothing is left even by a kill.
	f.closers = append(f.closers, temporary{file, os.Remove(file.Name()) != nil})
	size, err := io.Copy(file, io.MultiReader(&start, stream))
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == file.Name() {
		return contents{}, fmt.Errorf("unpacking into %s (TMPDIR sets where): %w", os.TempDir(), failure.Err)
	} else if err != nil {
		return contents{}, err
	}
	return newContents(file, size)
}

type temporary struct {
	*os.File
	named bool
}

func (t temporary) Close() error {
	err := t.File.Close()
	if t.named {
		return errors.Join(err, os.Remove(t.Name()))
	}
	return err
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
