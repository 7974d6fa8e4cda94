package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/octsconv/octsconv/internal/run/batch"
	"github.com/octsconv/octsconv/internal/run/infojob"
)

func infoCommand(c *console) *cobra.Command {
	var s batch.Settings
	cmd := &cobra.Command{
		Use:     "info INPUT...",
		Short:   "Say what files hold",
		Example: "  octsconv info L2OC2G\n  octsconv info archive/ --json",
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Inputs = args
			return infojob.Run(cmd.Context(), s, func(r infojob.Result) {
				c.tell(r.Record)
				switch {
				case r.Status == batch.Skipped:
				case c.json:
					printJSON(c, r)
				case r.Summary != nil:
					printInfo(c, r)
				}
			})
		},
	}
	addSumsFlag(cmd, &s)
	addReadFlags(cmd, c, &s)
	return cmd
}

func printInfo(c *console, r infojob.Result) {
	c.print(r.File)
	if r.Products == nil {
		printSummary(c, r.Summary, r.Wrapper)
	}
	for i, s := range r.Products {
		c.print(fmt.Sprintf(" product %d of %d", i+1, len(r.Products)))
		printSummary(c, s, r.Wrapper)
	}
}

func printSummary(c *console, s *infojob.Summary, wrapper string) {
	row := func(label string, lines ...string) {
		for _, line := range lines {
			if line != "" {
				c.print(strings.TrimRight(fmt.Sprintf("  %-12s%s", label, line), " "))
				label = ""
			}
		}
	}
	row("title", s.Title)
	row("product", strings.Join(strings.Fields(strings.Join([]string{s.Platform, s.Sensor, s.Level, s.Suite, s.Coverage, s.Kind}, " ")), " ")+when(s.Synthetic, ", SYNTHETIC"))
	row("format", s.Format+when(s.Layout != "", ", "+s.Layout+" layout")+when(wrapper != "", ", in "+wrapper))
	row("orbit", when(s.Orbit != 0, fmt.Sprint(s.Orbit)))
	row("time", when(!s.Start.IsZero(), s.Start.Format(time.DateTime)+" to "+s.End.Format(time.DateTime)+" UTC"))
	if p := s.Period; p != nil {
		row("period", p.Kind+" "+p.First+when(p.Last != p.First, " to "+p.Last))
	}
	row("size", when(s.Lines > 0, fmt.Sprintf("%d lines of %d pixels", s.Lines, s.Pixels)+when(s.Projection != "", ", projection "+s.Projection)))
	if s.Bins != nil {
		row("size", fmt.Sprintf("%s of a grid of %d rows, %s sums", plural(*s.Bins, "bin"), s.Rows, s.Sums))
	}
	if b := s.Bounds; b != nil {
		row("bounds", fmt.Sprintf("latitude %.3f to %.3f, longitude %.3f to %.3f", b.South, b.North, b.West, b.East))
	}
	var parameters, arrays []string
	for _, p := range s.Parameters {
		parameters = append(parameters, fmt.Sprintf("%-14s %s%s", p.Name, p.LongName, when(p.Units != "", " ["+p.Units+"]")))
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
