package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func extractCommand(c *console) *cobra.Command {
	var r request
	var opts job.ExtractOptions
	cmd := &cobra.Command{
		Use:   "extract INPUT... --points FILE [-o OUT.csv]",
		Short: "Extract values at stations, and compare them with measurements",
		Long: `Extract writes a CSV row for each point and each swath, binned product or map
that holds it: your own columns, then source, product_time, distance_km and the
parameters. A point outside every product is reported, and matched to nothing.

Points come as CSV in any usual spelling, as GeoJSON or in SeaBASS format.
The table goes to standard output unless there is -o.`,
		Example: `  octsconv extract archive/ --point 35.5,141.25 --param chlor_a
  octsconv extract archive/ --points cruise.csv -o matchups.csv --within 3h \
      --window 3 --mask default --compare chl=chlor_a --plot matchups.png`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if c.json && len(opts.Compare) == 0 {
				return report.Usage("--json prints the statistics of --compare; the table is always CSV")
			}
			if !c.json {
				opts.Table = c.stdout
			}
			run, err := follow[report.Record](c, r.runner, nil).Extract(cmd.Context(), r.in, opts)
			printExtraction(c, opts, run, err == nil || isInputsError(err))
			return err
		},
	}
	addExtractFlags(cmd, &opts)
	addPointsFlags(cmd, &opts.Read)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	cmd.Flag("json").Usage = "print the statistics of --compare as JSON, and not the table"
	return cmd
}

func addExtractFlags(cmd *cobra.Command, o *job.ExtractOptions) {
	f := cmd.Flags()
	f.StringVar(&o.PointsFile, "points", "", "the `FILE` of points: CSV, GeoJSON or SeaBASS")
	addParsed(cmd, &o.Point, "point", "LAT,LON", func(text string) (*points.Table, error) {
		if o.Point != nil {
			return nil, report.Usage("it takes one place; list more in a file for --points")
		}
		return points.ParsePoint(text)
	}, "one place, such as 35.5,-70.25")
	f.StringVarP(&o.Out, "output", "o", "", "write the table to `OUT.csv`")
	f.BoolVar(&o.Overwrite, "overwrite", false, "replace a table or plot that is there")
	addParamFlag(cmd, &o.Parameters, "extract only these parameters")
	addExprFlag(cmd, &o.Mask, "mask", "leave out the pixels whose flags match, as in 'CLDICE1 | LAND1' or default")
	f.IntVar(&o.Window, "window", 0, "add the median, standard deviation and valid count of `N` by N pixels")
	addParsed(
		cmd, &o.Within, "within", "TIME", extract.ParseWithin,
		"pair a point only with products this close to its time, such as 3h or 2d",
	)
	f.BoolVar(&o.KeepUnmatched, "keep-unmatched", false, "give each point outside every product a row without values")
	addParsed(cmd, &o.Compare, "compare", "COLUMN=PARAM", func(text string) ([]matchup.Comparison, error) {
		comparison, err := matchup.ParseComparison(text)
		return append(o.Compare, comparison), err
	}, "print how a parameter agrees with a column of measurements; may be repeated")
	addParsed(
		cmd, &o.Scale, "scale", "linear|log", matchup.ParseScale,
		"compare values or logarithms (default: log for chlorophyll and pigment)",
	)
	f.StringVar(&o.Plot, "plot", "", "draw each comparison as a scatter plot in `FILE.png`")
	cmd.MarkFlagsOneRequired("points", "point")
	cmd.MarkFlagsMutuallyExclusive("points", "point")
	cmd.MarkFlagsMutuallyExclusive("compare", "point")
}

// addPointsFlags adds the flags that settle what a file of points leaves open.
func addPointsFlags(cmd *cobra.Command, o *points.Options) {
	f := cmd.Flags()
	f.StringVar(&o.LatColumn, "lat-column", "", "`NAME` of the column of latitudes")
	f.StringVar(&o.LonColumn, "lon-column", "", "`NAME` of the column of longitudes")
	f.StringVar(&o.TimeColumn, "time-column", "", "`NAME` of the column of dates or times")
	f.BoolVar(&o.Swap, "swap-lat-lon", false, "the file has its latitudes where its longitudes belong")
	addParsed(
		cmd, &o.DateOrder, "date-order", "dmy|mdy|ymd", points.ParseDateOrder, "how to read a date such as 01/02/97",
	)
	addParsed(
		cmd, &o.Zone, "time-zone", "OFFSET", points.ParseZone, "of times that name none, such as +09:00 (default: UTC)",
	)
	addParsed(
		cmd, &o.Decimal, "decimal", "point|comma", points.ParseMark,
		"the decimal mark, where a number such as 1,234 leaves it open",
	)
	f.StringVar(
		&o.Encoding, "encoding", "", "`NAME` of the code page of a file that is not Unicode (default: windows-1252)",
	)
	cmd.MarkFlagsMutuallyExclusive("swap-lat-lon", "point")
}

// printExtraction keeps the statistics off standard output when the table is there.
func printExtraction(c *console, o job.ExtractOptions, outcome report.Extraction, whole bool) {
	c.endProgress()
	say := c.print
	if o.Out == "" {
		say = c.note
	} else if whole && !c.json {
		c.conclude(fmt.Sprintf("%s -> %s", plural(outcome.Rows, "matched row"), o.Out))
	}
	for _, m := range outcome.Matchups {
		if c.json {
			printJSON(c, m)
			continue
		}
		for line := range strings.Lines(m.String()) {
			say(strings.TrimSuffix(line, "\n"))
		}
	}
}
