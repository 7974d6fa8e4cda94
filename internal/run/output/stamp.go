package output

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// stamp says how an output was made. It is not in the output, whose bytes
// depend on neither paths nor file times, and not beside it, where it would be
// clutter. It is an extended attribute, or else a file in the user's cache.
// Without it an output is merely not recognised, so a failure to save one is no error.
type stamp struct {
	Key     string   `json:"recipe"`
	State   string   `json:"state"`
	Sources []string `json:"sources"`
	Others  []string `json:"others,omitempty"`
	Size    int64    `json:"size"`
	ModTime int64    `json:"modified"`
}

func (s stamp) hasKey(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return s.Key == digest(key) })
}

// mostSources keeps a stamp within what file systems allow an attribute.
const mostSources = 64

func (p *Plan) stamp(written fs.FileInfo, others []string) stamp {
	if p.Key == "" {
		return stamp{}
	}
	return stamp{
		digest(p.Key),
		p.state,
		p.sources[:min(len(p.sources), mostSources)],
		others,
		written.Size(),
		written.ModTime().UnixNano(),
	}
}

func (s stamp) save(partial, final string) {
	text, err := json.Marshal(s)
	if s.Key == "" || err != nil || setAttribute(partial, text) == nil {
		return
	}
	if path := cachePath(final); path != "" && os.MkdirAll(filepath.Dir(path), 0o700) == nil {
		_ = os.WriteFile(path, text, 0o600)
	}
}

// loadStamp returns a file's stamp, if the file is as it was written.
func loadStamp(path string) (s stamp, ok bool) {
	info, err := describe(path)
	if err != nil {
		return s, false
	}
	text, err := attribute(path)
	if err != nil {
		text, _ = os.ReadFile(cachePath(path))
	}
	ok = json.Unmarshal(text, &s) == nil && s.Size == info.Size() && s.ModTime == info.ModTime().UnixNano()
	return s, ok
}

func cachePath(output string) string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	name := digest(absolute(output))
	return filepath.Join(dir, "octsconv", name[:2], name[2:])
}
