// Package inflate decompresses a zlib stream whose length is known.
package inflate

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/zlib"
)

// Zlib fills dst with the contents of src, which must be exactly that long.
func Zlib(dst, src []byte) error {
	r, err := zlib.NewReader(bytes.NewReader(src))
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	if n, err := r.Read(make([]byte, 1)); n > 0 || err != io.EOF {
		return errors.New("the stream is longer than it should be, or fails its checksum")
	}
	return nil
}
