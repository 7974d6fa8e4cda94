package station

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/extract"
	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/extract/points"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// comparison gathers the pairs of one column and one parameter.
type comparison struct {
	matchup.Comparison
	measured points.Measurements // in the parameter's units, once the comparison has started

	err       error // why it cannot be made
	parameter int   // among the table's
	result    *matchup.Matchup

	flagged          int // pairs that take in pixels under the default mask
	twins, differing int // rows left out as copies of another, and those of them with another value
	twinSources      [2]string
}

// has reports whether a point has a measurement.
func (c *comparison) has(point int) bool { return !math.IsNaN(c.measured.Values[point]) }

// start finds the parameter, and brings the measurements to its units.
func (c *comparison) start(e *extraction) {
	all := e.layout.parameters
	isIt := func(p product.Parameter) bool { return strings.EqualFold(p.Name, c.Parameter) }
	c.parameter = slices.IndexFunc(all, isIt)
	if c.parameter < 0 {
		c.err = &product.UnknownParameterError{Name: c.Parameter, Known: product.Names(all)}
		return
	}
	p, later := all[c.parameter], all[c.parameter+1:]
	switch other := slices.IndexFunc(later, isIt); {
	case other >= 0:
		c.err = fmt.Errorf("cannot compare %s: some products have it in %q and some in %q, "+
			"so give one kind at a time, or option Units", p.Name, p.Units, later[other].Units)
	case p.Categorical:
		c.err = fmt.Errorf("cannot compare %s: its values are codes, not measurements", p.Name)
	default:
		c.result = &matchup.Matchup{Column: c.Column, Parameter: p, Pairs: matchup.Pairs{Log: e.Scale.IsLog(p)}}
		c.err = c.convert(e, p)
	}
}

// typedUnits respells what people type in a heading.
var typedUnits = strings.NewReplacer(
	"°C", "degC", "ºC", "degC", "℃", "degC", "° C", "degC", "°F", "degF", "°K", "K", "µ", "u", "μ", "u",
	"⁻", "-", "¹", "1", "²", "2", "³", "3", "·", " ", "*", " ",
)

// convert brings the measurements to the parameter's units, where the column states others.
func (c *comparison) convert(e *extraction, p product.Parameter) error {
	from := typedUnits.Replace(c.measured.Units)
	if from == "C" {
		from = "degC"
	}
	scale, offset, ok := units.Conversion(from, p.Units)
	if respelled, known := units.Respell(from); !ok && known && respelled != "1" && p.Units != "" {
		return fmt.Errorf("cannot compare the column %q, in %s, with %s, in %s", c.Column, from, p.Name, p.Units)
	}
	switch guess := temperatureScale(c.measured.Values); {
	case ok && (math.Abs(scale-1) > 1e-9 || offset != 0):
		e.warn("the column %q was converted from %s to %s for the comparison", c.Column, from, p.Units)
	case ok:
		return nil
	case units.Convertible(p.Units, "K") && guess != "" && !units.Same(guess, p.Units):
		scale, offset, _ = units.Conversion(guess, p.Units)
		e.warn("the column %q states no units and was taken to be in %s, 273.15 apart from the %s of %s; "+
			"state them in its name, as in \"%s (degC)\"", c.Column, guess, p.Units, p.Name, c.Column)
	default:
		if from != "" && p.Units != "1" {
			e.warn("the units %q of the column %q are not known, and were taken for those of %s",
				from, c.Column, p.Name)
		}
		return nil
	}
	for i, x := range c.measured.Values {
		c.measured.Values[i] = scale*x + offset
	}
	return nil
}

// temperatureScale returns the units in which all the values could be temperatures of the sea, or "".
func temperatureScale(values []float64) string {
	outside := func(low, high float64) bool {
		return slices.ContainsFunc(values, func(x float64) bool { return x < low || x > high })
	}
	switch {
	case !outside(-5, 45):
		return "degC"
	case !outside(265, 320):
		return "kelvin"
	}
	return ""
}

// add pairs a point's measurement with each of its rows that has a value and is accepted.
func (c *comparison) add(e *extraction, rows []row) {
	if c.err != nil || !c.has(rows[0].point) {
		return
	}
	for i, r := range rows {
		v, ok := r.value(c.parameter)
		switch {
		case !ok:
		case r.rejected != "":
			if c.result.Rejected == nil {
				c.result.Rejected = matchup.Rejections{}
			}
			c.result.Rejected[r.rejected]++
		case v.Valid == 0 || c.isRepeat(e, rows, i):
		case c.result.Add(c.measured.Values[r.point], e.windowValue(v)):
			c.result.Synthetic = c.result.Synthetic || r.synthetic
			if r.WindowFlags&r.FlagSet.Default != 0 && e.Mask.IsZero() {
				c.flagged++
			}
		}
	}
}

// windowValue returns the one value that stands for a window.
func (e *extraction) windowValue(v extract.Value) float64 {
	if e.filtered {
		return v.FilteredMean
	}
	return v.Median
}

// isRepeat reports, and counts, whether an earlier row has given the same observation as row i.
func (c *comparison) isRepeat(e *extraction, rows []row, i int) bool {
	own, _ := rows[i].value(c.parameter)
	for _, earlier := range sameTimeBefore(rows, i) {
		v, ok := earlier.value(c.parameter)
		if !ok || v.Valid == 0 || earlier.rejected != "" || !areTwins(earlier, rows[i]) {
			continue
		}
		if c.twins == 0 {
			c.twinSources = [2]string{earlier.source, rows[i].source}
		}
		c.twins++
		if x, y := e.windowValue(v), e.windowValue(own); math.Abs(x-y) > 1e-4*math.Abs(x) {
			c.differing++
		}
		return true
	}
	return false
}

// finishComparisons warns of what each comparison left out, and keeps those that have pairs.
func (e *extraction) finishComparisons() error {
	var errs []error
	for _, c := range e.comparisons {
		if c.err != nil {
			errs = append(errs, c.err)
			continue
		}
		c.warn(e)
		switch m := c.result; {
		case len(m.Measured) > 0:
			e.Matchups = append(e.Matchups, m)
		case len(m.Rejected) > 0:
			c.err = fmt.Errorf("every pair of %s and %s is rejected: %v", c.Column, c.Parameter, m.Rejected)
		default:
			c.err = fmt.Errorf("no point has both a measurement of %s and a value of %s", c.Column, c.Parameter)
		}
		errs = append(errs, c.err)
	}
	return errors.Join(errs...)
}

func (c *comparison) warn(e *extraction) {
	m := c.result
	if c.flagged > 0 {
		e.warn("%d of the %d pairs of %s take in pixels flagged as cloud, land or otherwise unfit: "+
			"leave them out with option Mask default", c.flagged, len(m.Measured), m.Parameter.Name)
	}
	if m.NotPositive > 0 {
		e.warn("pairs of %s left out because zero or less has no logarithm: %d", m.Parameter.Name, m.NotPositive)
	}
	if c.twins > 0 {
		e.warn("%d rows of %s repeat an observation, which is counted once: %s holds the same as %s",
			c.twins, m.Parameter.Name, c.twinSources[1], c.twinSources[0])
	}
	if c.differing > 0 {
		e.warn("%d of those rows differ in their values, and the earlier row's was used", c.differing)
	}
}
