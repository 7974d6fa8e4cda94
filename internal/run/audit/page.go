package audit

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/internal/base/release"
	"github.com/octsconv/octsconv/internal/text/abridged"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// rowsAtOnce rows of a long table are shown at first. The others wait in a
// template element, which a browser parses and does not lay out.
const rowsAtOnce = 200

// page is what the template shows.
type page struct {
	Inputs, Selection, Software string
	Made                        time.Time
	Verdict                     verdict
	Volume                      volume
	Holdings                    []*holding
	Kinds                       []*kindOfFinding
	Findings                    []finding
	Checks                      []checkCount
	Coverage                    *coverage // nil if nothing has a position
	Calendars                   []*calendar
	FlagSets                    []*flagSet
	Skipped                     []skippedFile
	Manifest                    string

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

type verdict struct {
	Class, Headline, Detail string
}

type volume struct {
	Files, Products, Valid, Failed int
	Bytes                          int64
	First, Last                    time.Time
	Synthetic                      int
}

// holding counts the products of one kind.
type holding struct {
	Kind             string
	Products, Failed int
	Bytes            int64
	First, Last      time.Time
}

type checkCount struct {
	Name                          string
	Passed, Failed, NotApplicable int
}

type skippedFile struct{ File, Reason string }

func newPage() *page {
	script := strings.ReplaceAll(pageScript, "\r", "") // a browser hashes it without those of a Windows checkout
	hash := sha256.Sum256([]byte(script))
	return &page{
		Software:   release.Software(),
		Style:      template.CSS(pageStyle),
		Script:     template.JS(script),
		ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
}

func (a *auditor) writeReport(ctx context.Context, w io.Writer) error {
	made, err := release.Now()
	if err != nil {
		return err
	}
	p := newPage()
	p.Inputs = abridged.Of(a.Paths).String()
	p.Selection = describeSelection(a.Where)
	p.Made = made
	p.Manifest = a.Manifest
	if err := p.fill(a.files, a.duplicates(ctx)); err != nil {
		return err
	}
	return cmp.Or(ctx.Err(), p.write(w, a.Reword))
}

func (p *page) fill(files []examined, duplicates []finding) (err error) {
	p.count(files)
	p.Findings, p.Kinds = sortFindings(append(findingsOf(files), duplicates...))
	p.Verdict = judge(p.Volume, files, p.Findings)
	p.Checks = countChecks(files)
	p.Calendars = calendarsOf(files)
	p.FlagSets = flagSetsOf(files)
	p.Coverage, err = drawCoverage(files)
	return err
}

func (p *page) write(w io.Writer, reword func(string) string) error {
	if reword == nil {
		reword = func(text string) string { return text }
	}
	t, err := template.New("page").Funcs(template.FuncMap{
		"name":          visible,
		"message":       func(text string) string { return visible(reword(text)) },
		"sentence":      func(text string) string { return capitalised(visible(reword(text))) },
		"count":         grouped,
		"bytes":         sizeOf,
		"day":           dayOf,
		"firstFindings": first[finding],
		"moreFindings":  rest[finding],
		"firstSkipped":  first[skippedFile],
		"moreSkipped":   rest[skippedFile],
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func first[T any](rows []T) []T { return rows[:min(len(rows), rowsAtOnce)] }

func rest[T any](rows []T) []T { return rows[min(len(rows), rowsAtOnce):] }

func (p *page) count(files []examined) {
	v := &p.Volume
	byKind := map[string]*holding{}
	for _, e := range files {
		v.Files++
		v.Bytes += e.bytes
		switch e.Status {
		case report.Skipped:
			p.Skipped = append(p.Skipped, skippedFile{e.Input, e.Reason})
			continue
		case report.Failed:
			v.Failed++
		default:
			v.Valid++
		}
		v.Products++
		kind := "Could not be opened, or missing"
		if len(e.entries) > 0 {
			kind = cmp.Or(words(e.entries[0].Platform, kindOf(&e.entries[0])), "Of no known layout")
		}
		h := byKind[kind]
		if h == nil {
			h = &holding{Kind: kind}
			byKind[kind] = h
			p.Holdings = append(p.Holdings, h)
		}
		h.Products++
		h.Bytes += e.bytes
		if e.Status == report.Failed {
			h.Failed++
		}
		if slices.ContainsFunc(e.entries, func(entry catalog.Entry) bool { return entry.Synthetic }) {
			v.Synthetic++
		}
		for i := range e.entries {
			from, to := daysOf(&e.entries[i])
			widen(&h.First, &h.Last, from, to)
			widen(&v.First, &v.Last, from, to)
		}
	}
	slices.SortFunc(p.Holdings, func(a, b *holding) int { return cmp.Compare(a.Kind, b.Kind) })
}

func words(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// kindOf names what the products of one time series have in common.
func kindOf(e *catalog.Entry) string {
	kind := words(e.Sensor, string(e.Level), e.Suite, string(e.TimeOfDay))
	if !e.Period.Start.IsZero() && e.Period.Kind != 0 {
		kind += " (" + e.Period.Kind.String() + ")"
	}
	return kind
}

// daysOf returns the first and last day of a composite, or twice the day on which a scene begins.
func daysOf(e *catalog.Entry) (first, last time.Time) {
	const day = 24 * time.Hour
	if !e.Period.Start.IsZero() && !e.Period.Last().Before(e.Period.Start) {
		return e.Period.Start.UTC().Truncate(day), e.Period.Last().UTC().Truncate(day)
	}
	return e.Start.UTC().Truncate(day), e.Start.UTC().Truncate(day)
}

// widen extends a span of time, which is zero while it is empty.
func widen(first, last *time.Time, from, to time.Time) {
	if from.IsZero() {
		return
	}
	if first.IsZero() || from.Before(*first) {
		*first = from
	}
	if last.IsZero() || to.After(*last) {
		*last = to
	}
}

func judge(v volume, files []examined, findings []finding) verdict {
	worst := map[validate.Severity]int{}
	for _, e := range files {
		worst[e.Checks.Severity()]++
	}
	damaged := worst[validate.SeverityError]
	of := func(n int) string { return grouped(n) + " of " + counted(v.Products, "product") }
	switch {
	case v.Products == 0:
		return verdict{"error", "No product was found", "Every file was skipped; the reasons are below."}
	case damaged > 0:
		detail := "Their values are lost or cannot be trusted."
		if v.Failed > damaged {
			detail += " Lesser checks fail in " + grouped(v.Failed-damaged) + " more."
		}
		return verdict{"error", "Failed: errors in " + of(damaged), detail}
	case v.Failed > 0:
		class := "warning"
		if worst[validate.SeverityWarning] == 0 {
			class = "info"
		}
		return verdict{class, "Failed checks in " + of(v.Failed) + ", but no damage", "Their values can still be used."}
	case len(findings) > 0:
		detail := "See the " + counted(len(findings), "remark") + " below."
		return verdict{"good", "Passed: " + of(v.Valid) + " valid", detail}
	}
	return verdict{"good", "Passed: " + of(v.Valid) + " valid", "No check failed."}
}

func countChecks(files []examined) []checkCount {
	names := append(validate.Names(), validate.Fixity)
	counts := make([]checkCount, len(names))
	byName := map[string]*checkCount{}
	for i, name := range names {
		counts[i].Name = name
		byName[name] = &counts[i]
	}
	for _, e := range files {
		for _, result := range e.Checks {
			switch count := byName[result.Name]; result.Status {
			case validate.Passed:
				count.Passed++
			case validate.Failed:
				count.Failed++
			default:
				count.NotApplicable++
			}
		}
	}
	return slices.DeleteFunc(counts, func(c checkCount) bool { return c.Passed+c.Failed == 0 })
}

func describeSelection(s catalog.Selection) string {
	var parts []string
	for _, part := range [][2]string{
		{"from ", dayOf(s.From)}, {"to ", dayOf(s.To)},
		{"of ", strings.Join(s.Sensors, " or ")}, {"by ", string(s.TimeOfDay)},
	} {
		if part[1] != "" {
			parts = append(parts, part[0]+part[1])
		}
	}
	if s.Region != nil {
		parts = append(parts, "within "+cmp.Or(s.Region.File, s.Region.Name))
	}
	return strings.Join(parts, ", ")
}

func dayOf(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.DateOnly)
}

// grouped writes a count with commas between its thousands.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return grouped(n) + " " + noun + "s"
}

func sizeOf(bytes int64) string {
	size, unit := float64(bytes), "bytes"
	for _, larger := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if size < 999.5 {
			break
		}
		size /= 1000
		unit = larger
	}
	return fmt.Sprintf("%.3g\u00a0%s", size, unit)
}

// visible spells out the characters that would hide or reorder the text around them.
func visible(text string) string {
	var b strings.Builder
	for _, r := range strings.ToValidUTF8(text, "\ufffd") {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// capitalised leaves alone a text that begins with the program's name.
func capitalised(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' || strings.HasPrefix(text, "octsconv") {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
