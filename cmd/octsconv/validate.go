package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/validatejob"
	"github.com/octsconv/octsconv/validate"
)

func validateCommand(c *console) *cobra.Command {
	var s batch.Settings
	var opts validate.Options
	var verbose bool
	cmd := &cobra.Command{
		Use:   "validate INPUT...",
		Short: "Check that products are sound",
		Long: `Validate reads every array of each product, and recounts what the file states:
flag percentages, flags that a threshold defines, times, corners, the index and
sums of bins, the grid and extremes of a map. It compares NASDA's products with
their format description. The exit status is 1 if any check fails.

A single file gets every check listed; several get their failures and a summary.`,
		Example: "  octsconv validate L2OC2G\n  octsconv validate archive/ --json > report.jsonl",
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Inputs = args
			start := time.Now()
			summary, err := validatejob.Run(cmd.Context(), s, opts, func(files int) {
				verbose = verbose || files == 1
				c.beginProgress("validating", files)
			}, func(r validatejob.Result) {
				defer c.advance()
				if !r.Skipped {
					printVerdict(c, r, verbose)
				}
			})
			if c.endProgress(); err == nil && !c.json && summary.Valid+summary.Invalid > 1 {
				printArchive(c, summary, start)
			}
			return err
		},
	}
	cmd.Flags().Float64Var(&opts.Tolerance, "tolerance", validate.DefaultTolerance, "allow a stored flag percentage to be off by this many points of `PERCENT`")
	cmd.Flags().BoolVarP(&verbose, "verbose", "v", false, "list every check of every file, not only those that fail")
	addSumsFlag(cmd, &s)
	addReadFlags(cmd, c, &s)
	return cmd
}

func printVerdict(c *console, r validatejob.Result, verbose bool) {
	c.warn(r.File, r.Warnings...)
	var failed []string
	for _, check := range r.Checks {
		if check.Status == validate.Failed {
			failed = append(failed, check.Name)
		}
	}
	c.failed = c.failed || !r.Valid
	if c.json {
		printJSON(c, r)
		return
	}
	verdict := "valid"
	if !r.Valid {
		verdict = "FAILED " + strings.Join(failed, ", ")
	}
	c.print(fmt.Sprintf("%s: %s (%d passed, %d not applicable)", r.File, verdict, r.Checks.Count(validate.Passed), r.Checks.Count(validate.NotApplicable)))
	labels := map[validate.Status]string{validate.Passed: "passed", validate.Failed: "FAILED", validate.NotApplicable: "n/a"}
	for _, check := range r.Checks {
		if !verbose && check.Status != validate.Failed {
			continue
		}
		c.print(strings.TrimRight(fmt.Sprintf("  %-7s %-24s %s", labels[check.Status], check.Name, check.Detail), " "))
		for _, fault := range check.Faults {
			c.print("            " + strings.ReplaceAll(fault, "\n", "; "))
		}
		if check.Cause != "" {
			c.print("            likely cause: " + check.Cause)
		}
	}
}

func printArchive(c *console, s validatejob.Summary, start time.Time) {
	c.print("")
	c.print(fmt.Sprintf("%-24s %8s %8s %8s", "check", "passed", "failed", "n/a"))
	for _, name := range validate.Names() {
		if n := s.Checks[name]; n[validate.Passed]+n[validate.Failed] > 0 {
			c.print(fmt.Sprintf("%-24s %8d %8d %8d", name, n[validate.Passed], n[validate.Failed], n[validate.NotApplicable]))
		}
	}
	c.print(fmt.Sprintf("%s in %s: %d valid, %d failed%s", plural(s.Valid+s.Invalid, "product"), since(start), s.Valid, s.Invalid,
		when(s.Skipped > 0, "; "+plural(s.Skipped, "other file")+" skipped")))
}
