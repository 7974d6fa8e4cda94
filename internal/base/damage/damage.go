// Package damage names the ways in which a file can be unreadable, and recognises
// the marks of a bad download. Package dataset makes the kinds of error public.
package damage

import (
	"errors"
	"fmt"
	"io"
)

// A file ends too soon, or breaks the rules of its format. A sound file that
// uses a feature we lack gives [errors.ErrUnsupported] instead.
var (
	ErrTruncated = errors.New("truncated")
	ErrCorrupt   = errors.New("corrupt")
)

// Truncated returns the error for a file of size bytes that should have at least want.
func Truncated(size int64, want uint64) error {
	return fmt.Errorf("the file is %w: it has %d bytes of at least %d; fetch it again", ErrTruncated, size, want)
}

// Corrupt returns an [ErrCorrupt] that says what is wrong.
func Corrupt(what string) error { return fmt.Errorf("the file is %w: %s", ErrCorrupt, what) }

// Unsupported returns an [errors.ErrUnsupported] that names a feature.
func Unsupported(feature string) error { return Unsupportedf("%s is unsupported", feature) }

// ReadAt fills dst from offset. If the file ends first, it is truncated.
func ReadAt(r io.ReaderAt, dst []byte, offset int64) error {
	n, err := r.ReadAt(dst, offset)
	switch {
	case n == len(dst):
		return nil
	case errors.Is(err, io.EOF):
		return fmt.Errorf("the file is %w: it ends before byte %d", ErrTruncated, offset+int64(len(dst)))
	}
	return err
}

// Corruptf returns an [ErrCorrupt] whose message is exactly the formatted text.
func Corruptf(format string, args ...any) error {
	return &kinded{ErrCorrupt, fmt.Sprintf(format, args...)}
}

// Truncatedf returns an [ErrTruncated] whose message is exactly the formatted text.
func Truncatedf(format string, args ...any) error {
	return &kinded{ErrTruncated, fmt.Sprintf(format, args...)}
}

// Unsupportedf returns an [errors.ErrUnsupported] whose message is exactly the formatted text.
func Unsupportedf(format string, args ...any) error {
	return &kinded{errors.ErrUnsupported, fmt.Sprintf(format, args...)}
}

// kinded is an error of one kind, which its text need not name.
type kinded struct {
	kind error
	text string
}

func (e *kinded) Error() string { return e.text }

func (e *kinded) Unwrap() error { return e.kind }
