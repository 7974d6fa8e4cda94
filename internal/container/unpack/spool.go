package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/octsconv/octsconv/internal/base/scratch"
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
	file, err := scratch.NewFile()
	if err != nil {
		return nil, 0, fmt.Errorf("unpacking (TMPDIR sets where): %w", err)
	}

	size, err = io.Copy(file, io.MultiReader(&start, stream))
	if err == nil {
		return file, size, nil
	}
	_ = file.Close()
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == file.Name() {
		err = fmt.Errorf("unpacking into %s (TMPDIR sets where): %w", os.TempDir(), failure.Err)
	}
	return nil, 0, err
}

type held struct{ *bytes.Reader }

func (held) Close() error { return nil }
