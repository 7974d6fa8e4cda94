package report

import (
	"errors"
	"slices"
	"strings"
)

// Status is what became of an input.
type Status string

// The outcomes.
const (
	Written  Status = "written"
	UpToDate Status = "up-to-date" // an earlier run made its outputs
	Planned  Status = "planned"    // a dry run would have made its outputs
	Read     Status = "read"       // by a job that writes nothing for it
	Skipped  Status = "skipped"    // it is not for this job
	Failed   Status = "failed"
)

// Result is the account of one input: a [Record], or a type that embeds one.
type Result interface {
	Event
	// Account returns the part that every result has.
	Account() Record
}

// Record says what became of one input.
type Record struct {
	Input    string   `json:"input"`
	Status   Status   `json:"status"`
	Outputs  []string `json:"outputs,omitempty"`
	Reason   string   `json:"reason,omitempty"` // why it was skipped
	Error    string   `json:"error,omitempty"`  // why it failed
	Warnings []string `json:"warnings,omitempty"`

	// Err is the error behind Reason or Error.
	Err error `json:"-"`
}

func (Record) event() {}

// Account returns r.
func (r Record) Account() Record { return r }

// Fail records the error that ended the work on the input. One that wraps
// [ErrSkipped] makes it skipped, and any other failed.
func (r *Record) Fail(err error) {
	r.Err = err
	if errors.Is(err, ErrSkipped) {
		r.Status = Skipped
		r.Reason = strings.TrimPrefix(err.Error(), ErrSkipped.Error()+": ")
		return
	}
	r.Status = Failed
	r.Error = err.Error()
}

// Warn adds the warnings that the record does not have yet.
func (r *Record) Warn(texts ...string) {
	for _, text := range texts {
		if !slices.Contains(r.Warnings, text) {
			r.Warnings = append(slices.Clip(r.Warnings), text)
		}
	}
}
