package dataset

import (
	"errors"

	"github.com/octsconv/octsconv/internal/base/damage"
	"github.com/octsconv/octsconv/internal/base/limits"
)

// The kinds of failure to read a file, in every container. Test for them with
// [errors.Is]. An error has at most one kind; one from the system has none.
var (
	// ErrDamaged is a file that breaks the rules of its format.
	ErrDamaged = damage.ErrCorrupt
	// ErrTruncated is a file that ends too soon.
	ErrTruncated = damage.ErrTruncated
	// ErrUnsupported is a sound file that uses a feature which cannot be decoded.
	ErrUnsupported = errors.ErrUnsupported
	// ErrLimit is a file that declares more than the limits allow.
	ErrLimit = limits.ErrLimit
)
