package report

import "github.com/octsconv/octsconv/extract/matchup"

// Extraction is the account of a run that extracts values at points.
type Extraction struct {
	Run[Record]
	Rows     int                // in which a point met a product
	Rejected matchup.Rejections // of those rows; nil unless there were limits
	Matchups []*matchup.Matchup // one for each comparison that has pairs
}
