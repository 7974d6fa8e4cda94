package binplan

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/run/batch"
)

// Record accounts for one input file.
type Record struct {
	batch.Record
	// Pixels is nil unless the file's swaths were read in this run.
	Pixels *Pixels `json:"pixels,omitempty"`
	// Observations is how many a binned product gave, if it was read in this run.
	Observations *int64 `json:"observations,omitempty"`
	// JoinedWith is the L2OC2 under which an L2OC1's pixels are counted.
	JoinedWith string `json:"joined_with,omitempty"`
}

// Pixels accounts for the pixels of swaths. Each is counted once.
type Pixels struct {
	Binned        int64 `json:"binned"`
	Masked        int64 `json:"masked"`
	OutOfRange    int64 `json:"out_of_range"`
	NoTime        int64 `json:"no_time"`
	NoPosition    int64 `json:"no_position"`
	OutsideRegion int64 `json:"outside_region"`
	OtherDays     int64 `json:"other_days"`
}

// Add adds other to p.
func (p *Pixels) Add(other Pixels) {
	p.Binned += other.Binned
	p.Masked += other.Masked
	p.OutOfRange += other.OutOfRange
	p.NoTime += other.NoTime
	p.NoPosition += other.NoPosition
	p.OutsideRegion += other.OutsideRegion
	p.OtherDays += other.OtherDays
}

func pixelsOf(c binning.Counts, otherDays int64) Pixels {
	return Pixels{c.Binned - otherDays, c.Masked, c.OutOfRange, c.NoTime, c.NoPosition, c.Outside, otherDays}
}

// Output is a product that was written, or that an earlier run had finished.
type Output struct {
	Paths    []string // the main file first
	UpToDate bool
	Warnings []string

	// Neither is known of a product that is up to date.
	Bins         int
	Observations int64
}

// Reporter follows a run.
type Reporter interface {
	// Begin announces a stage, and how often Advance will be called in it.
	Begin(doing string, steps int)
	Advance()
	Wrote(Output)
	// Done gives the closing account of each file, in the order of the inputs.
	Done(Record)
}

// precedence orders what can be said of a file that has several products or outputs.
var precedence = []batch.Status{batch.Elsewhere, batch.Skipped, batch.UpToDate, batch.Written, batch.Failed}

// settle gives the file a status, unless it has one that matters as much.
func (r *Record) settle(status batch.Status) bool {
	if slices.Index(precedence, status) <= slices.Index(precedence, r.Status) {
		return false
	}
	r.Status, r.Reason = status, ""
	return true
}

// reject records why the file is not used, which may be [batch.ErrSkipped].
func (r *Record) reject(err error) {
	var outcome batch.Record
	if outcome.Fail(err); r.settle(outcome.Status) {
		r.Reason, r.Error = outcome.Reason, outcome.Error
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

func skip(reason string) error { return fmt.Errorf("%w: %s", batch.ErrSkipped, reason) }

// closeAccount reports every file of this shard; of a run that is given up, only those that failed.
func (r *run) closeAccount(complete bool) {
	for _, record := range r.records {
		if record.Status == batch.Failed || complete && record.Status != batch.Elsewhere {
			r.report.Done(record)
		}
	}
}
