package main

import (
	"fmt"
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
		table("Targets", r.targetRows(), "Job", "octsconv", "Measured", "Target", "Verdict"),
		table(
			"Times, memory and sizes", r.costRows(), "Job", "Program", "Time",
			"CPU time", "Peak memory", "Output", "Time / first row's",
		),
		table("Ten times the size", r.growthRows(), "Job", "Small", "Large", "Time grows", "Target", "Verdict"),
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

func (r *report) targetRows() (rows [][]string) {
	for _, c := range r.contests {
		rival := c.fastestRival()
		for _, o := range c.ours {
			add := func(measured, target string, met bool) {
				rows = append(rows, []string{c.title, o.label, measured, target, verdict(met)})
			}
			if rival != nil {
				speedup := ratio(rival.wall, o.wall)
				add(
					fmt.Sprintf("%.1fx as fast as %s", speedup, rival.label), fmt.Sprintf("%gx", o.minSpeedup),
					speedup >= o.minSpeedup,
				)
			}
			if rival != nil && o.maxSize > 0 {
				size := ratio(o.size, rival.size)
				add(fmt.Sprintf("%.2fx the size of its output", size), fmt.Sprintf("at most %gx", o.maxSize), size <= o.maxSize)
			}
			if o.maxMemory > 0 && o.memory > 0 {
				add(mebibytes(o.memory)+" of memory", "under "+mebibytes(o.maxMemory), o.memory < o.maxMemory)
			}
		}
	}
	return rows
}

func (r *report) costRows() (rows [][]string) {
	for _, c := range r.contests {
		title := c.title
		add := func(prefix string, e entrant) {
			rows = append(rows, []string{
				title, prefix + e.label, seconds(e.wall), seconds(e.cpu), mebibytes(e.memory),
				fmt.Sprintf("%.1f MiB", ratio(e.size, mebibyte)), fmt.Sprintf("%.1f", ratio(e.wall, c.ours[0].wall)),
			})
			title = ""
		}
		for _, o := range c.ours {
			add("octsconv ", o.entrant)
		}
		for _, p := range c.peers {
			add("", p.entrant)
		}
	}
	return rows
}

func (r *report) growthRows() (rows [][]string) {
	cell := func(e entrant) string { return e.label + ": " + seconds(e.wall) + ", " + mebibytes(e.memory) }
	for _, g := range r.growths {
		grown := ratio(g.large.wall, g.small.wall)
		rows = append(rows, []string{
			g.title,
			cell(g.small),
			cell(g.large),
			fmt.Sprintf("%.1fx", grown),
			fmt.Sprintf("at most %dx, under %s", maxGrowth, mebibytes(g.maxMemory)),
			verdict(grown <= maxGrowth && g.large.memory < g.maxMemory),
		})
	}
	return rows
}

func ratio[T ~int64](a, b T) float64 { return float64(a) / float64(b) }

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func mebibytes(bytes int64) string {
	if bytes == 0 {
		return "unknown"
	}
	return fmt.Sprintf("%.0f MiB", ratio(bytes, mebibyte))
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}
