package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/compare"
	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/resample"
)

func compareCommand(c *console) *cobra.Command {
	var r request
	var with job.Inputs
	var opts job.CompareOptions
	cmd := &cobra.Command{
		Use:   "compare INPUT... --with INPUT [-o OUT]",
		Short: "Compare two products, or a series with a climatology",
		Long: `Compare pairs each input with the product of its time in --with, or with that of
its time of year in a climatology, and prints the area-weighted bias, RMSD,
correlation and slope, in logarithms for chlorophyll. With -o it writes
P_difference (first minus second) and P_ratio on the first's grid.

It knows that K_490 is Kd_490 and SST is sst, and converts units or refuses.
Swaths are masked as for binning. What finds no partner is named.`,
		Example: `  octsconv compare octs.nc --with seawifs.nc --param chlor_a --plot density.png
  octsconv compare months/ --with climatology/ -o anomalies/
  octsconv compare czcs.nc --with modis.nc --param pigment=chlor_a --json`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			with.Read = r.in.Read
			with.Calc = r.in.Calc
			with.Where.TimeOfDay = r.in.Where.TimeOfDay
			show := c.showRecord
			if c.json {
				show = nil
			}
			run, err := follow(c, r.runner, show).Compare(cmd.Context(), r.in, with, r.out, opts)
			summarise(c, run.Run, "compared")
			for _, a := range run.Agreements {
				printResult(c, a, c.print)
			}
			if r.runner.DryRun && r.out.Path == "" && err == nil {
				c.inform("would compare " + plural(run.Count(report.Read), "file"))
			}
			return err
		},
	}
	f := cmd.Flags()
	f.StringArrayVar(&with.Paths, "with", nil,
		"one `INPUT` to compare with: a file, directory or @list; may be repeated")
	cobra.CheckErr(cmd.MarkFlagRequired("with"))
	addCompareFlags(cmd, &opts)
	addOutputFlags(cmd, &r, opts.Formats())
	delete(cmd.Flag("output").Annotations, cobra.BashCompOneRequiredFlag)
	cmd.Flag("shard").Hidden = true
	addCalcFlags(cmd, &r.in.Calc)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	cmd.Flag("json").Usage = "print the statistics of each parameter as JSON"
	return cmd
}

func addCompareFlags(cmd *cobra.Command, o *job.CompareOptions) {
	addParsed(cmd, &o.Parameters, "param", "P[=Q],...", func(text string) ([]compare.Names, error) {
		all := o.Parameters
		for part := range strings.SplitSeq(text, ",") {
			names, err := compare.ParseNames(part)
			if err != nil {
				return nil, err
			}
			all = append(all, names)
		}
		return all, nil
	}, "compare these parameters, P with the second's Q (default: all that they share)")
	cmd.Flags().StringVar(&o.Plot, "plot", "", "draw density scatter plots in `FILE`: .png, .svg or .pdf")
	addScaleFlag(cmd, &o.Scale)
	addParsed(cmd, &o.Within, "within", "TIME", extract.ParseWithin, "also pair products this far apart, such as 3h")
	addParsed(cmd, &o.Method, "resample", "nearest|mean|weighted", func(text string) (*resample.Method, error) {
		method, err := resample.ParseMethod(text)
		return &method, err
	}, "how the second goes onto a map (default: mean if it is finer, else nearest)")
	addExprFlag(cmd, &o.Mask, "mask", "leave out the first's pixels that match (default: default)")
	addQualityFlag(cmd, &o.Quality)
}
