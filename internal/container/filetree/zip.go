package filetree

import (
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/zip"

	"github.com/octsconv/octsconv/internal/base/damage"
)

const (
	zipBzip2     = 12 // a method of compression
	zipEncrypted = 1  // a bit of a member's flags
)

func (a *archive) listZip(_ context.Context, data *File) ([]member, error) {
	r, err := zip.NewReader(data, data.Size())
	if r == nil { // it may also object to names that would be unsafe as paths
		return nil, damage.Truncatedf("the zip archive is truncated or damaged, "+
			"as the list of members at its end cannot be read (%v): fetch it again", err)
	}
	r.RegisterDecompressor(zipBzip2, func(packed io.Reader) io.ReadCloser {
		return io.NopCloser(bzip2.NewReader(packed))
	})
	var members []member
	for _, f := range r.File {
		m := member{name: f.Name, mode: f.Mode() & fs.ModeType, size: int64(f.UncompressedSize64)}
		m.open = func() (io.ReadCloser, error) { return openZipped(f) }
		if err := a.admit(m); err != nil {
			return nil, err
		}
		if !m.mode.IsDir() {
			members = append(members, m)
		}
	}
	return members, nil
}

func openZipped(f *zip.File) (io.ReadCloser, error) {
	if f.Flags&zipEncrypted != 0 {
		return nil, damage.Unsupportedf("the member is encrypted: unpack the archive first")
	}
	r, err := f.Open()
	switch {
	case errors.Is(err, zip.ErrAlgorithm):
		return nil, damage.Unsupportedf("zip's method %d is unsupported: unpack the archive first", f.Method)
	case err != nil:
		return nil, explainZip(err)
	}
	return zipped{r}, nil
}

// zipped gives the failures of a member's stream their kind.
type zipped struct{ io.ReadCloser }

func (z zipped) Read(p []byte) (int, error) {
	n, err := z.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explainZip(err)
	}
	return n, err
}

func explainZip(err error) error {
	if _, ofTheDisk := errors.AsType[*fs.PathError](err); ofTheDisk {
		return err
	}
	return fmt.Errorf("the member is %w: %w", damage.ErrCorrupt, err)
}
