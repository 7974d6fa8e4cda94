package product

import "github.com/octsconv/octsconv/binning"

// Options override what a reader would otherwise work out or assume.
type Options struct {
	// Sums says what the bins of a product add up, where it does not say so itself.
	Sums binning.Sums
	// ZeroIsData reads count 0 of a NASDA map as a value, not as no data.
	ZeroIsData bool
	// PositionBand picks the band whose positions stand for a NASDA Level-1A
	// scene that has positions for each band. Zero means its first.
	PositionBand int
}
