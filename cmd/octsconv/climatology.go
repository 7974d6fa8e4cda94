package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job"
)

func climatologyCommand(c *console) *cobra.Command {
	var r request
	var opts job.ClimatologyOptions
	cmd := &cobra.Command{
		Use:   "climatology INPUT... -o OUT",
		Short: "Average bins or maps over the same month, 8 days or season of every year",
		Long: `Climatology combines the same time of every year. Bins add up as in any
composite. Of maps it takes the mean in each cell, and counts in P_count the
maps that have a value of P there. Time has CF's climatological bounds.

A directory gets a file for each time of year. One file takes maps as a series.`,
		Example: `  octsconv climatology days/ -o climatology/
  octsconv climatology maps/ --period season --param chlor_a -o seasons.nc`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			run, err := follow(c, r.runner, c.showBinned).Climatology(cmd.Context(), r.in, r.out, opts)
			summarise(c, run, "used")
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	f := cmd.Flags()
	cobra.CheckErr(f.MarkHidden("shard"))
	addParsed(cmd, &opts.Period, "period", "month|8day|season|all", binning.ParsePeriodKind,
		"the times of year; seasons begin in March, June, September and December (default: month)")
	addParamFlag(cmd, &opts.Params, "take only these parameters (default: all that every input has)")
	addCalcFlags(cmd, &r.in.Calc)
	addQualityFlag(cmd, &opts.Quality)
	f.BoolVar(&opts.AllowOverlap, "allow-overlap", false,
		"add bins that cover the same time, as they are known to share no observation")
	f.BoolVar(&r.out.NoGeolocation, "no-geolocation", false,
		"leave out the position of each bin, or each cell of a projected map")
	addMemoryFlag(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}
