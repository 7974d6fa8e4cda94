package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/convertjob"
	"github.com/octsconv/octsconv/internal/write"
)

func convertCommand(c *console) *cobra.Command {
	var s batch.Settings
	var opts convertjob.Options
	cmd := &cobra.Command{
		Use:   "convert INPUT... -o OUT",
		Short: "Convert products to CF-netCDF, back to HDF4, or to other formats",
		Long: `Convert writes each input as CF-netCDF with physical units, positions, times and
named flags, and loses nothing: converting the result to HDF4 rebuilds the source.
An HDF4 file of no known layout is converted as it is.

In a directory, outputs are named from their contents. Running the same command
again skips the finished ones, and redoes those whose inputs or options changed.`,
		Example: `  octsconv convert archive/ -o netcdf/
  octsconv convert L2OC2G -o scene.nc --param chlor_a --mask default --angles
  octsconv convert scene.nc -o L2OC2G.hdf`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Inputs, s.Write.Masked = args, !opts.Mask.IsZero()
			report := newReporter(c, "converting")
			return report.summarise(convertjob.Run(cmd.Context(), s, opts, report))
		},
	}
	addOutputFlags(cmd, &s, write.NetCDF, write.HDF4, write.NASA, write.GeoTIFF, write.PNG, write.CSV)
	addParamFlag(cmd, &opts.Params, "keep only these parameters")
	addExprFlag(cmd, &opts.Mask, "mask", "leave out the pixels whose flags match, as in 'CLDICE1 | LAND1' or default")
	cmd.Flags().BoolVar(&s.Write.NoGeolocation, "no-geolocation", false, "leave out the latitude and longitude of each pixel")
	cmd.Flags().BoolVar(&s.Write.Angles, "angles", false, "add the sun's and the sensor's zenith and azimuth angles")
	cmd.Flags().BoolVar(&s.Write.Verify, "verify", false, "read each output back, compare it with its source, and record the source's SHA-256")
	addPictureFlags(cmd, &s)
	addSumsFlag(cmd, &s)
	addReadFlags(cmd, c, &s)
	return cmd
}
