package audit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/paulmach/orb"

	"github.com/octsconv/octsconv/catalog"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/dev/testenv"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/validate"
)

const markup = `</td></template></script><img src=x onerror="document.title='run'">{{.}}&amp;`

func entryAt(start time.Time, west, south, east, north float64) catalog.Entry {
	return catalog.Entry{
		Platform: "ADEOS", Sensor: "OCTS", Level: product.Level2, Suite: "OC2", Synthetic: true,
		Start: start, End: start,
		Bounds:    product.Bounds{West: west, South: south, East: east, North: north},
		Footprint: orb.MultiPolygon{orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()},
	}
}

// madeUpArchive has n synthetic scenes over eight months, but none in five days of
// February. Every second one fails a check, and the last has markup in every text.
func madeUpArchive(n int) []examined {
	random := rand.New(rand.NewPCG(1, 2))
	files := make([]examined, n)
	for i := range files {
		step := 235 * 24 * time.Hour / time.Duration(n)
		start := time.Date(1996, 11, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(i) * step)
		if !start.Before(time.Date(1997, 2, 3, 0, 0, 0, 0, time.UTC)) {
			start = start.AddDate(0, 0, 5)
		}
		west, south := 345*random.Float64()-180, 110*random.Float64()-70
		result := validate.Result{Name: "flag-percentages", Status: validate.Passed}
		for k, name := range flags.NASDAOceanColour().Names() {
			counted := float32(math.Abs(float64(2*k) + random.NormFloat64()*float64(k)/2))
			flag := validate.FlagPercentage{Name: name, Stored: counted, Counted: counted, Agree: true}
			result.Flags = append(result.Flags, flag)
		}
		e := &files[i]
		e.Record = report.Record{Input: fmt.Sprintf("archive/%d/L2OC2G", i), Status: report.Read}
		if i%2 == 1 {
			e.Status = report.Failed
			result.Status, result.Severity = validate.Failed, validate.SeverityWarning
			result.Faults, result.UsualCause, result.Remedy = []string{"a fault"}, "a cause", "a remedy"
		}
		if i%1000 == 1 {
			result.Severity = validate.SeverityError
			result.Flags[3].Counted, result.Flags[3].Agree = 90, false
		}
		e.Checks = validate.Report{result}
		e.entries = []catalog.Entry{entryAt(start, west, south, west+15, south+30)}
		e.bytes = 20e6
	}
	last := &files[n-1]
	last.Input = markup
	last.Checks[0].Faults = []string{markup}
	last.Checks[0].Flags[1].Name = markup
	last.entries[0].Suite = markup
	skipped := examined{}
	skipped.Input = markup + "\u202e.txt"
	skipped.Fail(report.Skip(errors.New(markup)))
	return slices.Concat(files, []examined{skipped})
}

func render(t testing.TB, files []examined, w io.Writer) {
	t.Helper()
	p := newPage()
	p.Inputs = markup
	if err := errors.Join(p.fill(files, nil), p.write(w, nil)); err != nil {
		t.Fatal(err)
	}
}

func TestCalendarShowsGaps(t *testing.T) {
	files := madeUpArchive(470)[:469]
	late := examined{entries: []catalog.Entry{entryAt(time.Date(1998, 1, 1, 23, 0, 0, 0, time.UTC), 0, 0, 1, 1)}}
	c := calendarsOf(append(files, late))[0]
	if c.Days != 236 || c.GapDays != 5+186 || c.Gaps != "1997-02-03 to 1997-02-07, 1997-06-29 to 1997-12-31" {
		t.Errorf("%d days, and %d without: %s", c.Days, c.GapDays, c.Gaps)
	}
	if february := c.Months[3].Days; len(february) != 28 || february[1].Class != "n4" || february[2].Class != "gap" {
		t.Errorf("February is %v", february)
	}
	if len(c.Months) != 10 || c.Months[8].Label != "No product in 6 months" {
		t.Errorf("%d rows, of which the ninth is %v", len(c.Months), c.Months[8])
	}
}

func TestCoverageCountsAcrossTheDateLine(t *testing.T) {
	split := entryAt(time.Time{}, 170, 0, 180, 10)
	split.Footprint = append(split.Footprint, entryAt(time.Time{}, -180, 0, -170, 10).Footprint...)
	entries := []*catalog.Entry{&split, new(entryAt(time.Time{}, -175, 5, -160, 20))}
	c := newCoverage(catalog.Extent(entries))
	counts := c.count(entries)
	for place, want := range map[[2]float64]int32{
		{175, 5}: 1, {180, 5}: 1, {187, 7}: 2, {195, 7}: 1, {195, 3}: 0, {168, 5}: 0,
	} {
		if got := counts[int(c.y(place[1]))*c.Width+int(c.x(place[0]))]; got != want {
			t.Errorf("%v is seen %d times, want %d", place, got, want)
		}
	}
}

func TestChartsMarkOutliersAndDisagreements(t *testing.T) {
	set := flagSetsOf(madeUpArchive(100)[:99])[0]
	want := outlier{File: "archive/1/L2OC2G", Flag: "SOLZEN1", Counted: 90}
	if len(set.Outliers) != 1 || set.NeverSet != "AEROSOL1" || len(set.Charts) != 15 {
		t.Fatalf("%d charts, outliers %v, never set %q", len(set.Charts), set.Outliers, set.NeverSet)
	}
	got, c := set.Outliers[0], set.Charts[2]
	got.Median = 0
	if got != want || c.Disagree != 1 || c.Disagreements[0].Y != plotHeight/10 {
		t.Errorf("got %v and %v", got, c.Disagreements)
	}
}

func browser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.UserDataDir(t.TempDir()), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true))
	if os.Geteuid() == 0 { // Chromium does not start as root with its sandbox
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, cancel := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		_ = chromedp.Cancel(ctx) // waits until the browser has left its folder
		cancel()
	})
	return ctx
}

func TestReportInABrowser(t *testing.T) {
	ctx := browser(t)
	var page bytes.Buffer
	render(t, madeUpArchive(20000), &page)
	path := filepath.Join(t.ArtifactDir(), "report.html")
	if err := os.WriteFile(path, page.Bytes(), 0o666); err != nil || page.Len() > 4e6 {
		t.Fatalf("%d bytes, %v", page.Len(), err)
	}
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
	}
	want := func(expression, want string) {
		t.Helper()
		if got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")")); got != want {
			t.Errorf("%s is %q (%v), want %q", expression, got, err, want)
		}
	}
	var mu sync.Mutex
	var unwanted []string
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch event := event.(type) {
		case *network.EventRequestWillBeSent:
			if u := event.Request.URL; u != address && !strings.HasPrefix(u, "data:") {
				unwanted = append(unwanted, "a request for "+u)
			} else {
				unwanted = slices.DeleteFunc(unwanted, func(text string) bool { return text == "no event" })
			}
		case *runtime.EventExceptionThrown:
			unwanted = append(unwanted, event.ExceptionDetails.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	mu.Lock()
	unwanted = append(unwanted, "no event")
	mu.Unlock()

	const cell = `document.querySelector("#findings tbody tr").cells`
	do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(address))
	want(`document.querySelector("#verdict strong").textContent`, "Failed: errors in 20 of 20,000 products")
	want(`document.querySelector("#findings .shown").firstChild.data`, "Showing 200 of 10,000.")
	want(`document.querySelectorAll("*").length < 5000`, "true")
	want(cell+"[0].textContent", "error")

	do(chromedp.Click(chromedp.CSS("#findings th:nth-child(1) button")))
	want(cell+"[0].textContent", "warning")
	do(chromedp.Click(chromedp.CSS("#findings th:nth-child(2) button")))
	want(cell+"[1].textContent", markup)
	want(cell+"[3].textContent", markup)
	want(cell+"[5].textContent.trim()", "A remedy")
	do(chromedp.SendKeys(chromedp.CSS("#findings input"), "/19997/"))
	want(`[...document.querySelectorAll("#findings tbody .file")].map(cell => cell.textContent)`,
		"archive/19997/L2OC2G")
	want(`document.querySelector("#skipped td").textContent`, markup+`\u202e.txt`)
	want(`document.title`, "Validation of "+markup)
	want(`document.images.length + document.scripts.length`, "1")

	do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile))
	want(`document.documentElement.scrollWidth`, "360")
	pdf, err := chromedp.Run(ctx, chromedp.PrintToPDF())
	if pages := bytes.Count(pdf, []byte("/Type /Page\n")); err != nil || pages < 2 || pages > 12 {
		t.Errorf("it prints on %d pages: %v", pages, err)
	}
	mu.Lock()
	defer mu.Unlock()
	if len(unwanted) > 0 {
		t.Errorf("the browser told of %q", unwanted)
	}
}

func BenchmarkReport(b *testing.B) {
	for _, n := range []int{2000, 20000} {
		files := madeUpArchive(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				render(b, files, io.Discard)
			}
		})
	}
}
