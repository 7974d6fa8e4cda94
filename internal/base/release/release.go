// Package release says which program made an output, and when.
package release

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

const module = "github.com/octsconv/octsconv"

// next is the version that this source leads up to. CITATION.cff has it too.
const next = "v0.2.0"

// archivedCommit is filled in by git archive, as .gitattributes asks.
const archivedCommit = "$Format:%h$"

// version is set by the linker in a packaged release.
var version string

// Version returns the version of the module in this binary, however it was built.
var Version = sync.OnceValue(func() string {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		build = &debug.BuildInfo{}
	}
	return cmp.Or(version, versionOf(build, archivedCommit))
})

// versionOf returns the module's version if the build records one. Otherwise it
// returns the next version, marked as unreleased, with the commit if that is known.
func versionOf(build *debug.BuildInfo, archived string) string {
	for _, m := range append(slices.Clip(build.Deps), &build.Main) {
		if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
			return m.Version
		}
	}
	for _, setting := range build.Settings {
		if setting.Key == "vcs.revision" && build.Main.Path == module {
			return next + "-dev+" + setting.Value[:min(len(setting.Value), 12)]
		}
	}
	if !strings.HasPrefix(archived, "$") {
		return next + "-dev+" + archived
	}
	return next + "-dev"
}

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
