package hdfmap

import (
	"errors"
	"fmt"
)

// ErrNotHDF4 is returned for a file that does not begin with HDF4's signature.
var ErrNotHDF4 = errors.New("not an HDF4 file")

// FormatError reports that a file is truncated or corrupt.
type FormatError struct {
	Offset int64 // in the main file, of the structure at fault
	Reason string
}

func (e *FormatError) Error() string {
	return fmt.Sprintf("damaged HDF4 file: %s (at byte %d)", e.Reason, e.Offset)
}

// UnsupportedError reports a valid feature that this package cannot decode.
// It matches [errors.ErrUnsupported].
type UnsupportedError struct {
	Offset  int64  // in the main file, of the structure that uses the feature
	Feature string // such as "szip compression"
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("%s is not supported (at byte %d)", e.Feature, e.Offset)
}

func (e *UnsupportedError) Unwrap() error { return errors.ErrUnsupported }

func damaged(offset int64, format string, args ...any) error {
	return &FormatError{offset, fmt.Sprintf(format, args...)}
}
