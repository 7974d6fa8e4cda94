package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
)

// CatalogOptions say where a catalogue goes, and what it says besides the headers.
type CatalogOptions struct {
	// Out is a file that ends in .csv, .geojson or .parquet, or else the folder of a STAC catalogue.
	Out string `json:"-"`
	// Table, unless nil, gets the CSV if there is no Out.
	Table     io.Writer `json:"-"`
	Overwrite bool      `json:"-"`
	// Attributes are what only the user knows, such as a licence. They become the metadata of a Parquet file.
	Attributes map[string]string `json:",omitempty"`

	// Usable counts the usable pixels in the selected region, which reads values.
	Usable bool
	// MinUsable leaves out the products whose usable fraction is less. Above 0 it implies Usable.
	MinUsable float64
	catalog.Usability
}

// Catalog lists the selected products. An input that fails is left out, and the rest are still listed.
func (r Runner) Catalog(ctx context.Context, in Inputs, opts CatalogOptions) (report.Run[report.Listing], error) {
	c := newCollector[report.Listing](r)
	opts.Usable = opts.Usable || opts.MinUsable > 0
	if err := opts.validate(); err != nil {
		return c.finish(report.UsageError{Err: err})
	}
	if err := checkTableAttributes(opts.Out, opts.Attributes, c.emit); err != nil {
		return c.finish(err)
	}
	settings := r.reading(in, c.emit)
	settings.Documents = []string{opts.Out}
	run, err := batch.StartContext(ctx, settings)
	if err != nil {
		return c.finish(err)
	}
	defer run.Close()
	write, err := opts.destination(run)
	if err != nil {
		return c.finish(err)
	}
	var entries []catalog.Entry
	err = batch.Visit(ctx, run, "listing", func(in batch.Input) report.Listing {
		l := report.Listing{Record: report.Record{Input: in.Path, Status: report.Read}}
		if err := opts.list(ctx, &l, run, in); err != nil {
			l.Fail(err)
			l.Entries = nil
		}
		return l
	}, func(l report.Listing) {
		entries = append(entries, l.Entries...)
		c.emit(l)
	})
	if err != nil {
		return c.finish(err)
	}
	if len(entries) == 0 {
		// That no scene saw a place is an answer. That there is no product at all is not.
		nothing := batch.NothingFound(c.run.Results)
		if !errors.Is(nothing, catalog.ErrOutside) {
			return c.finish(nothing)
		}
		c.emit(report.Warning{Subject: opts.Out, Text: "the catalogue is empty: " + nothing.Error()})
	}
	return c.finish(write(entries))
}

func (o CatalogOptions) validate() error {
	switch {
	case !(o.MinUsable >= 0 && o.MinUsable <= 1):
		return errors.New("option MinUsable is a fraction from 0 to 1")
	case !o.Usable && (len(o.Params) > 0 || !o.Screen.Mask.IsZero() || o.Screen.Quality != nil):
		return errors.New("option Params, option Mask and option Quality say what is usable, and need option Usable")
	}
	return nil
}

func (o CatalogOptions) list(ctx context.Context, l *report.Listing, run *batch.Run, in batch.Input) error {
	f, err := run.Open(ctx, in)
	if err != nil {
		return err
	}
	defer f.Close()
	l.Warnings = f.Warnings()
	source := sourceOf(run, in, f)
	for _, p := range f.Products {
		entry, err := catalog.Describe(p, source)
		if err != nil {
			return err
		}
		if o.Usable {
			share, err := o.Count(ctx, p, run.Where.Region)
			switch {
			case err == nil:
				entry.Usable = &share
			case lacksWhatIsAsked(err):
				l.Warn("the usable share is not known: " + err.Error())
			default:
				return err
			}
		}
		if o.MinUsable == 0 || entry.Usable != nil && entry.Usable.Fraction() >= o.MinUsable {
			l.Entries = append(l.Entries, entry)
		}
	}
	if len(l.Entries) == 0 {
		return report.Skip(fmt.Errorf("%w: less of it is usable than option MinUsable asks", catalog.ErrOutside))
	}
	return nil
}

func sourceOf(run *batch.Run, in batch.Input, f *convert.File) catalog.Source {
	source := catalog.Source{File: in.Path, Bytes: run.StoredSize(in, f), Archive: in.Archive}
	if in.IsStore() {
		return source
	}
	for _, path := range batch.Sources(f) {
		if filepath.Clean(path) != filepath.Clean(in.Path) {
			source.Others = append(source.Others, path)
		}
	}
	return source
}

func lacksWhatIsAsked(err error) bool {
	_, unknown := errors.AsType[*product.UnknownParameterError](err)
	return unknown || errors.Is(err, product.ErrNoFlags) || errors.Is(err, catalog.ErrNoParameters)
}
