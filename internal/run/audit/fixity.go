package audit

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/octsconv/octsconv/internal/container/filetree"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/internal/text/textfile"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

type digest = [sha256.Size]byte

// checksums reads each file once, however many inputs share it.
type checksums struct {
	run    *batch.Run
	byPath sync.Map // from an absolute path to a func() (digest, error)
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

func (c *checksums) of(ctx context.Context, path string) (digest, error) {
	sum, _ := c.byPath.LoadOrStore(absolute(path), sync.OnceValues(func() (digest, error) {
		stream, err := c.run.Stream(ctx, path)
		if err != nil {
			return digest{}, err
		}
		defer stream.Close()
		hash := sha256.New()
		_, err = io.Copy(hash, filetree.Interruptible(ctx, stream))
		return digest(hash.Sum(nil)), err
	}))
	return sum.(func() (digest, error))()
}

var missingFile = validate.Result{
	Name:     validate.Fixity,
	Status:   validate.Failed,
	Severity: validate.SeverityError,
	Faults:   []string{"the file is in the manifest, and is missing"},
	Cause:    "the file was deleted, moved or renamed",
	Remedy:   "restore it from a copy, or write a new manifest if that was meant",
}

const newFileWarning = "it is new: the manifest does not list it"

// checkFixity takes the sums of an input's files, and compares them with the manifest if there is one.
func (a *auditor) checkFixity(ctx context.Context, e *examined, skipped bool) {
	result := validate.Result{Name: validate.Fixity, Status: validate.Passed}
	compared := 0
	for i, path := range e.stored {
		sum, err := a.sums.of(ctx, path)
		if err != nil {
			result.Faults = append(result.Faults, fmt.Sprintf("the SHA-256 of %s cannot be taken: %v", path, err))
			continue
		}
		if a.baseline == nil {
			continue
		}
		switch listed, ok := a.baseline.sums[absolute(path)]; {
		case !ok && i == 0:
			e.Warn(newFileWarning)
		case !ok:
		case listed != sum:
			fault := fmt.Sprintf("%s has changed: its SHA-256 begins %x, and that in the manifest %x",
				path, sum[:8], listed[:8])
			result.Faults = append(result.Faults, fault)
		default:
			compared++
		}
	}
	switch {
	case result.Faults != nil:
		result.Status = validate.Failed
		result.Severity = validate.SeverityError
		result.Cause = "the file was edited, replaced or damaged"
		result.Remedy = "restore it from a copy, or write a new manifest if the change was meant"
	case a.baseline == nil || skipped:
		return
	case compared == 0:
		result.Status = validate.NotApplicable
		result.Detail = "the manifest does not list the file"
	default:
		result.Detail = fmt.Sprintf("%d files have the SHA-256 of the manifest", compared)
	}
	e.Checks = append(e.Checks, result)
}

// writeManifest lists every file that was found or read, sound or not, under the path by which it was.
func (a *auditor) writeManifest(ctx context.Context, w io.Writer) error {
	var sums []validate.Checksum
	listed := map[string]bool{}
	for _, e := range a.files {
		for _, path := range e.stored {
			sum, err := a.sums.of(ctx, path)
			if err == nil && !listed[absolute(path)] { // any failure has failed its input
				listed[absolute(path)] = true
				sums = append(sums, validate.Checksum{Path: filepath.ToSlash(path), SHA256: sum})
			}
		}
	}
	slices.SortFunc(sums, func(a, b validate.Checksum) int { return cmp.Compare(a.Path, b.Path) })
	return cmp.Or(ctx.Err(), validate.WriteManifest(w, sums))
}

// baseline is a manifest whose names have become the paths of this run.
type baseline struct {
	paths []string
	sums  map[string]digest // by absolute path
}

func readBaseline(run *batch.Run, path string) (*baseline, error) {
	data, err := textfile.Load(path)
	if err != nil {
		return nil, err
	}
	sums, err := validate.ParseManifest(data)
	if err != nil {
		return nil, err
	}
	locate := bestPlace(run, path, sums)
	b := &baseline{sums: make(map[string]digest, len(sums))}
	for _, sum := range sums {
		located := locate(filepath.FromSlash(sum.Path))
		earlier, repeated := b.sums[absolute(located)]
		switch {
		case !repeated:
			b.paths = append(b.paths, located)
			b.sums[absolute(located)] = sum.SHA256
		case earlier != sum.SHA256:
			return nil, fmt.Errorf("it has two different sums for %s", sum.Path)
		}
	}
	return b, nil
}

// bestPlace returns the reading of a manifest's names under which most are inputs.
// They start from the working directory, as for sha256sum, or from the manifest's.
// If the archive was moved or copied, their common folder is replaced by an input folder.
func bestPlace(run *batch.Run, manifest string, sums []validate.Checksum) func(name string) string {
	inputs := make(map[string]bool, len(run.Files))
	for _, in := range run.Files {
		inputs[absolute(cmp.Or(in.Archive, in.Path))] = true
	}
	from := func(dir, prefix string) func(string) string {
		return func(name string) string {
			if prefix == "" && filepath.IsAbs(name) {
				return name
			}
			return filepath.Join(dir, strings.TrimPrefix(name, prefix))
		}
	}
	candidates := []func(string) string{from(".", ""), from(filepath.Dir(manifest), "")}
	const mostFolders = 8 // a shell's * may name thousands
	for _, path := range run.Paths[:min(len(run.Paths), mostFolders)] {
		if info, err := run.Stat(path); err == nil && info.IsDir() {
			for _, prefix := range commonFolders(sums) {
				candidates = append(candidates, from(path, prefix))
			}
		}
	}
	best, most := candidates[0], 0
	for _, locate := range candidates {
		found := 0
		for _, sum := range sums {
			if inputs[absolute(locate(filepath.FromSlash(sum.Path)))] {
				found++
			}
		}
		if found > most {
			best, most = locate, found
		}
		if most == len(sums) {
			break
		}
	}
	return best
}

// commonFolders returns the prefixes that all names share, the empty one first. The others end in a separator.
func commonFolders(sums []validate.Checksum) []string {
	common := sums[0].Path
	for _, sum := range sums {
		for !strings.HasPrefix(sum.Path, common) {
			common = common[:len(common)-1]
		}
	}
	prefixes := []string{""}
	for i := range len(common) {
		if common[i] == '/' {
			prefixes = append(prefixes, filepath.FromSlash(common[:i+1]))
		}
	}
	return prefixes
}

// missing returns the listed files that are not there, and warns of those that are but were not read.
func (b *baseline) missing(run *batch.Run, files []examined) []string {
	seen := map[string]bool{}
	for _, e := range files {
		seen[absolute(e.Input)] = true
		for _, path := range e.stored {
			seen[absolute(path)] = true
		}
	}
	var missing, unread []string
	for _, path := range b.paths {
		if seen[absolute(path)] {
			continue
		}
		if _, err := run.Stat(path); errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, path)
		} else {
			unread = append(unread, path)
		}
	}
	if unread != nil {
		text := fmt.Sprintf("not compared, as they are not among the inputs: %v", abridged.Of(unread))
		run.Emit(report.Warning{Subject: "option Manifest", Text: text})
	}
	return missing
}
