package batch

import (
	"errors"
	"strings"
)

// Status is what became of an input.
type Status string

// The outcomes.
const (
	Written  Status = "written"
	UpToDate Status = "up-to-date" // an earlier run made its outputs
	Skipped  Status = "skipped"    // it is not for this command
	Failed   Status = "failed"
	// Elsewhere is the status of another shard's input, of which nothing is to be said.
	Elsewhere Status = ""
)

// Record accounts for one input.
type Record struct {
	Input    string   `json:"input"`
	Status   Status   `json:"status"`
	Outputs  []string `json:"outputs,omitempty"`
	Reason   string   `json:"reason,omitempty"` // why it was skipped
	Error    string   `json:"error,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Fail records the error that ended the work on the input, which may be [ErrSkipped].
func (r *Record) Fail(err error) {
	if errors.Is(err, ErrSkipped) {
		r.Status, r.Reason = Skipped, strings.TrimPrefix(err.Error(), ErrSkipped.Error()+": ")
		return
	}
	r.Status, r.Error = Failed, err.Error()
}

// Reporter follows a run.
type Reporter interface {
	// Begin announces how many records will follow.
	Begin(records int)
	Done(Record)
}
