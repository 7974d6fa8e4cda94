package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
)

func flagsCommand(c *console) *cobra.Command {
	var r request
	var opts job.FlagsOptions
	cmd := &cobra.Command{
		Use:   "flags INPUT...",
		Short: "Count the pixels that have each flag",
		Long: `Flags counts the pixels of each scene that have each flag, beside the percentage
that the file stores, and those that the default mask would let into the bins.
Several files get a total for each set of flags.

An expression has names of flags, | (or a comma), &, ! and parentheses, the
words default, l2bin and none, and comparisons such as chlor_a > 5.`,
		Example: "  octsconv flags L2OC2G\n  octsconv flags archive/ --where 'CLDICE1 & !LAND1' --json",
		RunE: func(cmd *cobra.Command, _ []string) error {
			run, err := follow(c, r.runner, c.showFlagCounts).Flags(cmd.Context(), r.in, opts)
			c.endProgress()
			if (err == nil || isInputsError(err)) && run.Count(report.Read) > 1 && !c.json {
				heading := func(total *report.Counts) string { return "total of " + plural(total.Files, "scene") }
				printCounts(c, run.Totals, heading)
			}
			return err
		},
	}
	addExprFlag(cmd, &opts.Where, "where", "also count the pixels that match, as in 'CLDICE1 & !LAND1' or 'chlor_a > 5'")
	addReadFlags(cmd, c, &r)
	return cmd
}

// flagCounts is what flags --json prints of a file.
type flagCounts struct {
	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	*report.Counts
	// Arrays has every array of flags, if there are several. Counts is the first.
	Arrays   []*report.Counts `json:"arrays,omitempty"`
	Warnings []string         `json:"warnings,omitempty"`
}

func (c *console) showFlagCounts(counts report.FlagCounts) {
	switch {
	case counts.Status == report.Skipped:
	case c.json:
		record := recordWithFlags(counts.Record)
		out := flagCounts{File: counts.Input, Error: record.Error, Warnings: record.Warnings}
		if len(counts.Arrays) > 0 {
			out.Counts = counts.Arrays[0]
		}
		if len(counts.Arrays) > 1 {
			out.Arrays = counts.Arrays
		}
		printJSON(c, out)
	default:
		printCounts(c, counts.Arrays, func(*report.Counts) string { return counts.Input })
	}
}

func printCounts(c *console, all []*report.Counts, heading func(*report.Counts) string) {
	for _, counts := range all {
		digits := 4
		if slices.ContainsFunc(counts.Flags, func(f report.Flag) bool { return f.Mask > 0xFFFF }) {
			digits = 8
		}
		row := func(number, mask, name, count, percent, stored, meaning string) {
			const layout = "  %2s  %-*s  %-12s %11s %8s %8s  %s"
			line := fmt.Sprintf(layout, number, digits+2, mask, name, count, percent, stored, meaning)
			c.print(strings.TrimRight(line, " "))
		}
		c.print(fmt.Sprintf("%s: %s, %d pixels", heading(counts), counts.Array, counts.Pixels))
		row("no", "mask", "name", "count", "percent", "stored", "meaning")
		for _, f := range counts.Flags {
			stored := "-"
			if f.Stored != nil {
				stored = fmt.Sprintf("%.3f", *f.Stored)
			}
			mask := fmt.Sprintf("0x%0*x", digits, f.Mask)
			name := f.Name + when(f.Masked, "*") + when(f.Required, "+")
			row(fmt.Sprint(f.Number), mask, name, fmt.Sprint(f.Count), fmt.Sprintf("%.3f", f.Percent), stored, f.Meaning)
		}
		rule := "no flag with *" +
			when(slices.ContainsFunc(counts.Flags, func(f report.Flag) bool { return f.Required }), ", the one with +") +
			when(counts.Quality != "", ", "+counts.Quality)
		c.print(fmt.Sprintf("  would be binned (%s): %d pixels, %.3f%%", rule, counts.Binned.Count, counts.Binned.Percent))
		if w := counts.Where; w != nil {
			c.print(fmt.Sprintf("  where %s: %d pixels, %.3f%%", w.Expression, w.Count, w.Percent))
		}
	}
}
