package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/product"
	"github.com/octsconv/octsconv/region"
)

// addSelectionFlags adds the flags that choose among the inputs, but for those
// to which the command has given a meaning of its own.
func addSelectionFlags(cmd *cobra.Command, where *job.Selection) {
	f := cmd.Flags()
	lacks := func(name string) bool { return f.Lookup(name) == nil }
	if lacks("bounds") {
		addParsed(cmd, &where.Region, "bounds", "W,S,E,N", parseBox,
			"take only what lies in this box; W > E crosses the date line")
	}
	if lacks("region") {
		f.Var(&parsed[*region.Region]{to: &where.Region, parse: region.Read, kind: "FILE"}, "region",
			"take only what lies in the polygons of a GeoJSON file")
		cmd.MarkFlagsMutuallyExclusive("bounds", "region")
	}
	if lacks("from") {
		addParsed(cmd, &where.From, "from", "DATE", parseDataDay, "the first day to take, in UTC, as in 1997-04-01")
	}
	if lacks("to") {
		addParsed(cmd, &where.To, "to", "DATE", parseDataDay, "the last day to take")
	}
	addParsed(cmd, &where.Sensors, "sensor", "NAME,...", func(text string) ([]string, error) {
		names := strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
		if len(names) == 0 {
			return nil, report.Usage("it names no sensor")
		}
		return append(where.Sensors, names...), nil
	}, "take only these sensors or platforms, as in OCTS or MODIS-Aqua")
	addParsed(cmd, &where.TimeOfDay, "time-of-day", "day|night", parseTimeOfDay,
		"take only the products of the day, or only those of the night")
}

func parseTimeOfDay(text string) (product.TimeOfDay, error) {
	when := product.TimeOfDay(strings.ToLower(text))
	if when != product.Daytime && when != product.Nighttime {
		return "", report.Usage("it is day or night")
	}
	return when, nil
}
