package main

import (
	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/binning"
	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

// request is what the flags common to the commands fill in.
type request struct {
	runner job.Runner
	in     job.Inputs
	out    job.Output
}

// addReadFlags adds the flags of every command that reads products, but for --sums.
// The command's arguments become the inputs.
func addReadFlags(cmd *cobra.Command, c *console, r *request) {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return report.Usage("no input was given")
		}
		r.in.Paths = args
		return nil
	}
	f := cmd.Flags()
	f.SortFlags = false
	addSelectionFlags(cmd, &r.in.Where)
	f.BoolVar(&r.in.Read.ZeroIsData, "zero-is-data", false, "read count 0 of a NASDA map as a value, not as no data")
	f.IntVar(
		&r.in.Read.PositionBand, "position-band", 0,
		"take a Level-1A LAC scene's positions from this `BAND` (default: its first)",
	)
	addLayoutFlags(cmd, &r.in.Read)
	f.IntVarP(&r.runner.Workers, "jobs", "j", 0, "work on `N` files at once (default: one for each core)")
	f.BoolVar(&c.json, "json", false, "print one JSON object for each file")
	f.BoolVarP(&c.quiet, "quiet", "q", false, "print only results, warnings and errors")
}

func addSumsFlag(cmd *cobra.Command, r *request) {
	addParsed(
		cmd, &r.in.Read.Sums, "sums", "linear|log", binning.ParseSums,
		"what a binned product adds up, where it does not say (default: told from its data)",
	)
}
