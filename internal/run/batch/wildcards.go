package batch

import (
	"path"
	"path/filepath"
	"strings"
)

// expand returns the paths that match a pattern with * or ?, as a Unix shell would
// and those of Windows do not. It also looks inside an archive that the pattern names.
func (f *finder) expand(pattern string) []string {
	dir, name := filepath.Split(filepath.Clean(pattern))
	dirs := []string{filepath.Clean(dir)}
	if hasWildcard(dir[len(filepath.VolumeName(dir)):]) {
		dirs = f.expand(dir)
	}
	literal := strings.NewReplacer(`\`, `\\`, "[", `\[`).Replace(name)
	var matches []string
	for _, dir := range dirs {
		entries, _ := f.tree.ReadDir(f.ctx, dir) // what cannot be listed matches nothing
		for _, e := range entries {
			hidden := e.Name()[0] == '.' && name[0] != '.'
			if matched, _ := path.Match(literal, e.Name()); matched && !hidden {
				matches = append(matches, filepath.Join(dir, e.Name()))
			}
		}
	}
	return matches
}

func hasWildcard(path string) bool { return strings.ContainsAny(path, "*?") }
