package batch

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/job/report"
)

// nothingSelected is the failure of a run whose every product is outside the selection.
type nothingSelected struct{}

func (nothingSelected) Error() string {
	return "every product among the inputs is outside the selection"
}

func (nothingSelected) Unwrap() []error { return []error{report.ErrNoProducts, catalog.ErrOutside} }

// skipTally finds out whether every input of a run was skipped, and why.
type skipTally struct {
	anyUsed    bool
	unsuited   error // the first product that the job had no use for
	anyOutside bool
}

func (t *skipTally) add(input string, outcome error) {
	switch {
	case !errors.Is(outcome, report.ErrSkipped):
		t.anyUsed = true
	case errors.Is(outcome, catalog.ErrOutside):
		t.anyOutside = true
	case t.unsuited == nil && !isNoProduct(outcome):
		t.unsuited = fmt.Errorf("no input suits: %s: %w", input, outcome)
	}
}

func isNoProduct(reason error) bool {
	return errors.Is(reason, convert.ErrUnknownFormat) || errors.Is(reason, errPart) || isReadWithItsData(reason) ||
		errors.Is(reason, errLink) || errors.Is(reason, errSpecial)
}

// err returns nil unless every input was skipped.
func (t *skipTally) err() error {
	switch {
	case t.anyUsed:
		return nil
	case t.anyOutside && t.unsuited == nil:
		return nothingSelected{}
	}
	return cmp.Or(t.unsuited, report.ErrNoProducts)
}

// NothingFound returns the error of a run that skipped every input, and nil for any other.
func NothingFound[R report.Result](results []R) error {
	var skips skipTally
	for _, result := range results {
		record := result.Account()
		if record.Status != report.Skipped {
			return nil
		}
		skips.add(record.Input, record.Err)
	}
	skips.unsuited = nil // each has been told with its reason
	return skips.err()
}
