package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
)

func convertCommand(c *console) *cobra.Command {
	var r request
	var opts job.ConvertOptions
	cmd := &cobra.Command{
		Use:   "convert INPUT... -o OUT",
		Short: "Convert products to CF-netCDF, back to HDF4, or to other formats",
		Long: `Convert writes each input as CF-netCDF with physical units, positions, times and
named flags, and loses nothing: converting the result to HDF4 rebuilds the source.
An HDF4 file of no known layout is converted as it is.

--bounds and --region cut each swath, map or binned product to its own pixels
in that place, without resampling.

In a directory, outputs are named from their contents. Running the same command
again skips the finished ones, and redoes those whose inputs or options changed.`,
		Example: `  octsconv convert archive/ -o netcdf/
  octsconv convert L2OC2G -o scene.nc --param chlor_a --mask default --angles
  octsconv convert archive/ -o kuroshio/ --bounds 130,25,150,40 --units SST=degC
  octsconv convert scene.nc -o L2OC2G.hdf`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			run, err := follow(c, r.runner, c.showRecord).Convert(cmd.Context(), r.in, r.out, opts)
			summarise(c, run, "written")
			return err
		},
	}
	addOutputFlags(cmd, &r, opts.Formats())
	addParamFlag(cmd, &opts.Params, "keep only these parameters")
	addExprFlag(cmd, &opts.Mask, "mask",
		"leave out the pixels that match, as in 'CLDICE1 | LAND1' or 'default | chlor_a > 5'")
	addQualityFlag(cmd, &opts.Quality)
	addCalcFlags(cmd, &r.in.Calc)
	f := cmd.Flags()
	f.BoolVar(&r.out.NoGeolocation, "no-geolocation", false, "leave out the latitude and longitude of each pixel")
	f.BoolVar(&r.out.Angles, "angles", false, "add the sun's and the sensor's zenith and azimuth angles")
	f.BoolVar(&r.out.Verify, "verify", false,
		"read each output back, compare it with its source, and record the source's SHA-256")
	f.StringVar(&r.out.BaseURL, "base-url", "",
		"references: the `URL` under which the folder that holds all the inputs will be served")
	addPictureFlags(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}
