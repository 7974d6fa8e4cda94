package output

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/internal/container/zarr"
)

// Plan says what an output is made from, and what it may replace.
type Plan struct {
	Path string
	// Key encodes the job with every option that affects the output. Without
	// one, the output is not recognised later.
	Key string
	// FormerKeys are the keys that an earlier release gave to the same request.
	// Its outputs are replaced unasked, or count as finished if FormerIsCurrent.
	FormerKeys      []string
	FormerIsCurrent bool
	// Inputs are the files that it is made from.
	Inputs []string
	// Stat describes one of the Inputs. If it is nil they are files of the system.
	Stat func(path string) (fs.FileInfo, error)
	// IsInput, unless nil, tells the other inputs of the run.
	IsInput func(fs.FileInfo) bool

	Overwrite bool // replace any file but an input, and never count as finished
	Named     bool // the user chose Path, so another request's output is not replaced unasked
	Durable   bool // flush to the disk before committing

	survey  sync.Once
	state   string   // a digest of the inputs' names, sizes and times
	sources []string // a digest of each one's name, sorted
	infos   []fs.FileInfo
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:8])
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// look notes the state of the inputs, once: before they are read in full.
func (p *Plan) look() {
	p.survey.Do(func() {
		stat := p.Stat
		if stat == nil {
			stat = os.Stat
		}
		var states []string
		for _, path := range p.Inputs {
			name := digest(absolute(path))
			p.sources = append(p.sources, name)
			if info, err := stat(path); err == nil {
				p.infos = append(p.infos, info)
				states = append(states, fmt.Sprint(name, info.Size(), info.ModTime().UnixNano()))
			}
		}
		slices.Sort(p.sources)
		slices.Sort(states)
		p.state = digest(fmt.Sprint(slices.Compact(states)))
	})
}

// Finished returns the output's files if an earlier run made them under the same
// key from the same inputs, and they have not been touched since.
func (p *Plan) Finished() []string {
	p.look()
	if p.Overwrite || p.Key == "" {
		return nil
	}
	paths := []string{p.Path}
	for i := 0; i < len(paths); i++ {
		s, ok := loadStamp(paths[i])
		sameRequest := s.hasKey(p.Key) || p.FormerIsCurrent && s.hasKey(p.FormerKeys...)
		if !ok || !sameRequest || s.State != p.state {
			return nil
		}
		for _, other := range s.Others {
			if i == 0 {
				paths = append(paths, filepath.Join(filepath.Dir(p.Path), other))
			}
		}
		_ = os.RemoveAll(partialName(paths[i])) // of a later run that was killed
	}
	return paths
}

// MadeBy reports whether a file is an untouched output under one of those keys.
func MadeBy(path string, keys []string) bool {
	s, ok := loadStamp(path)
	return ok && s.hasKey(keys...)
}

// Check reports whether the output's main file may be written.
func (p *Plan) Check() error { return p.mayReplace(p.Path) }

// mayReplace allows a file that is not there, and an untouched output of ours
// from one of the same inputs, whose inputs or options must have changed.
func (p *Plan) mayReplace(path string) error {
	p.look()
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir() && zarr.HasExtension(path) && isEmpty(path):
		return nil
	case info.IsDir() && zarr.HasExtension(path) && !zarr.IsOurs(os.DirFS(path)):
		return fmt.Errorf("%s holds files that octsconv did not write, and is never replaced; choose another output", path)
	case !info.Mode().IsRegular() && (!info.IsDir() || !zarr.HasExtension(path)):
		return fmt.Errorf("%s is there, and is not a plain file", path)
	case p.isInput(info):
		return fmt.Errorf("%s is an input, and is never replaced; choose another output", path)
	case p.Overwrite:
		return nil
	}
	earlier, ours := p.earlierOutput(path)
	if ours && (!p.Named || earlier.hasKey(p.Key) || earlier.hasKey(p.FormerKeys...)) {
		return nil
	}
	return fmt.Errorf("%s: %w; use option Overwrite to replace it", path, fs.ErrExist)
}

func (p *Plan) isInput(info fs.FileInfo) bool {
	isSame := func(input fs.FileInfo) bool { return os.SameFile(input, info) }
	return slices.ContainsFunc(p.infos, isSame) || p.IsInput != nil && p.IsInput(info)
}

// earlierOutput returns a file's stamp, and whether it is an untouched output from one of the same inputs.
func (p *Plan) earlierOutput(path string) (stamp, bool) {
	p.look()
	s, ours := loadStamp(path)
	return s, ours && p.Key != "" && slices.ContainsFunc(s.Sources, func(name string) bool {
		_, found := slices.BinarySearch(p.sources, name)
		return found
	})
}

// isAnothers reports whether a file beside the output is there, and is part of
// some other product, which replacing it would falsify.
func (p *Plan) isAnothers(name string) bool {
	path := filepath.Join(filepath.Dir(p.Path), name)
	if _, err := os.Stat(path); err != nil || strings.HasPrefix(name, filepath.Base(p.Path)+".") {
		return false
	}
	if _, same := p.earlierOutput(path); same {
		return false
	}
	if main, ours := loadStamp(p.Path); ours {
		return !slices.Contains(main.Others, name)
	}
	_, err := os.Stat(p.Path)
	return err != nil
}
