package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job"
	"github.com/octsconv/octsconv/job/report"
	"github.com/octsconv/octsconv/validate"
)

func validateCommand(c *console) *cobra.Command {
	var r request
	var opts job.ValidateOptions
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
		RunE: func(cmd *cobra.Command, _ []string) error {
			show := func(v report.Validation) { c.showValidation(v, verbose || c.steps == 1) }
			run, err := follow(c, r.runner, show).Validate(cmd.Context(), r.in, opts)
			c.endProgress()
			if (err == nil || isInputsError(err)) && !c.json && run.Count(report.Read)+run.Count(report.Failed) > 1 {
				printArchive(c, run)
			}
			return err
		},
	}
	cmd.Flags().Float64Var(
		&opts.Tolerance, "tolerance", validate.DefaultTolerance,
		"allow a stored flag percentage to be off by this many points of `PERCENT`",
	)
	cmd.Flags().BoolVarP(&verbose, "verbose", "v", false, "list every check of every file, not only those that fail")
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}

// validation is what validate --json prints of a file.
type validation struct {
	File     string          `json:"file"`
	Valid    bool            `json:"valid"`
	Checks   validate.Report `json:"checks"`
	Warnings []string        `json:"warnings,omitempty"`
}

func checksWithFlags(checks validate.Report) validate.Report {
	checks = slices.Clone(checks)
	for i := range checks {
		check := &checks[i]
		check.Detail = withFlags(check.Detail)
		check.Cause = withFlags(check.Cause)
		check.Faults = allWithFlags(check.Faults)
	}
	return checks
}

func (c *console) showValidation(v report.Validation, verbose bool) {
	r := validation{File: v.Input, Valid: v.Valid(), Checks: checksWithFlags(v.Checks), Warnings: allWithFlags(v.Warnings)}
	switch {
	case v.Status == report.Skipped:
	case c.json:
		printJSON(c, r)
	case !r.Valid || verbose || !c.quiet:
		printVerdict(c, r, verbose)
	}
}

func printVerdict(c *console, r validation, verbose bool) {
	var failed []string
	for _, check := range r.Checks {
		if check.Status == validate.Failed {
			failed = append(failed, check.Name)
		}
	}
	outcome := "valid"
	if !r.Valid {
		outcome = "FAILED " + strings.Join(failed, ", ")
	}
	c.print(
		fmt.Sprintf(
			"%s: %s (%d passed, %d not applicable)", r.File, outcome, r.Checks.Count(validate.Passed),
			r.Checks.Count(validate.NotApplicable),
		),
	)
	labels := map[validate.Status]string{
		validate.Passed:        "passed",
		validate.Failed:        "FAILED",
		validate.NotApplicable: "n/a",
	}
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

func printArchive(c *console, run report.Run[report.Validation]) {
	files := map[string]map[validate.Status]int{} // by check and outcome
	for _, v := range run.Results {
		for _, check := range v.Checks {
			if files[check.Name] == nil {
				files[check.Name] = map[validate.Status]int{}
			}
			files[check.Name][check.Status]++
		}
	}
	c.narrate("")
	c.narrate(fmt.Sprintf("%-24s %8s %8s %8s", "check", "passed", "failed", "n/a"))
	for _, name := range validate.Names() {
		if n := files[name]; n[validate.Passed]+n[validate.Failed] > 0 {
			c.narrate(
				fmt.Sprintf("%-24s %8d %8d %8d", name, n[validate.Passed], n[validate.Failed], n[validate.NotApplicable]),
			)
		}
	}
	valid, failed, skipped := run.Count(report.Read), run.Count(report.Failed), run.Count(report.Skipped)
	c.conclude(
		fmt.Sprintf("%s in %s: %d valid, %d failed%s", plural(valid+failed, "product"), since(c.start), valid, failed,
			when(skipped > 0, "; "+plural(skipped, "other file")+" skipped")),
	)
}
