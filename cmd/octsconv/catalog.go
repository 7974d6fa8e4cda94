package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func catalogCommand(c *console) *cobra.Command {
	var r request
	var opts job.CatalogOptions
	cmd := &cobra.Command{
		Use:   "catalog INPUT... -o OUT",
		Short: "List an archive as CSV, GeoJSON footprints, Parquet or STAC",
		Long: `Catalog lists each product with its sensor, time and true outline, from its
header and tie points alone. A CSV catalogue serves as an @list for any command.`,
		Example: `  octsconv catalog archive/ -o archive.geojson
  octsconv catalog archive/ -o stac/
  octsconv catalog archive/ --bounds 130,28,142,36 --from 1997-04-01 --to 1997-04-30 --min-usable 0.3 -o clear.csv`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if opts.Out == "" && c.json {
				return report.Usage("--json needs --output, as the table would go to standard output too")
			}
			opts.Table = c.stdout
			run, err := follow(c, r.runner, c.showListing).Catalog(cmd.Context(), r.in, opts)
			if opts.Out != "" && len(run.Results) > 0 && !c.json {
				c.summariseListing(run)
			}
			return err
		},
	}
	f := cmd.Flags()
	f.StringVarP(&opts.Out, "output", "o", "",
		"`OUT`: a .csv, .geojson or .parquet file, or a directory for STAC (default: CSV on standard output)")
	f.BoolVar(&opts.Overwrite, "overwrite", false, "replace a catalogue that is there")
	addAttributeFlag(cmd, &opts.Attributes)
	addDryRunFlag(cmd, &r)
	f.BoolVar(&opts.Usable, "usable", false, "add the fraction of usable pixels inside the region, which reads values")
	f.Float64Var(&opts.MinUsable, "min-usable", 0, "list only products of which at least this `FRACTION` is usable")
	addParamFlag(cmd, &opts.Params, "a usable pixel has all of these (default: chlorophyll, SST, or the first)")
	addExprFlag(cmd, &opts.Screen.Mask, "mask", "a pixel that matches is not usable (default: the binning mask)")
	addQualityFlag(cmd, &opts.Screen.Quality)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}

func (c *console) showListing(l report.Listing) {
	if c.json {
		printJSON(c, recordWithFlags(l.Record))
	}
}

func (c *console) summariseListing(run report.Run[report.Listing]) {
	c.endProgress()
	products := 0
	for _, l := range run.Results {
		products += len(l.Entries)
	}
	files := plural(len(run.Results), "file")
	line := fmt.Sprintf("%s in %s: %s listed", files, since(c.start), plural(products, "product"))
	for _, status := range []report.Status{report.Skipped, report.Failed} {
		n := run.Count(status)
		line += when(n > 0, fmt.Sprintf(", %d %s", n, status))
	}
	c.conclude(line)
}
