package main

import (
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/region"
)

func binCommand(c *console) *cobra.Command {
	var r request
	opts := job.BinOptions{WeekStart: time.Monday}
	cmd := &cobra.Command{
		Use:   "bin INPUT... -o OUT",
		Short: "Bin swaths on the SEAGrid, and composite bins into longer periods",
		Long: `Bin averages Level-2 swaths into the equal-area bins of the SEAGrid, with the
weights of NASA's l2bin, and adds up binned products as l3bin does. One pass
makes every period that is asked for.

Each sensor and family (ocean colour, vegetation, day SST, night SST) makes its
own products. Where pixels have quality levels, a bin keeps only its best.
An L2OC1 is joined with its L2OC2, and a scene that is given twice counts once.
Running the same command again skips the finished outputs, and redoes those
whose inputs or options changed.`,
		Example: `  octsconv bin archive/ --period day,week,month -o bins/
  octsconv bin archive/ --param chlor_a --bounds 160,-10,-150,10 -o pacific.nc
  octsconv bin archive/ --period month --shard 3/8 -o shards/
  octsconv bin shards/ --period month -o bins/`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			run, err := follow(c, r.runner, c.showBinned).Bin(cmd.Context(), r.in, r.out, opts)
			c.summariseBinning(run)
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	addPeriodFlags(cmd, &opts)
	addParamFlag(cmd, &opts.Params, "bin only these parameters (default: all that every input has)")
	addCalcFlags(cmd, &r.in.Calc)
	addExprFlag(cmd, &opts.Mask, "mask",
		"leave out the pixels that match, as in 'default | COASTZ1', l2bin or none (default: the product's own mask)")
	addQualityFlag(cmd, &opts.Quality)
	addBinRuleFlags(cmd, &opts, &r)
	addParsed(cmd, &opts.Region, "bounds", "W,S,E,N", parseBox,
		"keep the bins centred in this box; west is greater than east across the date line")
	f := cmd.Flags()
	f.Var(&parsed[*region.Region]{to: &opts.Region, parse: region.Read, kind: "FILE"}, "region",
		"keep the bins centred in the polygons of a GeoJSON file")
	cmd.MarkFlagsMutuallyExclusive("bounds", "region")
	f.BoolVar(&opts.AllowOverlap, "allow-overlap", false,
		"add inputs that cover the same time, as they are known to share no observation")
	f.BoolVar(&r.out.NoGeolocation, "no-geolocation", false, "leave out the latitude and longitude of each bin")
	addMemoryFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}

// addBinRuleFlags adds the flags that say what a bin is and holds.
func addBinRuleFlags(cmd *cobra.Command, opts *job.BinOptions, r *request) {
	f := cmd.Flags()
	addParsed(cmd, &opts.Rows, "rows", "N", parseRows,
		"the rows of the grid: 2160 for 9.3 km, 4320 for 4.6 km (default: 2160, or those of binned inputs)")
	addParsed(cmd, &r.in.Read.Sums, "sums", "linear|log", binning.ParseSums,
		"sum values, or logarithms for geometric means; also what binned inputs sum, "+
			"where they do not say (default: linear for swaths)")
	f.BoolVar(&opts.AreaWeighting, "area-weighting", false,
		"spread each pixel over the bins that it overlaps, so that small bins have no holes")
	addParsed(cmd, &opts.Keep, "keep", "RULE", binning.ParseKeep,
		"max:PARAM or min:PARAM: keep in each bin the one observation with the greatest or least PARAM")
	f.IntVar(&opts.MinObservations, "min-observations", 0, "leave out the bins that have fewer than `N` observations")
}

func addPeriodFlags(cmd *cobra.Command, opts *job.BinOptions) {
	appendKinds := func(text string) ([]binning.PeriodKind, error) {
		kinds := opts.Periods
		for name := range strings.SplitSeq(text, ",") {
			kind, err := binning.ParsePeriodKind(strings.TrimSpace(name))
			if err != nil {
				return nil, err
			}
			kinds = append(kinds, kind)
		}
		return kinds, nil
	}
	addParsed(cmd, &opts.Periods, "period", "day|week|8day|month|season|year|all", appendKinds,
		"the periods to make, one or several with commas (default: day, or all if OUT is one file)")
	addParsed(cmd, &opts.WeekStart, "week-start", "WEEKDAY", parseWeekday, "the first day of a week (default: monday)")
	addParsed(cmd, &opts.Day, "day", "local|utc", binning.ParseDayRule,
		"date a pixel by its local solar time, or by UTC (default: local)")
	addParsed(cmd, &opts.From, "from", "DATE", parseDataDay, "the first day to use, as in 1997-04-01")
	addParsed(cmd, &opts.To, "to", "DATE", parseDataDay, "the last day to use")
}

func parseWeekday(text string) (time.Weekday, error) {
	for day := range time.Saturday + 1 {
		if name := day.String(); strings.EqualFold(text, name) || strings.EqualFold(text, name[:3]) {
			return day, nil
		}
	}
	return 0, report.Usage("it is no day of the week, such as sunday or sun")
}

// parseDataDay also reads NASA's year and day of the year.
func parseDataDay(text string) (time.Time, error) {
	for _, layout := range []string{time.DateOnly, "20060102", "2006002"} {
		if day, err := time.Parse(layout, text); err == nil {
			return day, nil
		}
	}
	return time.Time{}, report.Usage("it is no date, such as 1997-04-10, 19970410 or 1997100")
}

func parseRows(text string) (int, error) {
	rows, err := strconv.Atoi(text)
	if err != nil {
		return 0, report.Usage("it is no whole number")
	}
	_, err = binning.NewGrid(rows)
	return rows, err
}

func parseBox(text string) (*region.Region, error) {
	b, err := parseMapBounds(text)
	if err != nil {
		return nil, err
	}
	return region.Box(*b)
}
