package batch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/internal/text/textfile"
)

// Input is a file to work on.
type Input struct {
	Path  string
	Named bool  // by the user, and not found in a directory
	Err   error // why it could not be found or listed

	info fs.FileInfo
}

// finder turns arguments into inputs, each file once.
type finder struct {
	inputs []Input
	lists  []string // the files of names
	seen   fileSet
	// leaveOut tells what not to take from a directory.
	leaveOut func(path string, info fs.FileInfo) bool
}

// add takes a file, a directory or an @list.
func (f *finder) add(arg string) {
	list, isList := strings.CutPrefix(arg, "@")
	if _, err := os.Stat(arg); err == nil || !isList {
		f.addPath(arg, true)
		return
	}
	f.lists = append(f.lists, list)
	paths, err := textfile.ReadList(list)
	if err != nil {
		f.inputs = append(f.inputs, Input{Path: arg, Named: true, Err: err})
	}
	for _, path := range paths {
		f.addPath(path, true)
	}
}

// addPath follows links; seen ends their cycles.
func (f *finder) addPath(path string, named bool) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		f.fail(path, named, err)
	case !named && (f.leaveOut(path, info) || !info.IsDir() && !info.Mode().IsRegular()):
	case !f.seen.add(info):
	case !info.IsDir():
		f.inputs = append(f.inputs, Input{Path: path, Named: named, info: info})
	default:
		entries, err := os.ReadDir(path)
		if err != nil {
			f.fail(path, named, err)
		}
		for _, e := range entries {
			if !strings.HasPrefix(e.Name(), ".") {
				f.addPath(filepath.Join(path, e.Name()), false)
			}
		}
	}
}

func (f *finder) fail(path string, named bool, err error) {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	f.inputs = append(f.inputs, Input{Path: path, Named: named, Err: err})
}

var (
	externalName = regexp.MustCompile(`(?i)\.x\d\d(\.(gz|bz2|z))?$`)
	productName  = regexp.MustCompile(`(?i)(\.(hdf4?|h4|he4|nc4?|main|tap)|(^|\.)L[123][a-z0-9_]*)(\.(gz|bz2|z))?$`)
)

// expectsProduct reports whether it is a failure that the input is no product.
// An archive holds other files too, and a shell's * matches external files.
func (in Input) expectsProduct() bool {
	name := filepath.Base(in.Path)
	return !externalName.MatchString(name) && (in.Named || productName.MatchString(name))
}
