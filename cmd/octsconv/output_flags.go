package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
)

// addOutputFlags adds the flags of a command that writes products in those formats.
func addOutputFlags(cmd *cobra.Command, r *request, formats []string) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVarP(&r.out.Path, "output", "o", "", "`OUT`: a file, by its extension, or else a directory")
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	addParsed(
		cmd, &r.out.Format, "format", strings.Join(formats, "|"), lowerCase,
		"what to write (default: by OUT's extension, or netcdf)",
	)
	f.BoolVar(&r.out.Overwrite, "overwrite", false, "replace files that are there, and redo finished ones")
	addParsed(cmd, &r.runner.Shard, "shard", "K/N", job.ParseShard, "do only part K of N of the work")
	addDryRunFlag(cmd, r)
}

func addDryRunFlag(cmd *cobra.Command, r *request) {
	cmd.Flags().BoolVar(&r.runner.DryRun, "dry-run", false, "say what would be written, and write nothing")
}
