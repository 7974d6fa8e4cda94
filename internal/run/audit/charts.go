package audit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/octsconv/octsconv/validate"
)

// The plot area of a chart, in the units of its viewBox.
const (
	plotWidth, plotHeight = 270, 80
	// plotStep is the grid that dots are moved to, so that their number is bounded.
	plotStep = 2
	// mostMarks of each kind are drawn in a chart, the furthest out first.
	mostMarks = 25
)

// flagSet has a chart for each flag of one kind of product.
type flagSet struct {
	Kind        string
	Scenes      int
	First, Last time.Time
	Charts      []*chart
	NeverSet    string
	Outliers    []outlier // those that are marked
}

type chart struct {
	Flag            string
	Top             float64 // the percentage at the top of the plot
	Median          float64
	Stored, Counted string // SVG paths of dots
	Disagreements   []mark
	Outliers        []mark
	Disagree, Far   int // how many there are, marked or not
}

// mark is a scene that stands out in a chart.
type mark struct {
	X, Y, StoredY int
	Title         string
}

type outlier struct {
	File, Flag      string
	Counted, Median float64
}

type scene struct {
	file  string
	start time.Time
	flags []validate.FlagPercentage
}

type sample struct {
	*scene
	validate.FlagPercentage
}

func flagSetsOf(files []examined) []*flagSet {
	kinds := map[string][]*scene{}
	for _, e := range files {
		if len(e.entries) == 0 || e.entries[0].Start.IsZero() || e.borrows {
			continue
		}
		for _, result := range e.Checks {
			if result.Flags != nil {
				kind := kindOf(&e.entries[0])
				kinds[kind] = append(kinds[kind], &scene{e.Input, e.entries[0].Start, result.Flags})
			}
		}
	}
	var sets []*flagSet
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		sets = append(sets, newFlagSet(kind, kinds[kind]))
	}
	return sets
}

func newFlagSet(kind string, scenes []*scene) *flagSet {
	set := &flagSet{Kind: kind, Scenes: len(scenes)}
	var names, neverSet []string
	samples := map[string][]sample{}
	for _, s := range scenes {
		widen(&set.First, &set.Last, s.start, s.start)
		for _, flag := range s.flags {
			if samples[flag.Name] == nil {
				names = append(names, flag.Name)
			}
			samples[flag.Name] = append(samples[flag.Name], sample{s, flag})
		}
	}
	for _, name := range names {
		if slices.ContainsFunc(samples[name], func(s sample) bool { return s.Counted > 0 || s.Stored > 0 }) {
			set.addChart(name, samples[name])
		} else {
			neverSet = append(neverSet, name)
		}
	}
	set.NeverSet = strings.Join(neverSet, ", ")
	return set
}

func (set *flagSet) addChart(name string, samples []sample) {
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.Counted, b.Counted) })
	c := &chart{Flag: name, Median: quantile(samples, 0.5), Top: topOf(samples)}
	set.Charts = append(set.Charts, c)
	place := func(s sample) mark {
		part := 0.5
		if span := set.Last.Unix() - set.First.Unix(); span > 0 {
			part = float64(s.start.Unix()-set.First.Unix()) / float64(span)
		}
		return mark{X: snap(part, plotWidth), Y: c.y(s.Counted), StoredY: c.y(s.Stored)}
	}
	var stored, counted dots
	var disagreeing []sample
	for _, s := range samples {
		m := place(s)
		counted.add(m.X, m.Y)
		if !math.IsNaN(float64(s.Stored)) {
			stored.add(m.X, m.StoredY)
		}
		if !s.Agree {
			disagreeing = append(disagreeing, s)
		}
	}
	c.Stored = stored.path.String()
	c.Counted = counted.path.String()
	c.Disagree = len(disagreeing)
	for _, s := range furthest(disagreeing, func(s sample) float64 { return float64(s.Stored - s.Counted) }) {
		m := place(s)
		m.Title = fmt.Sprintf("%s: %.2f%% stored, %.2f%% recounted", s.file, s.Stored, s.Counted)
		c.Disagreements = append(c.Disagreements, m)
	}
	far := farOut(samples)
	c.Far = len(far)
	for _, s := range furthest(far, func(s sample) float64 { return float64(s.Counted) - c.Median }) {
		m := place(s)
		m.Title = fmt.Sprintf("%s: %.2f%%", s.file, s.Counted)
		c.Outliers = append(c.Outliers, m)
		set.Outliers = append(set.Outliers, outlier{s.file, name, float64(s.Counted), c.Median})
	}
}

// topOf returns a round percentage that no sample passes, or 100.
func topOf(samples []sample) float64 {
	for _, top := range []float32{0.1, 1, 2, 5, 10, 20, 50} {
		if !slices.ContainsFunc(samples, func(s sample) bool { return s.Counted > top || s.Stored > top }) {
			return math.Round(float64(top)*10) / 10
		}
	}
	return 100
}

func (c *chart) y(percent float32) int { return plotHeight - snap(float64(percent)/c.Top, plotHeight) }

// snap returns the place of a part of a length on the grid. What is beyond an end goes to that end.
func snap(part float64, length int) int {
	if !(part > 0) {
		return 0
	}
	return plotStep * int(math.Round(min(part, 1)*float64(length)/plotStep))
}

// quantile takes samples that are sorted by their counted percentage.
func quantile(samples []sample, p float64) float64 {
	at := p * float64(len(samples)-1)
	below, above := samples[int(at)].Counted, samples[int(math.Ceil(at))].Counted
	return float64(below) + float64(above-below)*(at-math.Floor(at))
}

// farOut returns the sorted samples that are beyond a quartile by more than three
// times the interquartile range (Tukey's outer fences) and by more than 5 points.
// If over a tenth of them are, they are a second kind of scene, as land is beside
// sea, and only the furthest hundredth is returned.
func farOut(samples []sample) []sample {
	const fewest, leastReach = 5, 5
	if len(samples) < fewest {
		return nil
	}
	low, high := quantile(samples, 0.25), quantile(samples, 0.75)
	reach := max(3*(high-low), leastReach)
	far := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool {
		return float64(s.Counted) >= low-reach && float64(s.Counted) <= high+reach
	})
	if len(far) > max(2, len(samples)/10) {
		median := quantile(samples, 0.5)
		sortByDistance(far, func(s sample) float64 { return float64(s.Counted) - median })
		return far[:len(samples)/100]
	}
	return far
}

func sortByDistance(samples []sample, distance func(sample) float64) {
	slices.SortStableFunc(samples, func(a, b sample) int {
		return cmp.Compare(math.Abs(distance(b)), math.Abs(distance(a)))
	})
}

func furthest(samples []sample, distance func(sample) float64) []sample {
	sortByDistance(samples, distance)
	return samples[:min(len(samples), mostMarks)]
}

// dots is an SVG path of strokes without length, one for each place that is taken.
type dots struct {
	taken [plotWidth/plotStep + 1][plotHeight/plotStep + 1]bool
	path  strings.Builder
}

func (d *dots) add(x, y int) {
	if taken := &d.taken[x/plotStep][y/plotStep]; !*taken {
		*taken = true
		fmt.Fprintf(&d.path, "M%d %dh0", x, y)
	}
}
