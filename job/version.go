package job

import "github.com/octsconv/octsconv/internal/base/release"

// Version returns the version of octsconv that outputs record.
func Version() string { return release.Version() }
