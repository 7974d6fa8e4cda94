package nasda

import (
	"cmp"
	"strings"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// The attributes in which a product of ours says what NASDA's have no place for.
const (
	NoteSums         = "octsconv Sums"     // linear or log
	noteCoverage     = "octsconv Coverage" // where "Data Type" cannot say it
	notePeriod       = "octsconv Period"   // where "Product Type" cannot say it
	noteMask         = "octsconv Mask"
	noteIncomplete   = "octsconv Incomplete" // what it lacks of the product that it was made from
	noteAssumptions  = "octsconv Assumptions"
	notePlaceholders = "octsconv Placeholders" // what the layout asks for and was not known
)

const unknownCoverage = "unknown"

func readNotes(info *product.Info, attrs dataset.Attrs) {
	info.Mask = attrs.Text(noteMask)
	// This is not Incomplete, since the file itself is whole and can be rebuilt from its conversion.
	if lack := attrs.Text(noteIncomplete); lack != "" {
		info.Warn("the file is not all of the product that it was made from: " + lack)
	}
	info.Coverage = cmp.Or(attrs.Text(noteCoverage), info.Coverage)
	if info.Coverage == unknownCoverage {
		info.Coverage = ""
	}
	if kind, err := binning.ParsePeriodKind(attrs.Text(notePeriod)); err == nil && !info.Period.Start.IsZero() {
		info.Period = scene.Period(scene.AttrTime(attrs, "Period Start"), scene.AttrTime(attrs, "Period End"), 0)
		info.Period.Kind = kind
	}
	for text := range strings.Lines(attrs.Text(noteAssumptions)) {
		info.Assume(strings.TrimSpace(text))
	}
}
