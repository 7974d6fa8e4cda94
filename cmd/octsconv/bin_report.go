package main

import (
	"fmt"

	"github.com/octsconv/octsconv/job/report"
)

// showBinned prints how an input was used.
func (c *console) showBinned(record report.Binned) {
	c.endProgress()
	switch {
	case c.json:
		record.Record = recordWithFlags(record.Record)
		printJSON(c, record)
	case record.Status == report.Skipped && !isOfUnknownFormat(record.Record):
		c.skipped = c.skipped[:len(c.skipped)-1] // this line names it
		c.narrate(record.Input + ": not used: " + withFlags(record.Reason))
	case record.Status != report.Failed && record.Status != report.Skipped:
		c.narrate(record.Input + ": " + describeUse(record))
	}
}

func (c *console) summariseBinning(run report.Run[report.Binned]) {
	var total report.Pixels
	swaths := 0
	for _, record := range run.Results {
		if record.Pixels != nil {
			total.Add(*record.Pixels)
			swaths++
		}
	}
	if swaths > 1 && !c.json {
		c.narrate("in all: " + describePixels(total))
	}
	summarise(c, run, "used")
}

func describeUse(record report.Binned) string {
	switch {
	case record.Pixels != nil:
		return describePixels(*record.Pixels)
	case record.JoinedWith != "":
		return "joined with " + record.JoinedWith
	case record.Observations != nil:
		return plural(int(*record.Observations), "observation") + " added"
	case record.Status == report.Written:
		return "used"
	case record.Status == report.Planned:
		return "would be used"
	}
	return "up to date"
}

func describePixels(p report.Pixels) string {
	rare := func(n int64, what string) string { return when(n > 0, fmt.Sprintf(", %d %s", n, what)) }
	return plural(int(p.Binned), "pixel") + fmt.Sprintf(" binned, %d masked, %d out of range", p.Masked, p.OutOfRange) +
		when(p.OutOfRange > 0, " or without a value") +
		rare(p.PoorQuality, "of poor quality") +
		rare(p.Outranked, "outranked in their bins") +
		rare(p.NoTime, "without a time") +
		rare(p.NoPosition, "without a position") +
		rare(p.OutsideRegion, "outside the region") +
		rare(p.OtherDays, "of other days")
}
