package report

import (
	"time"

	"github.com/octsconv/octsconv/currents"
)

// Pair is the event of two passes that overlap in place and are close in time.
type Pair struct {
	First  string    `json:"first"`
	Second string    `json:"second"`
	Start  time.Time `json:"start"`
	End    time.Time `json:"end"`

	Status Status `json:"status"`
	Output string `json:"output,omitempty"`
	Reason string `json:"reason,omitempty"` // why it was skipped, or failed

	// Counts, PixelSize and PixelSpeed are known only of a pair that was tracked in this run.
	Counts     *currents.Counts `json:"counts,omitempty"`
	PixelSize  float64          `json:"pixel_m,omitempty"`
	PixelSpeed float64          `json:"pixel_m_s,omitempty"` // what a displacement of one pixel is worth
	Warnings   []string         `json:"warnings,omitempty"`
}

func (Pair) event() {}

// Currents is the account of a run that measures currents.
type Currents struct {
	Run[Record]
	Pairs []Pair
}
