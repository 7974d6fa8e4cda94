// Package report holds what a job tells its caller: the events of a run while it
// works, and the result of each input.
//
// Messages name an option by its Go name, as in "option Overwrite". The command
// prints the flag in its place.
package report

// Event is one thing that happens in a run: a [Stage], a [Step], an [Output], a
// [Warning], or the [Result] of an input.
type Event interface{ event() }

// Stage begins a part of the run, in which that many [Step] events follow.
type Stage struct {
	Name  string // such as "binning"
	Steps int
}

// Step says that one unit of the current [Stage] is done.
type Step struct{}

// Warning is something to hear that belongs to no single input.
type Warning struct {
	Subject string // the file or option that it is about; may be empty
	Text    string
}

// Output announces a product that is made from many inputs.
type Output struct {
	Paths    []string // the main file first
	Status   Status   // Written, UpToDate or Planned
	Warnings []string

	// Bins and Observations are known only of bins that were written in this run.
	Bins         int
	Observations int64
}

func (Stage) event()   {}
func (Step) event()    {}
func (Warning) event() {}
func (Output) event()  {}
