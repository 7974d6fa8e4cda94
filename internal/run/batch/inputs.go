package batch

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/job/report"
)

// Input is a file to work on.
type Input struct {
	Path  string
	Named bool  // by the user, and not found in a directory or an archive
	Err   error // why it could not be found or listed, or is skipped unread
	// Archive is the outermost tar or zip file that holds it, or empty.
	Archive string

	info fs.FileInfo // nil if there is an Err
}

// Size returns the bytes of the file as it is stored, or 0 if it was not found.
func (in Input) Size() int64 {
	if in.info == nil {
		return 0
	}
	return in.info.Size()
}

// IsStore reports whether the input is a folder that holds one product, as Zarr makes.
func (in Input) IsStore() bool { return in.info != nil && in.info.IsDir() }

// finder turns arguments into inputs, each file once.
type finder struct {
	ctx  context.Context
	tree *filetree.Tree
	seen *fileSet
	// leaveOut tells what not to take from a directory.
	leaveOut func(path string, info fs.FileInfo) bool

	inputs  []Input
	support []string // the lists, and the archives of members that were named
}

// add takes a file, a directory, an archive or an @list.
func (f *finder) add(arg string, onDisk bool) {
	list, isList := strings.CutPrefix(arg, "@")
	if !isList || f.exists(arg) {
		var matches []string
		if hasWildcard(arg) && !f.exists(arg) {
			matches = f.expand(arg)
		}
		if matches == nil {
			matches = []string{arg}
		}
		for _, path := range matches {
			f.addNamed(path)
		}
		return
	}
	f.support = append(f.support, list)
	paths, err := f.readList(list, onDisk)
	if err != nil {
		f.inputs = append(f.inputs, Input{Path: arg, Named: true, Err: err})
	}
	for _, path := range paths {
		f.addNamed(path)
	}
}

func (f *finder) exists(path string) bool {
	_, err := f.tree.Stat(f.ctx, path)
	return err == nil
}

func (f *finder) addNamed(path string) {
	holder := f.tree.Holder(f.ctx, path)
	if holder != "" {
		f.support = append(f.support, holder)
	}
	f.addPath(Input{Path: path, Named: true, Archive: holder}, 0)
}

var (
	errLink    = report.Skip(errors.New("it is a link in an archive, which is not followed"))
	errSpecial = report.Skip(errors.New("it is a pipe, a socket or a device"))
)

// addPath takes what is at a path, that many folders below what the user named.
// It follows links on the disk; seen ends their cycles.
func (f *finder) addPath(in Input, depth int) {
	path := in.Path
	info, err := f.tree.Stat(f.ctx, path)
	switch {
	case err != nil:
		in.Err = err
	case !in.Named && f.leaveOut(path, info), !f.seen.add(info):
		return
	case info.IsDir() && f.tree.IsStore(f.ctx, path):
		in.Path = filepath.Clean(path)
		in.info = info
	case info.IsDir():
		in.Err = f.addFolder(path, in.Archive, depth)
	case !in.Named && info.Mode()&fs.ModeSymlink != 0:
		in.Err = errLink
	case !in.Named && !info.Mode().IsRegular():
		in.Err = errSpecial
	case in.mayBeArchive() && f.tree.IsArchive(f.ctx, path):
		in.Archive = cmp.Or(in.Archive, filepath.Clean(path))
		in.Err = f.addFolder(path, in.Archive, depth)
	default:
		in.info = info
	}
	if in.Err != nil || in.info != nil {
		f.inputs = append(f.inputs, in)
	}
}

func (f *finder) addFolder(path, archive string, depth int) error {
	const deepest = 4 * limits.Depth // ends a cycle in a file system whose files have no identity
	if depth > deepest {
		return &limits.Error{What: "the nesting", Limit: deepest, Unit: "folders"}
	}
	entries, err := f.tree.ReadDir(f.ctx, path)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), ".") && f.ctx.Err() == nil {
			f.addPath(Input{Path: filepath.Join(path, e.Name()), Archive: archive}, depth+1)
		}
	}
	return err
}

var (
	externalName = regexp.MustCompile(`(?i)\.x\d\d(\.(gz|bz2|z))?$`)
	productName  = regexp.MustCompile(`(?i)(\.(hdf4?|h4|he4|nc4?|main|tap)|(^|\.)L[123][a-z0-9_]*)(\.(gz|bz2|z))?$`)
)

// mayBeArchive is false for documents that are zip files inside, and for a product
// in bzip2, whose first bytes take too long to unpack.
func (in Input) mayBeArchive() bool {
	switch strings.ToLower(filepath.Ext(in.Path)) {
	case ".docx", ".xlsx", ".pptx", ".odt", ".ods", ".odp", ".kmz", ".jar", ".npz", ".epub":
		return false
	case ".bz2":
		name := filepath.Base(in.Path)
		return !productName.MatchString(name) && !externalName.MatchString(name)
	}
	return true
}

// isExternal reports whether the input is named as the external files of binned products are.
func (in Input) isExternal() bool { return externalName.MatchString(filepath.Base(in.Path)) }

// expectsProduct reports whether it is a failure that the input is no product.
// An archive holds other files too, and a shell's * matches external files.
func (in Input) expectsProduct() bool {
	return !in.isExternal() && (in.Named || productName.MatchString(filepath.Base(in.Path)))
}
