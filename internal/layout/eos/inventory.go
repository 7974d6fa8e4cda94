package eos

import (
	"cmp"
	"strings"
	"time"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/internal/text/odl"
	"github.com/octsconv/octsconv/product"
)

const day = 24 * time.Hour

// describe takes the product's name, its instrument and its time from CoreMetadata.
func describe(info *product.Info, inventory *odl.Node) {
	info.Suite = inventory.Value("ShortName")
	info.Platform = inventory.Value("AssociatedPlatformShortName")
	info.Sensor = inventory.Value("AssociatedInstrumentShortName")
	if info.Sensor == "" {
		info.Sensor = inventory.Value("AssociatedSensorShortName")
	}
	start := moment(inventory.Value("RangeBeginningDate"), inventory.Value("RangeBeginningTime"))
	end := moment(inventory.Value("RangeEndingDate"), cmp.Or(inventory.Value("RangeEndingTime"), "23:59:59"))
	if start.IsZero() {
		start = moment(inventory.Value("CalendarDate"), inventory.Value("TimeOfDay"))
	}
	if start.IsZero() {
		return
	}
	info.Start, info.End = start, end
	if end.Before(start) {
		info.End = start
	}
}

// moment returns the time of a date and a time of day in UTC, or the zero time.
func moment(date, clock string) time.Time {
	text := strings.ReplaceAll(date, "/", "-") + " " + strings.TrimSuffix(cmp.Or(clock, "00:00:00"), "Z")
	for _, layout := range []string{time.DateTime, "2006-002 15:04:05", "2006-01-02 15:04"} {
		if t, err := time.Parse(layout, text); err == nil && t.Year() >= 1950 && t.Year() <= 2200 {
			return t
		}
	}
	return time.Time{}
}

// periodOf returns the days that a grid stands for, if it covers whole days.
func periodOf(info *product.Info) binning.Period {
	const slack = 10 * time.Minute // a day's last granule may end after midnight, or before it
	start, end := info.Start.Round(day), info.End.Round(day)
	if !end.After(start) || info.Start.Sub(start).Abs() > slack || info.End.Sub(end).Abs() > slack {
		return binning.Period{}
	}
	return scene.Period(start, end.Add(-day), 0)
}
