package output

import (
	"os"
	"path/filepath"
	"strings"
)

// Note leaves word for a later run of what came of the plan, where no file at
// its path can: that there was nothing to write, or that it got another name.
// The note is in the user's cache. Without it the work is merely done again, so
// a failure to save one is no error.
func (p *Plan) Note(text string) {
	if path := cachePath(p.Path + noteSuffix); path != "" && os.MkdirAll(filepath.Dir(path), 0o700) == nil {
		_ = os.WriteFile(path, []byte(text+p.signature()), 0o600)
	}
}

// Noted returns the note that a run of the same key left for the same inputs.
func (p *Plan) Noted() (text string, ok bool) {
	note, err := os.ReadFile(cachePath(p.Path + noteSuffix))
	if err != nil || p.Overwrite {
		return "", false
	}
	return strings.CutSuffix(string(note), p.signature())
}

const noteSuffix = ".note"

// signature ends a note, so that one which was cut short does not count.
func (p *Plan) signature() string {
	p.look()
	return "\n" + digest(p.Key) + p.state
}
