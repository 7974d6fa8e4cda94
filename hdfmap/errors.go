package hdfmap

import (
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/damage"
)

// ErrNotHDF4 is returned for a file that does not begin with HDF4's signature.
// It matches [dataset.ErrDamaged].
var ErrNotHDF4 = damage.Corruptf("not an HDF4 file")

// FormatError reports that a file is truncated or corrupt. It matches
// [dataset.ErrTruncated] or [dataset.ErrDamaged].
type FormatError struct {
	Offset int64 // in the main file, of the structure at fault
	Reason string
	// Truncated says that the file, or an external file, ends before its contents do.
	Truncated bool
}

func (e *FormatError) Error() string {
	return fmt.Sprintf("damaged HDF4 file: %s (at byte %d)", e.Reason, e.Offset)
}

// Unwrap returns the kind of the error.
func (e *FormatError) Unwrap() error {
	if e.Truncated {
		return dataset.ErrTruncated
	}
	return dataset.ErrDamaged
}

// UnsupportedError reports a valid feature that this package cannot decode.
// It matches [dataset.ErrUnsupported].
type UnsupportedError struct {
	Offset  int64  // in the main file, of the structure that uses the feature
	Feature string // such as "IMCOMP compression"
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("%s is not supported (at byte %d)", e.Feature, e.Offset)
}

func (e *UnsupportedError) Unwrap() error { return errors.ErrUnsupported }

func damaged(offset int64, format string, args ...any) error {
	return &FormatError{Offset: offset, Reason: fmt.Sprintf(format, args...)}
}

func truncated(offset int64, format string, args ...any) error {
	return &FormatError{Offset: offset, Reason: fmt.Sprintf(format, args...), Truncated: true}
}
