package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/currents"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func currentsCommand(c *console) *cobra.Command {
	var r request
	var opts job.CurrentsOptions
	cmd := &cobra.Command{
		Use:   "currents INPUT... -o OUT",
		Short: "Measure surface currents from the drift of patches between passes",
		Long: `Currents pairs the swaths or maps that overlap in place and are close in time, and
follows patches of chlorophyll or SST from one to the other by masked maximum
cross-correlation. Vectors are true east and north, in m/s. A figure shows them as
arrows over the first pass.

The method is checked on imposed motion only. An error of navigation between the
passes enters every vector: the run says what one pixel is worth.`,
		Example: `  octsconv currents morning.nc noon.nc -o flow.png
  octsconv currents archive/ --param sst --bounds 138,33,146,39 --max-speed 2 -o kuroshio.nc`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			runner := follow[report.Record](c, r.runner, nil)
			others := runner.Progress
			runner.Progress = func(event report.Event) {
				if pair, ok := event.(report.Pair); ok {
					c.showPair(pair)
				}
				others(event)
			}
			run, err := runner.Currents(cmd.Context(), r.in, r.out, opts)
			if len(run.Pairs) > 1 {
				summarise(c, run.Run, "used")
			}
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	cmd.Flags().StringVar(&opts.Param, "param", "", "the tracer `P` (default: chlorophyll, or else pigment or SST)")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out a swath's pixels whose flags match (default: its binning mask)")
	addParsed(cmd, &opts.Template, "template", "PIXELS", parseCount,
		fmt.Sprintf("the side of a template (default: %d)", currents.DefaultTemplate))
	addParsed(cmd, &opts.Step, "step", "PIXELS", parseCount,
		fmt.Sprintf("the spacing of templates (default: %d)", currents.DefaultStep))
	addPositive(cmd, &opts.MaxSpeed, "max-speed", "M/S",
		fmt.Sprintf("the fastest flow to look for (default: %g)", currents.DefaultMaxSpeed))
	addPositive(cmd, &opts.MinCorrelation, "min-correlation", "R",
		fmt.Sprintf("the least correlation of a vector (default: %g)", currents.DefaultMinCorrelation))
	addParsed(cmd, &opts.MaxInterval, "max-interval", "TIME", extract.ParseWithin,
		fmt.Sprintf("the longest time between paired passes (default: %gh)", job.DefaultMaxInterval.Hours()))
	addCalcFlags(cmd, &r.in.Calc)
	addPictureFlags(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	cmd.Flag("json").Usage = "print one JSON object for each pair"
	return cmd
}

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, report.Usage("it takes a whole number above 0")
	}
	return n, nil
}

func (c *console) showPair(pair report.Pair) {
	both := pair.First + " and " + pair.Second
	c.warn(both, pair.Warnings...)
	switch {
	case c.json:
		pair.Reason = withFlags(pair.Reason)
		pair.Warnings = allWithFlags(pair.Warnings)
		printJSON(c, pair)
	case pair.Status == report.Skipped:
		c.inform(fmt.Sprintf("octsconv: skipped %s: %s", both, withFlags(pair.Reason)))
	case pair.Status != report.Failed:
		c.showRecord(report.Record{Input: both, Status: pair.Status, Outputs: []string{pair.Output}})
	}
	if n := pair.Counts; n != nil && !c.json {
		c.narrate(fmt.Sprintf("  %.2f h apart; one pixel of %.0f m is worth %.3f m/s",
			pair.End.Sub(pair.Start).Hours(), pair.PixelSize, pair.PixelSpeed))
		c.narrate(fmt.Sprintf("  %s kept of %s; removed: %d by cloud or no data, %d at the end of the search,",
			plural(n.Kept, "vector"), plural(n.Templates, "template"), n.Cloudy, n.BeyondSearch))
		c.narrate(fmt.Sprintf("  %d by low correlation, %d by the reciprocal test, %d by the neighbour test",
			n.LowCorrelation, n.NotReciprocal, n.Isolated))
	}
}
