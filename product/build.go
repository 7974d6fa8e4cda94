package product

import "time"

// BuildOptions are for putting a product into an agency's layout. The zero value will do.
type BuildOptions struct {
	// Created is the time of processing to record. Zero means SOURCE_DATE_EPOCH
	// if that is set, and otherwise now.
	Created time.Time
	// Warn, unless nil, is told of what the layout holds only in part.
	Warn func(string)
}
