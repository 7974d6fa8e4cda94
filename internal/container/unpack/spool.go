package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// InMemory is the most of a stream that is kept in memory and not on disk.
const InMemory = 32 << 20

// File is contents that can be read anywhere, until they are closed.
type File interface {
	io.ReaderAt
	io.Closer
}

// Spool makes a stream seekable. Of a long one it keeps only the start, unless
// wanted, which is shown that, asks for the rest.
func Spool(stream io.Reader, wanted func(start []byte) bool) (_ File, size int64, err error) {
	var start bytes.Buffer
	_, err = io.CopyN(&start, stream, InMemory)
	if errors.Is(err, io.EOF) || err == nil && !wanted(start.Bytes()) {
		return held{bytes.NewReader(start.Bytes())}, int64(start.Len()), nil
	}
	if err != nil {
		return nil, 0, err
	}
	file, err := os.CreateTemp("", "octsconv-")
	if err != nil {
		return nil, 0, fmt.Errorf("unpacking (TMPDIR sets where): %w", err)
	}
	// Where an open file can lose its name, nothing is left even by a kill.
	removal := os.Remove(file.Name())
	spooled := temporary{File: file, named: removal != nil}
	size, err = io.Copy(file, io.MultiReader(&start, stream))
	if err == nil {
		return spooled, size, nil
	}
	_ = spooled.Close()
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == file.Name() {
		err = fmt.Errorf("unpacking into %s (TMPDIR sets where): %w", os.TempDir(), failure.Err)
	}
	return nil, 0, err
}

type held struct{ *bytes.Reader }

func (held) Close() error { return nil }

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
