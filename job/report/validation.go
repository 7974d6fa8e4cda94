package report

import "github.com/octsconv/octsconv/validate"

// Validation is the verdict on one file. Its status is [Failed] if a check fails.
type Validation struct {
	Record
	Checks validate.Report
}

// Valid reports whether the file is a product that fails no check.
func (v Validation) Valid() bool { return v.Status == Read }
