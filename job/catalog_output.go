package job

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/internal/write"
	"github.com/octsconv/octsconv/job/report"
)

// writerOf returns the writer of a catalogue that is one file, or nil if the extension is that of none.
func (o CatalogOptions) writerOf(extension string) func(io.Writer, []catalog.Entry) error {
	switch strings.ToLower(extension) {
	case ".csv":
		return catalog.WriteCSV
	case ".geojson":
		return catalog.WriteGeoJSON
	case ".parquet":
		return func(w io.Writer, entries []catalog.Entry) error {
			return catalog.WriteParquet(w, entries, o.Attributes)
		}
	}
	return nil
}

// destination returns the function that writes the catalogue. It fails now if that
// would be refused, so that a file in the way does not waste the work.
func (o CatalogOptions) destination(run *batch.Run) (func([]catalog.Entry) error, error) {
	if o.Out == "" {
		return func(entries []catalog.Entry) error {
			if o.Table == nil {
				return nil
			}
			return catalog.WriteCSV(o.Table, entries)
		}, nil
	}
	key, err := json.Marshal(struct {
		Catalog CatalogOptions
		Inputs  batch.Inputs
	}{o, run.Inputs})
	if err != nil {
		return nil, report.UsageError{Err: err}
	}
	info, statErr := os.Stat(o.Out)
	isFolder := statErr == nil && info.IsDir() || os.IsPathSeparator(o.Out[len(o.Out)-1])
	switch writeAll := o.writerOf(filepath.Ext(o.Out)); {
	case isFolder:
	case writeAll != nil:
		plan := run.DocumentPlan(o.Out, string(key), o.Overwrite)
		return func(entries []catalog.Entry) error {
			return run.WriteDocument(plan, func(w io.Writer) error { return writeAll(w, entries) })
		}, plan.Check()
	case statErr == nil || write.FormatOf(o.Out) != "":
		return nil, report.Usage("a catalogue is a .csv, .geojson or .parquet file, or a folder, not " + o.Out)
	case write.UnwrittenExtension(o.Out) != "":
		run.Emit(report.Warning{
			Subject: o.Out,
			Text:    "it is made a folder for a STAC catalogue; one file would end in .csv, .geojson or .parquet",
		})
	}
	return o.stacDestination(run, string(key))
}

func (o CatalogOptions) stacDestination(run *batch.Run, key string) (func([]catalog.Entry) error, error) {
	folder, err := filepath.Abs(o.Out)
	if err != nil {
		return nil, err
	}
	root := run.DocumentPlan(filepath.Join(o.Out, catalog.STACRoot), key, o.Overwrite)
	member := run.DocumentPlan("", key, o.Overwrite)
	member.Named = false
	stac := catalog.STAC{
		Put: func(name string, contents []byte) error {
			fill := func(w io.Writer) error {
				_, err := w.Write(contents)
				return err
			}
			switch {
			case name == catalog.STACRoot:
				return run.WriteDocument(root, fill)
			case run.DryRun:
				return nil
			}
			return batch.Save(member, filepath.Join(o.Out, filepath.FromSlash(name)), fill)
		},
		Locate: func(path string) string {
			absolute, err := filepath.Abs(path)
			if err != nil {
				return path
			}
			if relative, err := filepath.Rel(folder, absolute); err == nil {
				return relative
			}
			return absolute // on another drive
		},
	}
	return func(entries []catalog.Entry) error {
		leftOut, err := stac.Write(entries)
		if len(leftOut) > 0 {
			text := fmt.Sprintf("left out %v, as a STAC item must have a time", abridged.Of(leftOut))
			run.Emit(report.Warning{Subject: o.Out, Text: text})
		}
		return err
	}, root.Check()
}
