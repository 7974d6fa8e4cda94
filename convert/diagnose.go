package convert

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/container/filetree"
)

// ErrUnknownFormat is the failure to open a file of no supported kind.
var ErrUnknownFormat = errors.New("not a product")

// explainForeign says what a file is, which is none of ours.
func explainForeign(in contents) error {
	what := "it is neither HDF4, netCDF, a CEOS volume nor a tape image"
	switch {
	case in.size == 0:
		what = "the file is empty"
	case bytes.HasPrefix(in.head, []byte("\x89HDF\r\r")),
		bytes.HasPrefix(in.head, []byte("\x89HDF\n")),
		bytes.HasPrefix(in.head, []byte("\x89HDF\r\n\x1a\r")):
		return damage.Corruptf(damage.TextMode) // the signature has line ends, to show just that
	case damage.IsWebPage(in.head):
		what = damage.WebPage
	case filetree.Kind(in.head) != "":
		what = "it is a " + filetree.Kind(in.head) + " archive; name a file in it, as in ARCHIVE/FILE"
	}
	return fmt.Errorf("%w: %s", ErrUnknownFormat, what)
}

// explainDamage adds the cause to the failure to read a wrapper or a netCDF
// file, where its bytes show it. The other readers do so themselves.
func explainDamage(in contents, err error) error {
	if !errors.Is(err, damage.ErrCorrupt) && !errors.Is(err, damage.ErrTruncated) {
		return err
	}
	return explained{damage.CountLineEnds(in, in.size).Explain(err.Error()), err}
}

// explained is an error in other words.
type explained struct {
	text string
	err  error
}

func (e explained) Error() string { return e.text }

func (e explained) Unwrap() error { return e.err }
