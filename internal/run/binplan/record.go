package binplan

import (
	"errors"
	"slices"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/job/report"
)

// record is the account of one input file, while it is being settled.
type record struct{ report.Binned }

// precedence orders what can be said of a file that has several products or outputs.
var precedence = []report.Status{
	batch.OtherShard,
	report.Skipped,
	report.UpToDate,
	report.Planned,
	report.Read,
	report.Written,
	report.Failed,
}

// settle gives the file a status, unless it has one that matters as much.
func (r *record) settle(status report.Status) bool {
	if slices.Index(precedence, status) <= slices.Index(precedence, r.Status) {
		return false
	}
	r.Status = status
	r.Reason = ""
	r.Err = nil
	return true
}

// reject records why the file is not used, which may be [report.ErrSkipped].
func (r *record) reject(err error) {
	var outcome report.Record
	outcome.Fail(err)
	if r.settle(outcome.Status) {
		r.Fail(err)
	}
}

func skip(reason string) error { return report.Skip(errors.New(reason)) }

// reportInputs reports every file of this shard; of a run that is given up, only those that failed.
func (r *run) reportInputs(complete bool) {
	for _, record := range r.records {
		if record.Status == report.Failed || complete && record.Status != batch.OtherShard {
			r.Emit(record.Binned)
		}
	}
}
