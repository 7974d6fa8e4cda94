package series

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Table gathers the summaries of many products into time steps. The zero Table is empty.
type Table struct {
	// Regions has the label of each region, for the caller to set.
	Regions []string
	// Parameters has each quantity once, with the name and units of the first product that had it.
	Parameters []product.Parameter
	// Steps are in the order of time.
	Steps []*Step
}

// Step is one time of one sensor.
type Step struct {
	// Start and End are those of the observations, or of a composite's period, whose End is the midnight after it.
	Start, End time.Time
	Sensor     string
	TimeOfDay  product.TimeOfDay
	Sources    []string // as [Table.Add] was told them
	Synthetic  bool

	platform    string
	level       product.Level
	climatology bool
	stats       map[int][]Stats // by parameter, for each region
}

// Stats returns those of one of the table's parameters in a region, or false if the step lacks the parameter.
func (s *Step) Stats(region, parameter int) (Stats, bool) {
	if stats, ok := s.stats[parameter]; ok {
		return stats[region], true
	}
	return Stats{}, false
}

// Add enters the summary of a product. Products of one time and sensor that have different
// parameters make one step. A parameter in other units than the table's is converted, or is an error.
func (t *Table) Add(source string, about *product.Info, summary *Summary) error {
	stats := map[int][]Stats{}
	parameters := slices.Clip(t.Parameters)
	for i, p := range summary.Parameters {
		column := product.IndexOfQuantity(parameters, p.Name)
		if column < 0 || stats[column] != nil {
			column = len(parameters)
			parameters = append(parameters, p)
		}
		scale, offset, ok := units.Conversion(p.Units, parameters[column].Units)
		if p.Units == parameters[column].Units {
			scale, offset = 1, 0
		} else if !ok {
			return fmt.Errorf("%s is in %q, and in earlier inputs in %q", p.Name, p.Units, parameters[column].Units)
		}
		for _, ofRegion := range summary.Stats {
			stats[column] = append(stats[column], ofRegion[i].converted(scale, offset))
		}
	}
	t.Parameters = parameters
	step := t.stepFor(about, stats)
	step.Sources = append(step.Sources, source)
	step.Synthetic = step.Synthetic || about.Synthetic
	maps.Copy(step.stats, stats)
	return nil
}

// converted returns the statistics of scale*x + offset.
func (s Stats) converted(scale, offset float64) Stats {
	s.Mean = scale*s.Mean + offset
	s.Median = scale*s.Median + offset
	s.StdDev *= scale
	s.GeometricMean *= scale
	if offset != 0 {
		s.GeometricMean = math.NaN()
	}
	return s
}

// stepFor returns the step of a product's time and sensor that has none of its parameters, which it adds if need be.
func (t *Table) stepFor(about *product.Info, stats map[int][]Stats) *Step {
	s := &Step{
		Sensor:      about.Sensor,
		TimeOfDay:   about.TimeOfDay,
		platform:    about.Platform,
		level:       about.Level,
		climatology: about.Period.Climatology,
		stats:       map[int][]Stats{},
	}
	s.Start, s.End = about.Span()
	byTime := func(a, b *Step) int { return cmp.Or(a.Start.Compare(b.Start), a.End.Compare(b.End)) }
	i, _ := slices.BinarySearchFunc(t.Steps, s, byTime)
	for ; i < len(t.Steps) && byTime(t.Steps[i], s) == 0; i++ {
		other := t.Steps[i]
		isNight := func(s *Step) bool { return s.TimeOfDay == product.Nighttime }
		sameSensor := other.Sensor == s.Sensor && other.platform == s.platform && other.level == s.level
		if sameSensor && isNight(other) == isNight(s) && !s.Start.IsZero() && !shareAny(other.stats, stats) {
			return other
		}
	}
	t.Steps = slices.Insert(t.Steps, i, s)
	return s
}

func shareAny(a, b map[int][]Stats) bool {
	for parameter := range a {
		if b[parameter] != nil {
			return true
		}
	}
	return false
}

// Overlap returns the first two steps of one sensor that hold a parameter for the same time, as a month and
// one of its days do, or a scene and its conversion. It returns nil if there are none.
func (t *Table) Overlap() (first, second *Step) {
	const slack = 2 * time.Second // scenes that follow each other may share a scan
	for i, a := range t.Steps {
		for _, b := range t.Steps[i+1:] {
			if a.End.Sub(b.Start) <= slack && b.Start.Sub(a.Start) >= slack {
				break
			}
			sameKind := a.Sensor == b.Sensor && a.platform == b.platform && a.TimeOfDay == b.TimeOfDay
			// The months of a climatology span the same years.
			apart := a.climatology && b.climatology && !a.Start.Equal(b.Start)
			if sameKind && !apart && !a.Start.IsZero() && shareAny(a.stats, b.stats) {
				return a, b
			}
		}
	}
	return nil, nil
}

// Middle returns the middle of the step, or for one of a climatology the start, as it recurs each year.
func (s *Step) Middle() time.Time {
	if s.climatology {
		return s.Start
	}
	return s.Start.Add(s.End.Sub(s.Start) / 2)
}
