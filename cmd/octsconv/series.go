package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func seriesCommand(c *console) *cobra.Command {
	var r request
	var out job.TableOutput
	var opts job.SeriesOptions
	cmd := &cobra.Command{
		Use:   "series INPUT... --param P,... [-o OUT.csv]",
		Short: "Make time series of the mean over a box or over polygons",
		Long: `Series writes a row for each time step of swaths, bins or maps, over --bounds or
over each named polygon of --region: the area-weighted mean, median and standard
deviation, the geometric mean where it suits, and the fraction that has data.

A pixel, bin or cell counts if its centre is in the region. Swaths are masked as
for binning. The table goes to standard output, as CSV, unless there is -o.`,
		Example: `  octsconv series maps/ --param chlor_a --bounds 140,30,150,40
  octsconv series bins/ --period month --param chlor_a,SST --region seas.geojson \
      -o seas.csv --plot seas.png`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if c.json {
				return report.Usage("the table is CSV or Parquet, and never JSON")
			}
			out.Writer = c.stdout
			run, err := follow[report.Record](c, r.runner, nil).Series(cmd.Context(), r.in, out, opts)
			c.endProgress()
			if t := run.Table; t != nil && out.Path != "" {
				size := plural(len(t.Steps), "step") + " in " + plural(len(t.Regions), "region")
				c.conclude(size + " -> " + out.Path)
			} else if r.runner.DryRun && err == nil {
				c.inform("would summarise " + plural(run.Count(report.Read), "file"))
			}
			return err
		},
	}
	addParamFlag(cmd, &opts.Parameters, "summarise these parameters (default: all)")
	addTableFlags(cmd, &out, ".csv or .parquet", "draw the means in `FILE`: .png, .svg or .pdf")
	addParsed(cmd, &opts.Period, "period", "day|week|8day|month|season|year|all", binning.ParsePeriodKind,
		"take only the composites of this kind")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out the pixels that match (default: default)")
	addQualityFlag(cmd, &opts.Quality)
	addCalcFlags(cmd, &r.in.Calc)
	addDryRunFlag(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	cmd.Flag("bounds").Usage = "summarise this box; W > E crosses the date line (default: all of each product)"
	cmd.Flag("region").Usage = "summarise each feature of a GeoJSON file, under its name"
	cmd.Flag("json").Hidden = true
	return cmd
}
