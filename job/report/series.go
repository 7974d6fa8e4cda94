package report

import "github.com/octsconv/octsconv/series"

// Series is the account of a run that makes time series.
type Series struct {
	Run[Record]
	Table *series.Table // nil after a dry run, or if the run did not come to its end
}
