// Package release says which program made an output, and when.
package release

import (
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"sync"
	"time"
)

const module = "github.com/octsconv/octsconv"

// version is set by the linker in a packaged release.
var version string

// Version returns the version of the module in this binary.
var Version = sync.OnceValue(func() string {
	build, ok := debug.ReadBuildInfo()
	if version == "" && ok {
		for _, m := range append(build.Deps, &build.Main) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	if version == "" {
		return "(devel)"
	}
	return version
})

// Software returns the program's name and version.
func Software() string { return "octsconv " + Version() }

// Now returns the time to record in an output: SOURCE_DATE_EPOCH, if that is set.
func Now() (time.Time, error) {
	text := os.Getenv("SOURCE_DATE_EPOCH")
	if text == "" {
		return time.Now().UTC(), nil
	}
	seconds, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH is %q, not a number of seconds", text)
	}
	return time.Unix(seconds, 0).UTC(), nil
}
