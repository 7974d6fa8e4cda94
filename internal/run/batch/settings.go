package batch

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/calc"
	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// Inputs has the fields of job.Inputs. The paths are not part of a resume key,
// since each output records the files that it is made from.
type Inputs struct {
	Paths []string `json:"-"`
	FS    fs.FS    `json:"-"`
	Where catalog.Selection
	Read  product.Options
	Calc  calc.Options
}

// Settings are what every job may be told.
type Settings struct {
	Inputs
	Jobs   int // inputs at once; 0 for one on each core
	Shard  Shard
	DryRun bool
	Emit   func(report.Event) // called from one goroutine at a time

	// Documents are the catalogues, reports and manifests that the job reads or writes.
	// The search of a directory leaves them out.
	Documents []string

	Out     string // empty if no product is written
	OneFile bool   // whether Out is a file and not a directory
	Write   write.Options

	// Key is the canonical encoding of the options that affect an output.
	Key string
	// FormerKeys are the keys that the first release gave to the same request.
	FormerKeys []string
}

// ResolveOutput decides whether Out is a file, and settles the format, which
// must be one of those that the named job can write.
func (s *Settings) ResolveOutput(job string, formats []string) error {
	w := &s.Write
	if w.Format != "" {
		format, err := write.ParseFormat(w.Format)
		if err != nil {
			return err
		}
		w.Format = string(format)
	}
	asked := write.Format(w.Format)
	byName := write.FormatOf(s.Out)
	if byName != asked && !byName.IsSetByName(formats) {
		byName = ""
	}
	info, statErr := os.Stat(s.Out)
	endsInSlash := s.Out != "" && os.IsPathSeparator(s.Out[len(s.Out)-1])
	s.OneFile = byName != "" && !endsInSlash && (statErr != nil || !info.IsDir())
	if write.IsStore(s.Out) {
		s.Out = filepath.Clean(s.Out)
		s.OneFile = true
		byName = write.Zarr
	}
	format := cmp.Or(asked, write.NetCDF)
	switch {
	case s.OneFile && asked != "" && !asked.Fits(s.Out):
		return fmt.Errorf("option Format %s writes %s files, not %s", asked, asked.Extension(), s.Out)
	case s.OneFile:
		format = cmp.Or(asked, byName)
	case statErr == nil && !info.IsDir():
		return fmt.Errorf("%s is a file, and its extension names no format", s.Out)
	}
	if !slices.Contains(formats, string(format)) {
		return fmt.Errorf("%s writes %s, not %s", job, strings.Join(formats, ", "), format)
	}
	if w.Verify && !format.Verifies() {
		return fmt.Errorf("option Verify cannot read %s back", format)
	}
	if text := write.UnwrittenExtension(s.Out); text != "" && !s.OneFile && !endsInSlash && statErr != nil {
		s.Emit(report.Warning{Subject: s.Out, Text: text})
	}
	w.Format = string(format)
	w.SharedFolder = !s.OneFile
	return w.Prepare()
}
