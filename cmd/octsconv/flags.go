package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/flagsjob"
)

func flagsCommand(c *console) *cobra.Command {
	var s batch.Settings
	var where flags.Expr
	cmd := &cobra.Command{
		Use:   "flags INPUT...",
		Short: "Count the pixels that have each flag",
		Long: `Flags counts the pixels of each scene that have each flag, beside the percentage
that the file stores, and those that the default mask would let into the bins.
Several files get a total for each set of flags.

An expression has names of flags, | (or a comma), &, ! and parentheses, and the
words default and none.`,
		Example: "  octsconv flags L2OC2G\n  octsconv flags archive/ --where 'CLDICE1 & !LAND1' --json",
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Inputs = args
			files := 0
			totals, err := flagsjob.Run(cmd.Context(), s, where, func(n int) { c.beginProgress("counting", n) }, func(r flagsjob.Result) {
				defer c.advance()
				c.tell(r.Record)
				switch {
				case r.Status == batch.Skipped:
				case c.json:
					printJSON(c, r)
				case r.Counts != nil:
					files++
					printCounts(c, r.All(), func(*flagsjob.Counts) string { return r.File })
				}
			})
			if c.endProgress(); err == nil && files > 1 {
				printCounts(c, totals, func(total *flagsjob.Counts) string { return "total of " + plural(total.Files, "scene") })
			}
			return err
		},
	}
	addExprFlag(cmd, &where, "where", "also count the pixels whose flags match, as in 'CLDICE1 & !LAND1'")
	addReadFlags(cmd, c, &s)
	return cmd
}

func printCounts(c *console, all flagsjob.Totals, heading func(*flagsjob.Counts) string) {
	for _, counts := range all {
		digits := 4
		if slices.ContainsFunc(counts.Flags, func(f flagsjob.Flag) bool { return f.Mask > 0xFFFF }) {
			digits = 8
		}
		row := func(number, mask, name, count, percent, stored, meaning string) {
			c.print(strings.TrimRight(fmt.Sprintf("  %2s  %-*s  %-12s %11s %8s %8s  %s", number, digits+2, mask, name, count, percent, stored, meaning), " "))
		}
		c.print(fmt.Sprintf("%s: %s, %d pixels", heading(counts), counts.Array, counts.Pixels))
		row("no", "mask", "name", "count", "percent", "stored", "meaning")
		for _, f := range counts.Flags {
			stored := "-"
			if f.Stored != nil {
				stored = fmt.Sprintf("%.3f", *f.Stored)
			}
			row(fmt.Sprint(f.Number), fmt.Sprintf("0x%0*x", digits, f.Mask), f.Name+when(f.Masked, "*"), fmt.Sprint(f.Count), fmt.Sprintf("%.3f", f.Percent), stored, f.Meaning)
		}
		c.print(fmt.Sprintf("  would be binned (no flag with *): %d pixels, %.3f%%", counts.Binned.Count, counts.Binned.Percent))
		if w := counts.Where; w != nil {
			c.print(fmt.Sprintf("  where %s: %d pixels, %.3f%%", w.Expression, w.Count, w.Percent))
		}
	}
}
