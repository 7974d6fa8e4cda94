package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ErrUnknownFormat is the failure to open a file of no supported kind.
var ErrUnknownFormat = errors.New("not a product")

var errTextMode = errors.New("damaged by a transfer in text mode, which changed its line-ending bytes; fetch it again in binary mode")

// explainForeign says what a file is, which is none of ours.
func explainForeign(in contents) error {
	start := strings.ToLower(string(bytes.TrimLeft(in.head, " \t\r\n\xef\xbb\xbf")))
	what := "it is neither HDF4, netCDF, a CEOS volume nor a tape image"
	switch {
	case in.size == 0:
		what = "the file is empty"
	case bytes.HasPrefix(in.head, []byte("\x89HDF")) && in.size >= 8:
		return errTextMode // the signature goes on with line endings, to show just that
	case strings.HasPrefix(start, "<") && (strings.Contains(start, "<html") || strings.Contains(start, "<!doctype html") || strings.Contains(start, "<title")):
		what = "it is an HTML page, probably a server's error or login page; download the product again"
	case bytes.HasPrefix(in.head, []byte("PK\x03\x04")):
		what = "it is a zip archive; unpack it first"
	case len(in.head) > 262 && string(in.head[257:262]) == "ustar":
		what = "it is a tar archive; unpack it first"
	}
	return fmt.Errorf("%w: %s", ErrUnknownFormat, what)
}

// explainDamage adds the cause to the failure to read a file, where its bytes show it.
func explainDamage(in contents, err error) error {
	if _, onTape := errors.AsType[tapeError](err); onTape {
		return err
	}
	const sample = 16 << 20
	data, _ := io.ReadAll(io.NewSectionReader(in, 0, min(in.size, sample))) // what can be read will do
	feeds, returns, pairs := bytes.Count(data, []byte("\n")), bytes.Count(data, []byte("\r")), bytes.Count(data, []byte("\r\n"))
	// Binary data have both bytes, and now and then the pair.
	gainedReturns := feeds >= 4 && pairs == feeds
	lostReturns := pairs == 0 && len(data) > 0 && feeds*returns/len(data) > 30 || returns == 0 && feeds > 200
	if gainedReturns || lostReturns {
		return fmt.Errorf("%w (%w)", errTextMode, err)
	}
	return err
}
