package binplan

import (
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/level3/composite"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// Options has the fields of job.BinOptions.
type Options struct {
	Periods   []binning.PeriodKind
	WeekStart time.Weekday
	Day       binning.DayRule
	From, To  time.Time

	Params  []string
	Mask    flags.Expr
	Quality *int
	Rows    int
	Region  *region.Region

	AreaWeighting   bool
	Keep            binning.Keep
	MinObservations int
	AllowOverlap    bool
}

// days returns the data days that are wanted.
func (o *Options) days() binning.Period {
	days := binning.Period{Kind: binning.All, Start: o.From}
	if !o.To.IsZero() {
		days.End = o.To.AddDate(0, 0, 1)
	}
	return days
}

// Validate reports what is wrong with the options, whatever the inputs, for a job of that many shards.
func (o *Options) Validate(shards int) error {
	if o.Rows != 0 {
		if _, err := binning.NewGrid(o.Rows); err != nil {
			return report.UsageError{Err: err}
		}
	}
	switch {
	case !o.To.IsZero() && o.From.After(o.To):
		return report.Usage("option From is later than option To")
	case o.Quality != nil && *o.Quality < 0:
		return report.Usage("option Quality cannot be negative")
	case o.MinObservations < 0:
		return report.Usage("option MinObservations cannot be negative")
	case o.MinObservations > 1 && shards > 1:
		return report.Usage("a shard has only some of a bin's observations; " +
			"give option MinObservations to the run that composites the shards")
	}
	return nil
}

// compositeOptions returns the options with which a series is binned.
func (r *run) compositeOptions(s *series) composite.Options {
	opts := composite.Options{
		Params:        product.Names(s.params),
		Quality:       r.Quality,
		Keep:          r.Keep,
		Rows:          r.Rows,
		Sums:          r.Read.Sums,
		Mask:          r.Mask,
		Day:           r.Day,
		Days:          r.days(),
		TimeOfDay:     product.Daytime,
		AreaWeighting: r.AreaWeighting,
	}
	if s.night {
		opts.TimeOfDay = product.Nighttime
	}
	if r.Region != nil {
		opts.Region = r.Region.Contains
	}
	return opts
}
