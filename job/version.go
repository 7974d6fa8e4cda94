package job

import (
	"time"

	"github.com/octsconv/octsconv/internal/base/release"
)

// Version returns the version of octsconv that outputs record.
func Version() string { return release.Version() }

// Now returns the time that outputs record: SOURCE_DATE_EPOCH, if that is set.
func Now() (time.Time, error) { return release.Now() }
