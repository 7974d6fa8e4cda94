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
	opts := job.ValidateOptions{Reword: withFlags}
	var verbose bool
	cmd := &cobra.Command{
		Use:   "validate INPUT...",
		Short: "Check that products are sound",
		Long: `Validate reads every array of each product, and recounts what the file states:
flag percentages, flags that a threshold defines, times, corners, the index and
sums of bins, the grid and extremes of a map. It compares NASDA's products with
their format description. The exit status is 1 if any check fails, whatever its
severity: error (values are lost), warning (use with care) or info (harmless).

A single file gets every check listed; several get their failures and a summary.`,
		Example: `  octsconv validate L2OC2G
  octsconv validate archive/ --report report.html --write-manifest SHA256SUMS
  octsconv validate archive/ --manifest SHA256SUMS --json > report.jsonl`,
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
	f := cmd.Flags()
	f.StringVar(&opts.Report, "report", "", "write a report on all the inputs to `FILE.html`, one self-contained page")
	f.StringVar(&opts.WriteManifest, "write-manifest", "",
		"write the SHA-256 of every file to `FILE`, for sha256sum -c")
	f.StringVar(&opts.Manifest, "manifest", "",
		"report the files that are changed, missing or new since this `FILE` of sums")
	f.BoolVar(&opts.Overwrite, "overwrite", false, "replace a report or manifest that is there")
	addDryRunFlag(cmd, &r)
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}

// validation is what validate --json prints of a file.
type validation struct {
	File     string            `json:"file"`
	Valid    bool              `json:"valid"`
	Severity validate.Severity `json:"severity,omitempty"` // the worst of the failed checks
	Checks   validate.Report   `json:"checks"`
	Warnings []string          `json:"warnings,omitempty"`
}

func checksWithFlags(checks validate.Report) validate.Report {
	checks = slices.Clone(checks)
	for i := range checks {
		check := &checks[i]
		check.Detail = withFlags(check.Detail)
		check.Cause = withFlags(check.Cause)
		check.Remedy = withFlags(check.Remedy)
		check.Faults = allWithFlags(check.Faults)
	}
	return checks
}

func (c *console) showValidation(v report.Validation, verbose bool) {
	r := validation{
		File:     v.Input,
		Valid:    v.Valid(),
		Severity: v.Checks.Severity(),
		Checks:   checksWithFlags(v.Checks),
		Warnings: allWithFlags(v.Warnings),
	}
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
	c.print(fmt.Sprintf("%s: %s (%d passed, %d not applicable)",
		r.File, outcome, r.Checks.Count(validate.Passed), r.Checks.Count(validate.NotApplicable)))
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
		if check.Severity != "" {
			c.print(fmt.Sprintf("            severity: %s; remedy: %s", check.Severity, check.Remedy))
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
	for _, name := range append(validate.Names(), validate.Fixity) {
		if n := files[name]; n[validate.Passed]+n[validate.Failed] > 0 {
			c.narrate(fmt.Sprintf("%-24s %8d %8d %8d",
				name, n[validate.Passed], n[validate.Failed], n[validate.NotApplicable]))
		}
	}
	valid := run.Count(report.Read)
	failed := run.Count(report.Failed)
	skipped := run.Count(report.Skipped)
	c.conclude(fmt.Sprintf("%s in %s: %d valid, %d failed%s%s", plural(valid+failed, "product"), since(c.start),
		valid, failed, bySeverity(run), when(skipped > 0, "; "+plural(skipped, "other file")+" skipped")))
}

// bySeverity counts the failed files by their worst finding.
func bySeverity(run report.Run[report.Validation]) string {
	files := map[validate.Severity]int{}
	for _, v := range run.Results {
		files[v.Checks.Severity()]++
	}
	var parts []string
	worstFirst := []validate.Severity{validate.SeverityError, validate.SeverityWarning, validate.SeverityInfo}
	for _, severity := range worstFirst {
		if files[severity] > 0 {
			parts = append(parts, fmt.Sprintf("%s: %d", severity, files[severity]))
		}
	}
	return when(parts != nil, " ("+strings.Join(parts, ", ")+")")
}
