package report

import "github.com/octsconv/octsconv/compare"

// Comparison is the account of a run that compares products. Its results are those of the first inputs.
type Comparison struct {
	Run[Record]
	Agreements []*compare.Agreement // one for each parameter, over all the steps
}
