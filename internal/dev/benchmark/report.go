package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// report collects what was measured.
type report struct {
	runs     int
	contests []contest
	growths  []growth
	omitted  []string
}

func (r *report) omit(why string) {
	if !slices.Contains(r.omitted, why) {
		r.omitted = append(r.omitted, why)
	}
}

// markdown returns the tables of docs/performance.md.
func (r *report) markdown(machine string) string {
	parts := []string{
		fmt.Sprintf("Medians of %d runs on %s.\n", r.runs, machine) + r.disturbance(),
		table("Beside other programs", r.costRows(),
			"Job", "Program", "Time", "Floor", "Memory", "Output", "Times as fast as each peer"),
		table("Ten times the size", r.growthRows(), "Job", "Small", "Large", "Time grows"),
	}
	if len(r.omitted) > 0 {
		parts = append(parts, "Left out:\n\n- "+strings.Join(r.omitted, "\n- ")+"\n")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n")
}

// disturbance warns of the jobs whose figures other processes have spoilt.
func (r *report) disturbance() string {
	var disturbed []string
	note := func(title string, entrants ...*entrant) {
		var wall, others time.Duration
		for _, e := range entrants {
			wall, others = wall+e.wall, others+e.others
		}
		if cores := ratio(others, wall); cores > 0.2 {
			disturbed = append(disturbed, fmt.Sprintf("%s (%.1f cores)", title, cores))
		}
	}
	for _, c := range r.contests {
		note(c.title, c.entrants()...)
	}
	for _, g := range r.growths {
		note(g.title, &g.small, &g.large)
	}
	if len(disturbed) == 0 {
		return ""
	}
	return "Other processes were busy during: " + strings.Join(disturbed, "; ") + ".\n"
}

func table(title string, rows [][]string, headings ...string) string {
	if len(rows) == 0 {
		return ""
	}
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	var text strings.Builder
	text.WriteString("### " + title + "\n\n" + line(headings) + strings.Repeat("|---", len(headings)) + "|\n")
	for _, row := range rows {
		text.WriteString(line(row))
	}
	return text.String()
}

func (r *report) costRows() (rows [][]string) {
	for _, c := range r.contests {
		title := c.title
		add := func(label string, e *entrant, floor, speedups string) {
			rows = append(rows, []string{title, label, seconds(e.wall), floor, mebibytes(e.memory), mebibytes(e.size), speedups})
			title = ""
		}
		for _, o := range c.ours {
			var speedups []string
			for _, p := range c.peers {
				speedups = append(speedups, fmt.Sprintf("%.1f", ratio(p.wall, o.wall)))
			}
			floor := ""
			if o.floor > 0 {
				floor = seconds(o.floor)
			}
			add(o.label, &o.entrant, floor, strings.Join(speedups, ", "))
		}
		for _, p := range c.peers {
			add(p.label, p, "", "")
		}
	}
	return rows
}

func (r *report) growthRows() (rows [][]string) {
	cell := func(e entrant) string { return e.label + ": " + seconds(e.wall) + ", " + mebibytes(e.memory) }
	for _, g := range r.growths {
		grown := fmt.Sprintf("%.1fx", ratio(g.large.wall, g.small.wall))
		rows = append(rows, []string{g.title, cell(g.small), cell(g.large), grown})
	}
	return rows
}

func ratio[T ~int64](a, b T) float64 { return float64(a) / float64(b) }

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func mebibytes(bytes int64) string {
	if bytes == 0 {
		return "unknown"
	}
	return fmt.Sprintf("%.4g MiB", math.Round(10*ratio(bytes, mebibyte))/10)
}
