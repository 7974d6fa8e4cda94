package main

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// extractRequest is what the flags of extract fill in.
type extractRequest struct {
	request
	table      job.TableOutput
	opts       job.ExtractOptions
	pointsFile string
	read       points.Options
	protocol   string
}

func extractCommand(c *console) *cobra.Command {
	var r extractRequest
	cmd := &cobra.Command{
		Use:   "extract INPUT... --points FILE [-o OUT.csv]",
		Short: "Extract values at stations, and compare them with measurements",
		Long: `Extract writes a row for each point and each swath, binned product or map
that holds it: your own columns, then source, product_time, distance_km and the
parameters. A point outside every product is reported, and matched to nothing.

Points come as CSV in any usual spelling, as GeoJSON or in SeaBASS format.
The table goes to standard output, as CSV, unless there is -o.

--protocol bailey-werdell stands for --mask default --window 5 --within 3h
--outliers 1.5 --min-valid 0.5 --max-cv 0.15 --max-sensor-zenith 60
--max-solar-zenith 75 --max-depth 10 --closest. Each of those overrides it, and
none lifts a limit. The column rejected says why a row fails.`,
		Example: `  octsconv extract archive/ --point 35.5,141.25 --param chlor_a
  octsconv extract archive/ --points cruise.csv -o matchups.csv \
      --protocol bailey-werdell --compare chl=chlor_a --plot matchups.png`,
		RunE: func(cmd *cobra.Command, _ []string) error { return r.run(cmd, c) },
	}
	r.addFlags(cmd)
	r.addProtocolFlags(cmd)
	addPointsFlags(cmd, &r.read)
	addCalcFlags(cmd, &r.in.Calc)
	addDryRunFlag(cmd, &r.request)
	addSumsFlag(cmd, &r.request)
	addReadFlags(cmd, c, &r.request)
	cmd.Flag("json").Usage = "print the statistics of --compare as JSON, and not the table"
	return cmd
}

func (r *extractRequest) run(cmd *cobra.Command, c *console) error {
	if c.json && len(r.opts.Compare) == 0 {
		return report.Usage("--json prints the statistics of --compare; the table is never JSON")
	}
	if !c.json {
		r.table.Writer = c.stdout
	}
	if r.protocol != "" {
		r.applyProtocol(cmd)
	}
	if r.opts.Points == nil {
		var err error
		r.opts.Points, err = points.Read(r.pointsFile, r.read)
		if err != nil {
			return err
		}
	}
	outcome, err := follow[report.Record](c, r.runner, nil).Extract(cmd.Context(), r.in, r.table, r.opts)
	r.print(c, outcome, err == nil || isInputsError(err))
	return err
}

// addTableFlags adds the flags of a command that makes a table, in files of those kinds.
func addTableFlags(cmd *cobra.Command, out *job.TableOutput, kinds, plotUsage string) {
	f := cmd.Flags()
	f.StringVarP(&out.Path, "output", "o", "", "write the table to `OUT`: "+kinds)
	f.StringVar(&out.Plot, "plot", "", plotUsage)
	f.BoolVar(&out.Overwrite, "overwrite", false, "replace a table or plot that is there")
	addAttributeFlag(cmd, &out.Attributes)
}

func (r *extractRequest) addFlags(cmd *cobra.Command) {
	o := &r.opts
	f := cmd.Flags()
	f.StringVar(&r.pointsFile, "points", "", "the `FILE` of points: CSV, GeoJSON or SeaBASS")
	parsePoint := func(text string) (*points.Table, error) {
		if o.Points != nil {
			return nil, report.Usage("it takes one place; list more in a file for --points")
		}
		return points.ParsePoint(text)
	}
	addParsed(cmd, &o.Points, "point", "LAT,LON", parsePoint, "one place, such as 35.5,-70.25")
	addTableFlags(cmd, &r.table, ".csv, .parquet, or .sb for SeaBASS",
		"draw each comparison as a scatter plot in `FILE`")
	addParamFlag(cmd, &o.Parameters, "extract only these parameters")
	addExprFlag(cmd, &o.Mask, "mask", "leave out the pixels that match, as in 'CLDICE1 | LAND1' or default")
	addQualityFlag(cmd, &o.Quality)
	f.IntVar(&o.Window, "window", 0, "add the median, standard deviation and valid count of `N` by N pixels")
	addParsed(cmd, &o.Within, "within", "TIME", orNone(extract.ParseWithin, 0),
		"pair a point only with products this close to its time, such as 3h or 2d")
	f.BoolVar(&o.Angles, "angles", false, "add the solar and sensor zenith angles")
	f.BoolVar(&o.KeepUnmatched, "keep-unmatched", false, "give each point outside every product a row without values")
	parseComparison := func(text string) ([]matchup.Comparison, error) {
		comparison, err := matchup.ParseComparison(text)
		return append(o.Compare, comparison), err
	}
	addParsed(cmd, &o.Compare, "compare", "COLUMN=PARAM", parseComparison,
		"print how a parameter agrees with a column of measurements; may be repeated")
	addScaleFlag(cmd, &o.Scale)
	cmd.MarkFlagsOneRequired("points", "point")
	cmd.MarkFlagsMutuallyExclusive("points", "point")
	cmd.MarkFlagsMutuallyExclusive("compare", "point")
}

func addScaleFlag(cmd *cobra.Command, scale *matchup.Scale) {
	addParsed(cmd, scale, "scale", "linear|log", matchup.ParseScale,
		"compare values or logarithms (default: log for chlorophyll and pigment)")
}

// orNone returns a parser that also reads the word none, as that value.
func orNone[T any](parse func(string) (T, error), none T) func(string) (T, error) {
	return func(text string) (T, error) {
		if strings.EqualFold(text, "none") {
			return none, nil
		}
		return parse(text)
	}
}

func parseLimit(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, report.Usage("it is neither a number nor none")
	}
	return x, nil
}

func (r *extractRequest) addProtocolFlags(cmd *cobra.Command) {
	addParsed(cmd, &r.protocol, "protocol", "bailey-werdell", func(text string) (string, error) {
		if !strings.EqualFold(text, "bailey-werdell") {
			return "", report.Usage("the only protocol is bailey-werdell")
		}
		return text, nil
	}, "judge the match-ups as Bailey and Werdell (2006) do")
	addParsed(cmd, &r.opts.Outliers, "outliers", "SIGMA", orNone(parseLimit, math.Inf(1)),
		"take a window's mean without the values beyond SIGMA standard deviations")
	addLimit := func(limit **float64, name, kind, usage string) {
		addParsed(cmd, limit, name, kind, orNone(func(text string) (*float64, error) {
			x, err := parseLimit(text)
			return &x, err
		}, nil), usage)
	}
	l := &r.opts.Limits
	addLimit(&l.MinValid, "min-valid", "FRACTION", "reject a window with less of its non-land pixels valid")
	addLimit(&l.MaxCV, "max-cv", "X", "reject a window with a greater coefficient of variation")
	addLimit(&l.MaxSensorZenith, "max-sensor-zenith", "DEGREES", "reject a pixel that is seen more obliquely")
	addLimit(&l.MaxSolarZenith, "max-solar-zenith", "DEGREES", "reject a pixel under a lower sun")
	addLimit(&l.MaxDepth, "max-depth", "METRES", "reject deeper samples, and all but the shallowest of a profile")
	cmd.Flags().BoolVar(&l.Closest, "closest", false, "reject all but the overpass closest in time to each point")
	cmd.Flags().StringVar(&r.opts.DepthColumn, "depth-column", "", "`NAME` of the column of depths (default: depth)")
}

// applyProtocol gives the protocol's value to each option whose flag was not given.
func (r *extractRequest) applyProtocol(cmd *cobra.Command) {
	options, limits := matchup.BaileyWerdell()
	o := &r.opts
	setUnlessGiven(cmd, "mask", &o.Mask, options.Mask)
	setUnlessGiven(cmd, "window", &o.Window, options.Window)
	setUnlessGiven(cmd, "within", &o.Within, options.Within)
	if o.Window > 1 {
		setUnlessGiven(cmd, "outliers", &o.Outliers, options.Outliers)
		setUnlessGiven(cmd, "max-cv", &o.Limits.MaxCV, limits.MaxCV)
	}
	setUnlessGiven(cmd, "min-valid", &o.Limits.MinValid, limits.MinValid)
	setUnlessGiven(cmd, "max-sensor-zenith", &o.Limits.MaxSensorZenith, limits.MaxSensorZenith)
	setUnlessGiven(cmd, "max-solar-zenith", &o.Limits.MaxSolarZenith, limits.MaxSolarZenith)
	setUnlessGiven(cmd, "max-depth", &o.Limits.MaxDepth, limits.MaxDepth)
	setUnlessGiven(cmd, "closest", &o.Limits.Closest, limits.Closest)
}

func setUnlessGiven[T any](cmd *cobra.Command, flag string, option *T, value T) {
	if !cmd.Flags().Changed(flag) {
		*option = value
	}
}

// addPointsFlags adds the flags that settle what a file of points leaves open.
func addPointsFlags(cmd *cobra.Command, o *points.Options) {
	f := cmd.Flags()
	f.StringVar(&o.LatColumn, "lat-column", "", "`NAME` of the column of latitudes")
	f.StringVar(&o.LonColumn, "lon-column", "", "`NAME` of the column of longitudes")
	f.StringVar(&o.TimeColumn, "time-column", "", "`NAME` of the one column that gives the times, or two as DATE,TIME")
	f.BoolVar(&o.Swap, "swap-lat-lon", false, "the file has its latitudes where its longitudes belong")
	addParsed(cmd, &o.DateOrder, "date-order", "dmy|mdy|ymd", points.ParseDateOrder,
		"how to read a date such as 01/02/97")
	addParsed(cmd, &o.Clock, "clock", "hours|hh.mm|days", points.ParseClock, "how to read a time of day such as 6.32")
	addParsed(cmd, &o.Zone, "time-zone", "OFFSET", points.ParseZone,
		"of times that name none, such as +09:00 (default: UTC)")
	addParsed(cmd, &o.Decimal, "decimal", "point|comma", points.ParseMark,
		"the decimal mark, where a number such as 1,234 leaves it open")
	f.StringVar(&o.Encoding, "encoding", "",
		"`NAME` of the code page of a file that is not Unicode (default: windows-1252)")
	cmd.MarkFlagsMutuallyExclusive("swap-lat-lon", "point")
}

// print keeps the summary off standard output when the table is there. whole says that the run went to its end.
func (r *extractRequest) print(c *console, outcome report.Extraction, whole bool) {
	c.endProgress()
	say := c.print
	if r.table.Path == "" || c.json {
		say = c.note
	}
	switch {
	case whole && r.runner.DryRun:
		c.inform(fmt.Sprintf("would look for %s in %s",
			plural(r.opts.Points.Len(), "point"), plural(outcome.Count(report.Read), "file")))
		return
	case whole && r.table.Path != "" && !c.json:
		c.conclude(fmt.Sprintf("%s -> %s", plural(outcome.Rows, "matched row"), r.table.Path))
	}
	if whole && outcome.Rejected != nil && outcome.Rows > 0 && !c.json {
		accepted := outcome.Rows
		for _, n := range outcome.Rejected {
			accepted -= n
		}
		say(fmt.Sprintf("%d accepted; rejected: %s", accepted, cmp.Or(outcome.Rejected.String(), "none")))
	}
	for _, m := range outcome.Matchups {
		printResult(c, m, say)
	}
}

// printResult prints a result as JSON if that is wanted, and otherwise says its lines.
func printResult[T fmt.Stringer](c *console, result T, say func(string)) {
	if c.json {
		printJSON(c, result)
		return
	}
	for line := range strings.Lines(result.String()) {
		say(strings.TrimSuffix(line, "\n"))
	}
}
