package release

import (
	"runtime/debug"
	"testing"
)

func TestEveryBuildHasAVersion(t *testing.T) {
	unversioned := debug.Module{Path: module, Version: "(devel)"}
	commit := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}}
	for _, c := range []struct {
		how            string
		build          debug.BuildInfo
		archived, want string
	}{
		{"installed", debug.BuildInfo{Main: debug.Module{Path: module, Version: "v1.2.3"}}, "$", "v1.2.3"},
		{"imported", debug.BuildInfo{Deps: []*debug.Module{{Path: module, Version: "v1.0.0"}}}, "$", "v1.0.0"},
		{"in a clone", debug.BuildInfo{Main: unversioned, Settings: commit}, "$", next + "-dev+0123456789ab"},
		{"in another's clone", debug.BuildInfo{Settings: commit}, "$", next + "-dev"},
		{"from a source archive", debug.BuildInfo{Main: unversioned}, "0123456", next + "-dev+0123456"},
		{"by go run", debug.BuildInfo{Main: unversioned}, "$", next + "-dev"},
	} {
		if got := versionOf(&c.build, c.archived); got != c.want {
			t.Errorf("%s: %q, want %q", c.how, got, c.want)
		}
	}
}
