// Package audit validates every input of a run, compares the files with a
// manifest of their checksums, and writes a report on the whole.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/output"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/validate"
)

// Options has the fields of job.ValidateOptions.
type Options struct {
	validate.Options
	Report        string
	Manifest      string
	WriteManifest string
	Overwrite     bool
	Reword        func(string) string
}

func (o Options) check() error {
	switch extension := strings.ToLower(filepath.Ext(o.Report)); {
	case !(o.Tolerance >= 0) || math.IsInf(o.Tolerance, 0):
		return report.Usage("option Tolerance must be a number of percentage points, 0 or more")
	case o.Report != "" && extension != ".html" && extension != ".htm":
		return report.Usage("the report is a web page, so its name must end in .html, as " + o.Report + " does not")
	case o.Report != "" && filepath.Clean(o.Report) == filepath.Clean(o.WriteManifest):
		return report.Usage("option Report and option WriteManifest name the same file")
	}
	return nil
}

// auditor is one run.
type auditor struct {
	*batch.Run
	Options
	sums     checksums
	baseline *baseline // nil without a manifest
	files    []examined
}

// examined is what is remembered of an input.
type examined struct {
	report.Validation
	stored []string // the files on the disk that it is read from; of a member, its archive
	bytes  int64

	// These are kept only for a report.
	entries     []catalog.Entry
	missingPart error // the absence of the product that holds its flags
	borrows     bool  // its flags are another product's
}

// Run validates the inputs.
func Run(ctx context.Context, s batch.Settings, o Options) error {
	if err := o.check(); err != nil {
		return err
	}
	s.Documents = []string{o.Report, o.Manifest, o.WriteManifest}
	run, err := batch.StartContext(ctx, s)
	if err != nil {
		return err
	}
	defer run.Close()
	a := &auditor{Run: run, Options: o, sums: checksums{run: run}}
	if o.Manifest != "" {
		run.Protect(o.Manifest)
		a.baseline, err = readBaseline(run, o.Manifest)
		if err != nil {
			return fmt.Errorf("the manifest %s: %w", o.Manifest, err)
		}
	}
	// A manifest has no key: replacing one unasked would hide what has changed since.
	manifest := run.DocumentPlan(o.WriteManifest, "", o.Overwrite)
	page := run.DocumentPlan(o.Report, "report", o.Overwrite)
	for _, plan := range []*output.Plan{manifest, page} {
		if plan.Path != "" {
			if err := plan.Check(); err != nil {
				return err
			}
		}
	}
	if err := a.examineAll(ctx); err != nil {
		return err
	}
	if o.WriteManifest != "" {
		err = run.WriteDocument(manifest, func(w io.Writer) error { return a.writeManifest(ctx, w) })
	}
	if o.Report != "" {
		err = errors.Join(err, run.WriteDocument(page, func(w io.Writer) error { return a.writeReport(ctx, w) }))
	}
	return cmp.Or(err, batch.NothingFound(a.files))
}

func (a *auditor) examineAll(ctx context.Context) error {
	keep := func(e examined) {
		a.files = append(a.files, e)
		a.Emit(e.Validation)
	}
	err := batch.Visit(ctx, a.Run, "validating", func(in batch.Input) examined { return a.examine(ctx, in) }, keep)
	if err != nil || a.baseline == nil {
		return err
	}
	for _, path := range a.baseline.missing(a.Run, a.files) {
		e := examined{}
		e.Input = path
		e.Checks = validate.Report{missingFile}
		e.Fail(errors.New("it is in the manifest, and is missing"))
		keep(e)
	}
	return nil
}

func (a *auditor) examine(ctx context.Context, in batch.Input) examined {
	e := examined{bytes: in.Size()}
	e.Record = report.Record{Input: in.Path, Status: report.Read}
	if in.Err == nil && !in.IsStore() || in.Archive != "" {
		e.stored = []string{cmp.Or(in.Archive, in.Path)}
	}
	f, err := a.Open(ctx, in)
	switch {
	case errors.Is(err, report.ErrSkipped):
	case err != nil:
		e.Checks, err = validate.RefusedBy(ctx, a.Opener(), in.Path, err, a.Options.Options)
	default:
		defer f.Close()
		e.Checks, err = validate.File(ctx, f, a.Options.Options)
		e.Warnings = f.Warnings()
		a.remember(&e, in, f)
	}
	if a.Manifest != "" || a.WriteManifest != "" {
		a.checkFixity(ctx, &e, errors.Is(err, report.ErrSkipped))
	}
	if !e.Checks.Valid() {
		err = failedChecks(e.Checks)
	}
	if err != nil {
		e.Fail(err)
	}
	return e
}

func (a *auditor) remember(e *examined, in batch.Input, f *convert.File) {
	e.bytes = a.StoredSize(in, f)
	for _, path := range batch.Sources(f) {
		if path != in.Path {
			e.stored = append(e.stored, cmp.Or(a.Holder(path), path))
		}
	}
	e.stored = slices.Compact(e.stored)
	if a.Report == "" {
		return
	}
	for _, p := range f.Products {
		// A check has told of positions that cannot be read.
		entry, _ := catalog.Describe(p, catalog.Source{File: in.Path, Bytes: e.bytes})
		e.entries = append(e.entries, entry)
		if s, ok := p.(*product.Swath); ok {
			e.missingPart = s.MissingFlags()
			e.borrows = s.FlagsSuite() != s.Suite
		}
	}
}

func failedChecks(checks validate.Report) error {
	var names []string
	for _, check := range checks {
		if check.Status == validate.Failed {
			names = append(names, check.Name)
		}
	}
	return errors.New("it fails the checks " + strings.Join(names, ", "))
}
