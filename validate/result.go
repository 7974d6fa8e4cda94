package validate

import (
	"fmt"
	"math"
	"slices"
)

// Status is the outcome of a check.
type Status string

// The outcomes.
const (
	Passed        Status = "passed"
	Failed        Status = "failed"
	NotApplicable Status = "not-applicable"
)

// Result is what one check found. It names a flag only if the flag is at fault.
type Result struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	// Detail says what was compared, or why the check does not apply.
	Detail  string             `json:"detail,omitempty"`
	Faults  []string           `json:"faults,omitempty"`
	Cause   string             `json:"cause,omitempty"`   // the likely one, if the faults show it
	Figures map[string]float64 `json:"figures,omitempty"` // all finite
}

// Report has the result of every check, in the order of [Names].
type Report []Result

// Valid reports whether no check failed.
func (r Report) Valid() bool { return r.Count(Failed) == 0 }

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
	untold int // faults past mostFaults
}

// mostFaults lets every flag of a 32-bit word be named.
const mostFaults = 32

func (f *finding) skip(why string) {
	if f.Status != Failed {
		f.Status, f.Detail = NotApplicable, why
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

func (f *finding) figure(name string, x float64) {
	if !finite(x) {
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
		f.fail(fmt.Sprintf("%s: %d (first: %s)", what, o.count, o.first))
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
