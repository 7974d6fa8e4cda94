package validate

import (
	"fmt"
	"slices"

	"github.com/octsconv/octsconv/internal/base/ieee"
)

// Status is the outcome of a check.
type Status string

// The outcomes.
const (
	Passed        Status = "passed"
	Failed        Status = "failed"
	NotApplicable Status = "not-applicable"
)

// Severity says how much a failed check matters.
type Severity string

// The severities.
const (
	SeverityError   Severity = "error"   // values are lost, or cannot be trusted
	SeverityWarning Severity = "warning" // the file contradicts itself, but its values can be used with care
	SeverityInfo    Severity = "info"    // the cause is known, and harms no value
)

// Rank returns 3 for an error, 2 for a warning, 1 for information and 0 for no severity.
func (s Severity) Rank() int {
	return 1 + slices.Index([]Severity{SeverityInfo, SeverityWarning, SeverityError}, s)
}

// Fixity is the name of the result of comparing a file with a manifest. It is not among the [Names].
const Fixity = "fixity"

// Result is what one check found. It names a flag only if the flag is at fault.
type Result struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	// Detail says what was compared, or why the check does not apply.
	Detail  string             `json:"detail,omitempty"`
	Faults  []string           `json:"faults,omitempty"`
	Cause   string             `json:"cause,omitempty"`   // the likely one, if the faults show it
	Figures map[string]float64 `json:"figures,omitempty"` // all finite

	// Severity and Remedy are set if the check failed.
	Severity Severity `json:"severity,omitempty"`
	Remedy   string   `json:"remedy,omitempty"`
	// UsualCause is what most often makes the check fail, for when there is no Cause.
	UsualCause string `json:"-"`
	// Flags has the percentage of each flag, if the check counted them.
	Flags []FlagPercentage `json:"-"`
}

// FlagPercentage is the share of a scene's pixels that have a flag.
type FlagPercentage struct {
	Name    string
	Stored  float32 // NaN if the file gives none
	Counted float32
	Agree   bool // within the tolerance, or if none is stored
}

// Report has the result of every check, in the order of [Names].
type Report []Result

// Valid reports whether no check failed.
func (r Report) Valid() bool { return r.Count(Failed) == 0 }

// Severity returns the worst of the failed checks, or "" if none failed.
func (r Report) Severity() Severity {
	var worst Severity
	for _, result := range r {
		if result.Severity.Rank() > worst.Rank() {
			worst = result.Severity
		}
	}
	return worst
}

// Count returns how many checks had that outcome.
func (r Report) Count(s Status) int {
	n := 0
	for _, result := range r {
		if result.Status == s {
			n++
		}
	}
	return n
}

// finding is a result in the making. A check passes unless it fails or skips.
type finding struct {
	Result
	advice advice
	untold int // faults past mostFaults
}

// mostFaults lets every flag of a 32-bit word be named.
const mostFaults = 32

func (f *finding) skip(why string) {
	if f.Status != Failed {
		f.Status = NotApplicable
		f.Detail = why
	}
}

func (f *finding) fail(fault string) {
	f.Status = Failed
	switch {
	case slices.Contains(f.Faults, fault):
	case len(f.Faults) < mostFaults:
		f.Faults = append(f.Faults, fault)
	default:
		f.untold++
	}
}

func (f *finding) failf(format string, args ...any) { f.fail(fmt.Sprintf(format, args...)) }

func (f *finding) figure(name string, x float64) {
	if !ieee.IsFinite(x) {
		return
	}
	if f.Figures == nil {
		f.Figures = map[string]float64{}
	}
	f.Figures[name] = x
}

func (f *finding) result() Result {
	if f.untold > 0 {
		f.Faults = append(f.Faults, fmt.Sprintf("and %d more", f.untold))
	}
	if f.Status == Failed {
		f.Severity = f.advice.severity
		f.UsualCause = f.advice.cause
		f.Remedy = f.advice.remedy
	}
	return f.Result
}

// offenders counts the elements that break one rule, and describes the first.
type offenders struct {
	count int
	first string
}

func (o *offenders) add(describe func() string) {
	o.count++
	if o.count == 1 {
		o.first = describe()
	}
}

// report fails the check if there are offenders, whom what describes.
func (o *offenders) report(f *finding, what string) {
	if o.count > 0 {
		f.failf("%s: %d (first: %s)", what, o.count, o.first)
	}
}
