package filetree

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/base/damage"
)

const (
	tarBlock = 512
	// tarRecord is what an archive is padded to, by some writers with whatever their buffer held.
	tarRecord = 20 * tarBlock
)

// isTarHeader goes by the checksum, since the oldest tar has no signature. That is
// the sum of the header's bytes, signed or not, with blanks in its own place.
func isTarHeader(block []byte) bool {
	const sumAt, sumEnd = 148, 156
	if len(block) < tarBlock || block[0] == 0 {
		return false
	}
	stated, err := strconv.ParseInt(strings.Trim(string(block[sumAt:sumEnd]), " \x00"), 8, 64)
	if err != nil {
		return false
	}
	var unsigned, signed int64
	for i, b := range block[:tarBlock] {
		if i >= sumAt && i < sumEnd {
			b = ' '
		}
		unsigned += int64(b)
		signed += int64(int8(b))
	}
	return stated == unsigned || stated == signed
}

// listTar returns the members up to the first fault. It goes on after the end of
// an archive if another is joined to it.
func (a *archive) listTar(ctx context.Context, data *File) ([]member, error) {
	var members []member
	size := data.Size()
	last := "its start" // what was read last
	for offset := int64(0); offset < size; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rest := io.NewSectionReader(data, offset, size-offset)
		header, err := nextHeader(tar.NewReader(rest))
		if errors.Is(err, io.EOF) {
			var next int64
			next, err = nextTar(data, offset)
			if err == nil && next > offset {
				offset = next
				continue
			}
		}
		if header == nil && (err == nil || errors.Is(err, io.ErrUnexpectedEOF)) {
			return members, damage.Truncatedf("the tar archive is truncated after %s: fetch it again", last)
		}
		if err != nil {
			return members, damage.Corruptf("the tar archive is corrupt after %s: %v", last, err)
		}
		last = "the member " + strconv.Quote(header.Name)
		m, end, err := tarMember(data, header, offset, rest)
		if err != nil || end > size {
			return members, damage.Truncatedf("the tar archive is truncated in %s: fetch it again", last)
		}
		offset = (end + tarBlock - 1) / tarBlock * tarBlock
		if err := a.admit(m); err != nil {
			return nil, err
		}
		if !m.mode.IsDir() {
			members = append(members, m)
		}
		if offset >= size {
			return members, damage.Truncatedf("the tar archive has no end mark after %s, "+
				"so it is probably truncated: fetch it again", last)
		}
	}
	return members, nil
}

func nextHeader(r *tar.Reader) (*tar.Header, error) {
	header, err := r.Next()
	if errors.Is(err, tar.ErrInsecurePath) { // no name becomes a path
		return header, nil
	}
	return header, err
}

// tarMember returns the member whose header begins at offset, and where its data
// end. rest is the archive from offset, read up to the data.
func tarMember(data *File, header *tar.Header, offset int64, rest *io.SectionReader) (member, int64, error) {
	start, _ := rest.Seek(0, io.SeekCurrent) // which cannot fail
	start += offset
	m := member{name: header.Name}
	switch header.Typeflag {
	case tar.TypeDir, tar.TypeXGlobalHeader:
		m.mode = fs.ModeDir
		return m, start, nil
	case tar.TypeLink, tar.TypeSymlink:
		m.mode = fs.ModeSymlink
		return m, start, nil
	case tar.TypeChar, tar.TypeBlock, tar.TypeFifo:
		m.mode = fs.ModeIrregular
		return m, start, nil
	case tar.TypeReg, tar.TypeCont, tar.TypeGNUSparse:
	default: // a volume's label, or a listing
		m.mode = fs.ModeDir
	}
	m.size = header.Size
	if !isSparse(header) {
		m.open = func() (io.ReadCloser, error) { return data.section(start, m.size) }
		return m, start + min(m.size, data.Size()), nil
	}
	m.open = func() (io.ReadCloser, error) { return openSparse(data, offset) }
	end, err := sparseEnd(data, offset)
	return m, end, err
}

func isSparse(header *tar.Header) bool {
	for key := range header.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return true
		}
	}
	return header.Typeflag == tar.TypeGNUSparse
}

// openSparse reads a member that is stored without its runs of zeros.
func openSparse(data *File, offset int64) (io.ReadCloser, error) {
	rest, err := data.section(offset, data.Size()-offset)
	if err != nil {
		return nil, err
	}
	r := tar.NewReader(rest)
	if _, err := nextHeader(r); err != nil {
		return nil, errors.Join(err, rest.Close())
	}
	return readCloser{r, rest}, nil
}

type readCloser struct {
	io.Reader
	io.Closer
}

// sparseEnd returns where a sparse member's data end. The tar reader does not tell
// their size, but going on to the next header it seeks to their last byte.
func sparseEnd(data *File, offset int64) (int64, error) {
	rest := &lastSeek{SectionReader: io.NewSectionReader(data, offset, data.Size()-offset)}
	r := tar.NewReader(rest)
	if _, err := nextHeader(r); err != nil {
		return 0, err
	}
	start, _ := rest.Seek(0, io.SeekCurrent)
	_, _ = r.Next() // a fault in the next header is found when it is read again
	if rest.reached > start {
		return offset + rest.reached + 1, nil
	}
	return offset + start, nil
}

type lastSeek struct {
	*io.SectionReader
	reached int64
}

func (s *lastSeek) Seek(offset int64, whence int) (int64, error) {
	at, err := s.SectionReader.Seek(offset, whence)
	s.reached = at
	return at, err
}

// nextTar passes over the blocks of zeros that end an archive. It returns where
// another archive begins, or else the size of the file.
func nextTar(data *File, offset int64) (int64, error) {
	var zeros [tarBlock]byte
	buffer := make([]byte, 64*tarBlock)
	for {
		n, err := data.ReadAt(buffer, offset)
		for block := buffer[:n]; len(block) >= tarBlock; block = block[tarBlock:] {
			if isTarHeader(block) {
				return offset, nil
			}
			if !bytes.Equal(block[:tarBlock], zeros[:]) && data.Size()-offset >= tarRecord {
				return 0, errors.New("zeros stand where a header should, and more data follow")
			}
			offset += tarBlock
		}
		if errors.Is(err, io.EOF) {
			return data.Size(), nil
		}
		if err != nil {
			return 0, err
		}
	}
}
