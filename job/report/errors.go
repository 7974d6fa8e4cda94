package report

import (
	"errors"
	"fmt"
)

// ErrSkipped marks an input that is passed over, and is no failure.
var ErrSkipped = errors.New("skipped")

// ErrNoProducts is the failure of a run that found nothing to work on.
var ErrNoProducts = errors.New("there is no product among the inputs")

// Skip returns an error that marks an input as skipped for that reason.
func Skip(reason error) error { return fmt.Errorf("%w: %w", ErrSkipped, reason) }

// UsageError is a request that makes no sense, whatever the inputs hold.
type UsageError struct{ Err error }

func (e UsageError) Error() string { return e.Err.Error() }

func (e UsageError) Unwrap() error { return e.Err }

// Usage returns a [UsageError] with that text.
func Usage(text string) error { return UsageError{errors.New(text)} }

// InputsError is the error of a run that went to its end although some inputs
// failed. The results and outputs of the others are whole.
type InputsError struct {
	Failed []Record // at least one
}

func (e *InputsError) Error() string {
	first := e.Failed[0].Input + ": " + e.Failed[0].Error
	if len(e.Failed) == 1 {
		return first
	}
	return fmt.Sprintf("%d inputs failed; the first is %s", len(e.Failed), first)
}

// Unwrap returns the error of each failed input.
func (e *InputsError) Unwrap() []error {
	var errs []error
	for _, record := range e.Failed {
		if record.Err != nil {
			errs = append(errs, record.Err)
		}
	}
	return errs
}
