package binplan

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
)

// Record is the account of one input file, while it is being settled.
type Record struct{ report.Binned }

func pixelsOf(c binning.Counts, otherDays int64) report.Pixels {
	return report.Pixels{
		Binned:        c.Binned - otherDays,
		Masked:        c.Masked,
		OutOfRange:    c.OutOfRange,
		NoTime:        c.NoTime,
		NoPosition:    c.NoPosition,
		OutsideRegion: c.Outside,
		OtherDays:     otherDays,
	}
}

// precedence orders what can be said of a file that has several products or outputs.
var precedence = []report.Status{
	batch.OtherShard,
	report.Skipped,
	report.UpToDate,
	report.Planned,
	report.Written,
	report.Failed,
}

// settle gives the file a status, unless it has one that matters as much.
func (r *Record) settle(status report.Status) bool {
	if slices.Index(precedence, status) <= slices.Index(precedence, r.Status) {
		return false
	}
	r.Status, r.Reason = status, ""
	return true
}

// reject records why the file is not used, which may be [report.ErrSkipped].
func (r *Record) reject(err error) {
	var outcome report.Record
	outcome.Fail(err)
	if r.settle(outcome.Status) {
		r.Reason, r.Error, r.Err = outcome.Reason, outcome.Error, err
	}
}

func (r *Record) warn(text string) { r.Warnings = appendNew(r.Warnings, text) }

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func skip(reason string) error { return fmt.Errorf("%w: %s", report.ErrSkipped, reason) }

// closeAccount reports every file of this shard; of a run that is given up, only those that failed.
func (r *run) closeAccount(complete bool) {
	for _, record := range r.records {
		if record.Status == report.Failed || complete && record.Status != batch.OtherShard {
			r.Emit(record.Binned)
		}
	}
}
