package main

import (
	"fmt"

	"github.com/octsconv/octsconv/convert"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/binplan"
)

// binReporter prints each product as it is finished, and then an account of every input.
type binReporter struct {
	*reporter
	pixels binplan.Pixels
	swaths int
}

func (r *binReporter) Begin(doing string, steps int) { r.beginProgress(doing, steps) }

func (r *binReporter) Advance() { r.advance() }

func (r *binReporter) Wrote(out binplan.Output) {
	r.warn(out.Paths[0], out.Warnings...)
	switch {
	case r.json:
	case out.UpToDate:
		r.print(out.Paths[0] + " is up to date")
	default:
		r.print(fmt.Sprintf("wrote %s: %s, %s", out.Paths[0], plural(out.Bins, "bin"), plural(int(out.Observations), "observation")))
	}
}

func (r *binReporter) Done(record binplan.Record) {
	r.endProgress()
	r.counts[record.Status]++
	r.tell(record.Record)
	if record.Pixels != nil {
		r.pixels.Add(*record.Pixels)
		r.swaths++
	}
	switch {
	case r.json:
		printJSON(r.console, record)
	case record.Status != batch.Failed && record.Reason != convert.ErrUnknownFormat.Error():
		r.print(record.Input + ": " + describeUse(record))
	}
}

func (r *binReporter) summarise(err error) error {
	if r.swaths > 1 && !r.json {
		r.print("in all: " + describePixels(r.pixels))
	}
	return r.reporter.summarise(err)
}

func describeUse(record binplan.Record) string {
	switch {
	case record.Pixels != nil:
		return describePixels(*record.Pixels)
	case record.Status == batch.Skipped:
		return "not used: " + record.Reason
	case record.JoinedWith != "":
		return "joined with " + record.JoinedWith
	case record.Observations != nil:
		return plural(int(*record.Observations), "observation") + " added"
	}
	return "up to date"
}

func describePixels(p binplan.Pixels) string {
	rare := func(n int64, what string) string { return when(n > 0, fmt.Sprintf(", %d %s", n, what)) }
	return fmt.Sprintf("%s binned, %d masked, %d out of range", plural(int(p.Binned), "pixel"), p.Masked, p.OutOfRange) +
		rare(p.NoTime, "without a time") + rare(p.NoPosition, "without a position") +
		rare(p.OutsideRegion, "outside the region") + rare(p.OtherDays, "of other days")
}
