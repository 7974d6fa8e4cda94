package report

import "github.com/octsconv/octsconv/catalog"

// Listing has the entries that a catalogue gets from one file: one for each product that is selected.
type Listing struct {
	Record
	Entries []catalog.Entry `json:"-"`
}
