package damage

import (
	"bytes"
	"io"
	"strings"
)

// What to tell the user.
const (
	WebPage       = "it is an HTML page, probably a server's error or login page; download the product again"
	TextMode      = "its line-ending bytes were changed by a transfer in text mode; fetch it again in binary mode"
	MaybeTextMode = "a transfer in text mode may be the cause, as the file has no CR LF left"
)

// IsWebPage reports whether a file that begins with head is HTML, or a server's error in XML.
func IsWebPage(head []byte) bool {
	start := strings.ToLower(string(bytes.TrimLeft(head, " \t\r\n\xef\xbb\xbf")))
	for _, tag := range []string{"<html", "<!doctype html", "<title", "<body", "<h1", "<error>"} {
		if strings.HasPrefix(start, "<") && strings.Contains(start, tag) {
			return true
		}
	}
	return false
}

// LineEnds counts the bytes that a transfer in text mode changes. The counts are
// evidence only in a binary file that is known to be damaged.
type LineEnds struct{ bytes, feeds, returns, pairs int }

// CountLineEnds counts in the first 16 MiB of a file, as far as they can be read.
func CountLineEnds(r io.ReaderAt, size int64) LineEnds {
	data, _ := io.ReadAll(io.NewSectionReader(r, 0, min(size, 16<<20)))
	count := func(s string) int { return bytes.Count(data, []byte(s)) }
	return LineEnds{len(data), count("\n"), count("\r"), count("\r\n")}
}

// Grown reports whether every LF has a CR before it, as one in 256 has by chance.
func (c LineEnds) Grown() bool { return c.feeds > 0 && c.pairs == c.feeds }

// MayHaveShrunk reports whether no LF has a CR before it. Many sound files are like that.
func (c LineEnds) MayHaveShrunk() bool { return c.feeds > 0 && c.pairs == 0 }

// Explain adds to what is wrong with a file the cause that its line ends show, if any.
func (c LineEnds) Explain(fault string) string {
	const manyPairs, manyEnds = 30, 200
	switch {
	case c.Grown(),
		c.MayHaveShrunk() && c.feeds*c.returns/c.bytes > manyPairs,
		min(c.feeds, c.returns) == 0 && max(c.feeds, c.returns) > manyEnds: // to or from an old Macintosh
		return TextMode + " (" + fault + ")"
	case c.MayHaveShrunk():
		return fault + "; " + MaybeTextMode
	}
	return fault
}
