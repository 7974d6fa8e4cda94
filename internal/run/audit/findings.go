package audit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

// finding is one row of the report: something about one file.
type finding struct {
	File string
	Text string
	explanation
	Kind int // the index of its explanation among the kinds
}

// explanation is what findings of one kind share.
type explanation struct {
	Severity             validate.Severity
	Check, Cause, Remedy string
}

type kindOfFinding struct {
	explanation
	Files int
}

// What a report notes besides the failed checks. None of it fails a file.
var (
	withoutCompanion = explanation{
		validate.SeverityWarning, "missing companion", "one product of the scene was copied without the other",
		"put the product that holds the flags beside it; until then cloud and land cannot be masked",
	}
	exactCopy = explanation{
		validate.SeverityInfo, "duplicate", "the file was downloaded or copied twice", "delete one copy",
	}
	otherVersion = explanation{
		validate.SeverityWarning, "duplicate", "the product was processed twice or converted, or one copy is damaged",
		"keep the version that you trust",
	}
	newFile = explanation{
		validate.SeverityWarning, "new file", "the file was added or renamed after the manifest was written",
		"write a new manifest if that was meant",
	}
	readerWarning = explanation{
		validate.SeverityInfo, "reading", "something had to be assumed or left out to read the file",
		"see whether that affects your use of it",
	}
)

func findingsOf(files []examined) []finding {
	var findings []finding
	for _, e := range files {
		add := func(text string, why explanation) {
			findings = append(findings, finding{File: e.Input, Text: text, explanation: why})
		}
		for _, r := range e.Checks {
			if r.Status == validate.Failed {
				cause := cmp.Or(r.Cause, r.UsualCause)
				add(strings.Join(r.Faults, "; "), explanation{r.Severity, r.Name, cause, r.Remedy})
			}
		}
		for _, text := range e.Warnings {
			switch {
			case text == newFileWarning:
				add(text, newFile)
			case e.missingPart != nil && strings.Contains(text, e.missingPart.Error()):
				add(text, withoutCompanion)
			default:
				add(text, readerWarning)
			}
		}
	}
	return findings
}

// sortFindings puts the worst first, and sums them up by kind.
func sortFindings(findings []finding) ([]finding, []*kindOfFinding) {
	slices.SortStableFunc(findings, func(a, b finding) int {
		return cmp.Or(cmp.Compare(b.Severity.Rank(), a.Severity.Rank()), cmp.Compare(a.Check, b.Check))
	})
	var kinds []*kindOfFinding
	index := map[explanation]int{}
	lastFile := map[explanation]string{}
	for i, f := range findings {
		if _, known := index[f.explanation]; !known {
			index[f.explanation] = len(kinds)
			kinds = append(kinds, &kindOfFinding{explanation: f.explanation})
		}
		findings[i].Kind = index[f.explanation]
		if lastFile[f.explanation] != f.File {
			lastFile[f.explanation] = f.File
			kinds[findings[i].Kind].Files++
		}
	}
	return findings, kinds
}

// identity is equal for the files that say that they hold the same thing. Files
// that say nothing are compared if they are of one size.
func (e *examined) identity() (key string, byContent bool) {
	if e.Status == report.Skipped || len(e.entries) == 0 {
		return "", false
	}
	entry := &e.entries[0]
	if entry.Start.IsZero() {
		return fmt.Sprint(e.bytes), true
	}
	place := fmt.Sprintf("%.1f", entry.Bounds)
	return fmt.Sprint(entry.Platform, kindOf(entry), entry.Coverage, entry.Start.UnixMilli(), entry.End.UnixMilli(),
		entry.Lines, entry.Pixels, entry.Bins, len(e.entries), entry.Parameters, place), false
}

// duplicates reads in full only the files that share their identity with another.
func (a *auditor) duplicates(ctx context.Context) []finding {
	var findings []finding
	firstOf := map[string]*examined{}
	bySum := map[digest]*examined{}
	sameBytes := func(e *examined) *examined {
		sum, err := a.sums.of(ctx, e.Input)
		if err == nil && bySum[sum] == nil {
			bySum[sum] = e
		}
		if err != nil || bySum[sum] == e {
			return nil
		}
		return bySum[sum]
	}
	for i := range a.files {
		e := &a.files[i]
		key, byContent := e.identity()
		earlier := firstOf[key]
		if key == "" || earlier == nil {
			firstOf[key] = e
			continue
		}
		sameBytes(earlier)
		switch original := sameBytes(e); {
		case original != nil:
			findings = append(findings, finding{e.Input, "it has the same bytes as " + original.Input, exactCopy, 0})
		case !byContent:
			text := "it is the same product as " + earlier.Input + ", with other bytes"
			findings = append(findings, finding{e.Input, text, otherVersion, 0})
		}
	}
	return findings
}
