package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/job/report"
)

func infoCommand(c *console) *cobra.Command {
	var r request
	cmd := &cobra.Command{
		Use:     "info INPUT...",
		Short:   "Say what files hold",
		Example: "  octsconv info L2OC2G\n  octsconv info archive/ --json",
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := follow(c, r.runner, c.showDescription).Info(cmd.Context(), r.in)
			return err
		},
	}
	addSumsFlag(cmd, &r)
	addReadFlags(cmd, c, &r)
	return cmd
}

// description is what info --json prints of a file.
type description struct {
	File    string `json:"file"`
	Error   string `json:"error,omitempty"`
	Wrapper string `json:"wrapper,omitempty"`
	*report.Summary
	// Products has every product of a file that holds several. Summary is the first.
	Products []*report.Summary `json:"products,omitempty"`
	Warnings []string          `json:"warnings,omitempty"`
}

func (c *console) showDescription(d report.Description) {
	switch {
	case d.Status == report.Skipped:
	case c.json:
		record := recordWithFlags(d.Record)
		out := description{File: d.Input, Error: record.Error, Wrapper: d.Wrapper, Warnings: record.Warnings}
		if len(d.Products) > 0 {
			out.Summary = d.Products[0]
		}
		if len(d.Products) > 1 {
			out.Products = d.Products
		}
		printJSON(c, out)
	case len(d.Products) > 0:
		c.print(d.Input)
		const mostShown = 12
		isSeries := !slices.ContainsFunc(d.Products, func(s *report.Summary) bool {
			return !slices.Equal(s.Parameters, d.Products[0].Parameters)
		})
		for i, s := range d.Products {
			if n := len(d.Products); isSeries && n > mostShown && i > 0 && i < n-1 {
				if i == 1 {
					c.print(fmt.Sprintf(" products 2 to %d are listed by --json", n-1))
				}
				continue
			}
			if len(d.Products) > 1 {
				c.print(fmt.Sprintf(" product %d of %d", i+1, len(d.Products)))
			}
			printSummary(c, s, d.Wrapper)
		}
	}
}

func printSummary(c *console, s *report.Summary, wrapper string) {
	row := func(label string, lines ...string) {
		for _, line := range lines {
			if line != "" {
				c.print(strings.TrimRight(fmt.Sprintf("  %-12s%s", label, line), " "))
				label = ""
			}
		}
	}
	row("title", s.Title)
	words := strings.Fields(strings.Join([]string{s.Platform, s.Sensor, s.Level, s.Suite, s.Coverage, s.Kind}, " "))
	row("product", strings.Join(words, " ")+when(s.Synthetic, ", SYNTHETIC"))
	row("format", s.Format+when(s.Layout != "", ", "+s.Layout+" layout")+when(wrapper != "", ", in "+wrapper))
	row("orbit", when(s.Orbit != 0, fmt.Sprint(s.Orbit)))
	row("time", when(!s.Start.IsZero(), s.Start.Format(time.DateTime)+" to "+s.End.Format(time.DateTime)+" UTC"))
	if p := s.Period; p != nil {
		row("period", p.Kind+" "+p.First+when(p.Last != p.First, " to "+p.Last))
	}
	if s.Lines > 0 {
		projection := when(s.Projection != "", ", projection "+s.Projection)
		row("size", fmt.Sprintf("%d lines of %d pixels%s", s.Lines, s.Pixels, projection))
	}
	if s.Bins != nil {
		row("size", fmt.Sprintf("%s of a grid of %d rows, %s sums", plural(*s.Bins, "bin"), s.Rows, s.Sums))
	}
	if b := s.Bounds; b != nil {
		row("bounds", fmt.Sprintf("latitude %.3f to %.3f, longitude %.3f to %.3f", b.South, b.North, b.West, b.East))
	}
	var parameters, arrays []string
	for _, p := range s.Parameters {
		band := when(p.Wavelength != 0 && !strings.Contains(p.LongName, " nm"), fmt.Sprintf(", %g nm", p.Wavelength))
		units := when(p.Units != "", " ["+p.Units+"]")
		parameters = append(parameters, fmt.Sprintf("%-14s %s%s%s", p.Name, p.LongName, band, units))
	}
	for _, a := range s.Arrays {
		arrays = append(arrays, fmt.Sprintf("%-24s %s %v", a.Name, a.Type, a.Shape))
	}
	row("parameters", parameters...)
	row("arrays", arrays...)
	row("flags", strings.Join(s.Flags, " "))
	row("mask", s.Mask)
	row("incomplete", s.Incomplete)
	row("assumed", s.Assumptions...)
}

// when returns the text if the condition holds.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
