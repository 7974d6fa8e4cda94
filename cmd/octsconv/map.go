package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/resample"
)

const mapHelp = `Map puts each input onto a regular grid. A cell takes the bin or pixel at its
centre, so a fine grid has no holes and nothing is invented where there are no data.

With no options, bins fill a grid of the globe at their own resolution (4320 x 2160
for 9 km), a swath one around it, and a map keeps its grid. With --proj, the region,
resolution and reference parallels follow from the data unless they are given.

Many inputs make a time series in one netCDF file, an animation in one GIF, or
with --mosaic one map.`

const mapExamples = `  octsconv map bins/ -o maps/
  octsconv map bins/ -o series.nc --period day --param chlor_a --bounds 120,20,160,50
  octsconv map L2OC2L -o scene.tif --proj lcc
  octsconv map L2OC2L -o clouds.pdf --overlay CLDICE1
  octsconv map L1BVNL -o colour.png --rgb
  octsconv map month.nc -o antarctic.png --proj ps --bounds=-180,-90,180,-50`

func mapCommand(c *console) *cobra.Command {
	var r request
	var opts job.MapOptions
	cmd := &cobra.Command{
		Use:     "map INPUT... -o OUT",
		Short:   "Put bins, swaths or maps onto a map, as netCDF, GeoTIFF, a figure or HDF4",
		Long:    mapHelp,
		Example: mapExamples,
	}
	addOutputFlags(cmd, &r, opts.Formats())
	addParamFlag(cmd, &opts.Params, "map only these parameters; of a swath also a flag, or the word of all flags")
	settleGrid := addGridFlags(cmd, &opts)
	addContentFlags(cmd, &opts)
	addCalcFlags(cmd, &r.in.Calc)
	cmd.Flags().BoolVar(&r.out.NoGeolocation, "no-geolocation", false,
		"leave out the latitude and longitude of each cell of a projected map")
	addPictureFlags(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := settleGrid(); err != nil {
			return report.UsageError{Err: err}
		}
		if len(opts.Stats) == 1 { // as the first release spelled it, so that its outputs resume
			opts.Stat, opts.Stats = opts.Stats[0], nil
		}
		if cmd.Flags().Changed("rgb") {
			settleBands(&opts, &r.in.Paths)
		}
		run, err := follow(c, r.runner, c.showRecord).Map(cmd.Context(), r.in, r.out, opts)
		summarise(c, run, "written")
		return err
	}
	addMemoryFlag(cmd, &r)
	return cmd
}

// addGridFlags adds the flags of the grid, and returns what completes it once they are parsed.
func addGridFlags(cmd *cobra.Command, opts *job.MapOptions) (settle func() error) {
	var resolution string
	var size [2]int
	g := &opts.Grid
	addParsed(cmd, &g.Kind, "proj", "eqc|mercator|lcc|ps|sinusoidal|laea|mollweide|utm|cea", mapproj.ParseKind,
		"the projection: lcc is Lambert's cone, ps polar stereographic, laea and cea equal-area")
	addParsed(cmd, &g.Bounds, "bounds", "W,S,E,N", parseMapBounds, "the region, in degrees; W > E crosses the date line")
	addParsed(cmd, &size, "size", "COLSxROWS", parseSize, "divide the region into this many cells")
	cmd.Flags().StringVar(&resolution, "resolution", "",
		"the `SIDE` of a cell, as in 9km, 700m or 0.25deg (default: the data's)")
	cmd.MarkFlagsMutuallyExclusive("size", "resolution")
	addParsed(cmd, &g.Lon0, "central-meridian", "LON", parseMeridian,
		"the meridian that is upright in the middle of the map; for utm, one in the zone")
	addParsed(cmd, &g.Parallels, "parallels", "LAT[,LAT]", parseNumbers,
		"the latitude of true scale (for ps, negative in the south), lcc's standard parallels, or laea's centre")
	return func() (err error) {
		opts.Projected = cmd.Flags().Changed("proj")
		g.Cols, g.Rows = size[0], size[1]
		if cmd.Flags().Changed("resolution") {
			g.Resolution, err = resample.ParseResolution(resolution, g.Kind)
		}
		return err
	}
}

// addContentFlags adds the flags that say what a map holds.
func addContentFlags(cmd *cobra.Command, opts *job.MapOptions) {
	f := cmd.Flags()
	addParsed(cmd, &opts.Method, "resample", "nearest|mean|weighted", resample.ParseMethod,
		"the value at a cell's centre, the mean over its area, or that mean by the bins' weights (default: nearest)")
	addParsed(cmd, &opts.Stats, "stat", "S,...", parseStats,
		"what to map of each bin: mean, stdev, nobs, nscenes (default: mean)")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out the pixels that match, or none (default: those that are not binned)")
	addQualityFlag(cmd, &opts.Quality)
	addParsed(cmd, &opts.Period, "period", "KIND", binning.ParsePeriodKind,
		"take only the composites of one kind of period, such as day, 8day or month")
	f.BoolVar(&opts.Mosaic, "mosaic", false, "put all inputs on one map; where they overlap, the latest value is kept")
	addParsed(cmd, &opts.Overlays, "overlay", "EXPR", func(text string) ([]flags.Expr, error) {
		expr, err := flags.Parse(text)
		return append(opts.Overlays, expr), err
	}, "paint the pixels that match, with a key; may be repeated")
	f.StringSliceVar(&opts.RGB, "rgb", nil, "true colour, from the usual bands or from `R,G,B` by name or wavelength")
	f.Lookup("rgb").NoOptDefVal = usualBands
}

// usualBands is the value of a bare --rgb.
const usualBands = "auto"

// settleBands reads --rgb. The parser takes the bands in "--rgb R,G,B" for an input, since they are optional.
func settleBands(opts *job.MapOptions, inputs *[]string) {
	opts.TrueColour = true
	if !slices.Equal(opts.RGB, []string{usualBands}) {
		return
	}
	opts.RGB = nil
	i := slices.IndexFunc(*inputs, func(arg string) bool {
		_, err := os.Stat(arg)
		return err != nil && strings.Contains(arg, ",") && !strings.ContainsAny(arg, `/\`)
	})
	if i >= 0 {
		opts.RGB = strings.Split((*inputs)[i], ",")
		*inputs = slices.Delete(slices.Clone(*inputs), i, i+1)
	}
}
