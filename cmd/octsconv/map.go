package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/resample"
)

func mapCommand(c *console) *cobra.Command {
	var r request
	var opts job.MapOptions
	var resolution string
	var size [2]int
	cmd := &cobra.Command{
		Use:   "map INPUT... -o OUT",
		Short: "Put bins, swaths or maps onto a map, as netCDF, GeoTIFF, PNG or HDF4",
		Long: `Map puts each input onto a regular grid. A cell takes the bin or pixel at its
centre, so a fine grid has no holes and nothing is invented where there are no data.

With no options, bins fill a grid of the globe at their own resolution (4320 x 2160
for 9 km), a swath one around it, and a map keeps its grid. With --proj, the region,
resolution and reference parallels follow from the data unless they are given.

Many inputs into one netCDF file make a time series on one grid.`,
		Example: `  octsconv map bins/ -o maps/
  octsconv map bins/ -o series.nc --param chlor_a --bounds 120,20,160,50
  octsconv map L2OC2L -o scene.tif --proj lcc
  octsconv map month.nc -o antarctic.png --proj ps --bounds=-180,-90,180,-50`,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			opts.Projected = cmd.Flags().Changed("proj")
			opts.Grid.Cols, opts.Grid.Rows = size[0], size[1]
			if cmd.Flags().Changed("resolution") {
				opts.Grid.Resolution, err = resample.ParseResolution(resolution, opts.Grid.Kind)
				if err != nil {
					return report.UsageError{Err: err}
				}
			}
			run, err := follow(c, r.runner, c.showRecord).Map(cmd.Context(), r.in, r.out, opts)
			summarise(c, run, "written")
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	addParamFlag(cmd, &opts.Params, "map only these parameters")
	addParsed(cmd, &opts.Grid.Kind, "proj", "eqc|mercator|lcc|ps", mapproj.ParseKind,
		"equidistant cylindrical, Mercator, Lambert conformal conic or polar stereographic")
	addParsed(
		cmd, &opts.Grid.Bounds, "bounds", "W,S,E,N", parseMapBounds, "the region, in degrees; W > E crosses the date line",
	)
	addParsed(cmd, &size, "size", "COLSxROWS", parseSize, "divide the region into this many cells")
	cmd.Flags().StringVar(
		&resolution, "resolution", "", "the `SIDE` of a cell, as in 9km, 700m or 0.25deg (default: the data's)",
	)
	cmd.MarkFlagsMutuallyExclusive("size", "resolution")
	addParsed(
		cmd, &opts.Grid.Lon0, "central-meridian", "LON", parseMeridian,
		"the meridian that is upright in the middle of the map",
	)
	addParsed(cmd, &opts.Grid.Parallels, "parallels", "LAT[,LAT]", parseNumbers,
		"the latitude of true scale (for ps, negative in the south), or lcc's standard parallels")
	addParsed(
		cmd, &opts.Method, "resample", "nearest|mean", resample.ParseMethod,
		"the value at a cell's centre, or the mean over its area (default: nearest)",
	)
	addParsed(
		cmd, &opts.Stat, "stat", "mean|stdev|nobs|nscenes", resample.ParseStat, "what to map of each bin (default: mean)",
	)
	addExprFlag(
		cmd, &opts.Mask, "mask",
		"leave out a swath's pixels whose flags match, or none (default: those that are not binned)",
	)
	cmd.Flags().BoolVar(
		&r.out.NoGeolocation, "no-geolocation", false,
		"leave out the latitude and longitude of each cell of a projected map",
	)
	addPictureFlags(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}
