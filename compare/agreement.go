package compare

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/extract/matchup"
	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// Agreement gathers how a parameter of the first product, y, agrees with that of the
// second, x, in the cells where both have a value. Its memory does not grow with their number.
type Agreement struct {
	Parameter                 product.Parameter // of the first, in whose units both are
	SecondName                string
	FirstSensor, SecondSensor string
	// Log says that they are compared by their logarithms.
	Log       bool
	Synthetic bool // a product among them is not an observation
	Steps     int  // pairs of products
	// NotPositive counts the cells that were left out for having no logarithm.
	NotPositive int

	count            int
	linear, compared moments // of the values, and of the values or else their logarithms
	histogram        histogram
}

// weighted is a pair of values and the area of their cell.
type weighted struct{ x, y, area float64 }

// add takes in some pairs, which it overwrites.
func (a *Agreement) add(pairs []weighted) {
	if a.Log {
		n := len(pairs)
		pairs = slices.DeleteFunc(pairs, func(p weighted) bool { return p.x <= 0 || p.y <= 0 })
		a.NotPositive += n - len(pairs)
	}
	a.count += len(pairs)
	m := momentsOf(pairs)
	a.linear.merge(m)
	if a.Log {
		for i, p := range pairs {
			pairs[i] = weighted{math.Log10(p.x), math.Log10(p.y), p.area}
		}
		m = momentsOf(pairs)
	}
	a.compared.merge(m)
	a.histogram.add(pairs)
}

// Merge takes in the cells of another time step. It fails if that is in other units or on another scale.
func (a *Agreement) Merge(other *Agreement) error {
	if !units.Same(a.Parameter.Units, other.Parameter.Units) || a.Log != other.Log {
		return fmt.Errorf("%s is in %q, and in earlier inputs in %q; convert them with option Units",
			other.Parameter.Name, other.Parameter.Units, a.Parameter.Units)
	}
	a.Synthetic = a.Synthetic || other.Synthetic
	a.Steps += other.Steps
	a.NotPositive += other.NotPositive
	a.count += other.count
	a.linear.merge(other.linear)
	a.compared.merge(other.compared)
	a.histogram.merge(&other.histogram)
	if a.FirstSensor != other.FirstSensor {
		a.FirstSensor = ""
	}
	if a.SecondSensor != other.SecondSensor {
		a.SecondSensor = ""
	}
	return nil
}

// moments are the weighted means of x and y, and the weighted sums of the products of their deviations.
type moments struct {
	area, x, y float64
	xx, yy, xy float64
	squares    float64 // Σw(y - x)², which would cancel if it were worked out from the rest
}

func momentsOf(pairs []weighted) moments {
	var m moments
	if len(pairs) == 0 {
		return m
	}
	origin := pairs[0] // so that equal values have no variance at all
	for _, p := range pairs {
		m.area += p.area
		m.x += p.area * (p.x - origin.x)
		m.y += p.area * (p.y - origin.y)
	}
	m.x = origin.x + m.x/m.area
	m.y = origin.y + m.y/m.area
	for _, p := range pairs {
		dx, dy := p.x-m.x, p.y-m.y
		m.xx += p.area * dx * dx
		m.yy += p.area * dy * dy
		m.xy += p.area * dx * dy
		m.squares += p.area * (p.y - p.x) * (p.y - p.x)
	}
	return m
}

// merge follows Chan, Golub and LeVeque's rule for the sums of squares of two samples.
func (m *moments) merge(other moments) {
	if other.area == 0 {
		return
	}
	share := other.area / (m.area + other.area)
	dx, dy := other.x-m.x, other.y-m.y
	m.xx += other.xx + dx*dx*m.area*share
	m.yy += other.yy + dy*dy*m.area*share
	m.xy += other.xy + dx*dy*m.area*share
	m.x += dx * share
	m.y += dy * share
	m.squares += other.squares
	m.area += other.area
}

// Stats are weighted by the areas of the cells. What the pairs do not determine is NaN.
type Stats struct {
	Count      int     // cells
	Bias, RMSD float64 // the mean and the root mean square of y - x

	// LogBias and LogRMSD are those of log10 y - log10 x, if the agreement is Log.
	LogBias, LogRMSD float64

	// The rest are of log10 y and log10 x if the agreement is Log.
	Correlation  float64      // Pearson's r
	LeastSquares matchup.Line // of y on x
	MajorAxis    matchup.Line // reduced: the type-II regression, which allows for errors in both
}

// Stats works out the statistics.
func (a *Agreement) Stats() Stats {
	nan := math.NaN()
	differences := func(m moments) (bias, rmsd float64) {
		if m.area == 0 {
			return nan, nan
		}
		return m.y - m.x, math.Sqrt(m.squares / m.area)
	}
	m := a.compared
	through := func(slope float64) matchup.Line { return matchup.Line{Slope: slope, Intercept: m.y - slope*m.x} }
	s := Stats{
		Count:        a.count,
		LogBias:      nan,
		LogRMSD:      nan,
		Correlation:  max(-1, min(1, m.xy/math.Sqrt(m.xx*m.yy))),
		LeastSquares: through(m.xy / m.xx),
		MajorAxis:    through(nan),
	}
	if !math.IsNaN(s.Correlation) {
		s.MajorAxis = through(math.Copysign(math.Sqrt(m.yy/m.xx), m.xy))
	}
	s.Bias, s.RMSD = differences(a.linear)
	if a.Log {
		s.LogBias, s.LogRMSD = differences(m)
	}
	return s
}

// String returns the statistics as a small table.
func (a *Agreement) String() string {
	var b strings.Builder
	line := func(label, value string) { fmt.Fprintf(&b, "  %-27s %s\n", label, value) }
	figure := func(label string, x float64, units string) {
		if math.IsNaN(x) {
			line(label, "undefined")
		} else {
			line(label, strings.TrimSuffix(strings.TrimSpace(fmt.Sprintf("%.5g %s", x, units)), " 1"))
		}
	}
	s := a.Stats()
	first, second := a.Labels()
	fmt.Fprintf(&b, "%s against %s\n", first, second)
	line("steps", strconv.Itoa(a.Steps))
	line("cells", strconv.Itoa(s.Count))
	figure("bias", s.Bias, a.Parameter.Units)
	figure("RMSD", s.RMSD, a.Parameter.Units)
	scale := ""
	if a.Log {
		scale = " (log10)"
		figure("bias"+scale, s.LogBias, "")
		figure("RMSD"+scale, s.LogRMSD, "")
	}
	figure("correlation"+scale, s.Correlation, "")
	line("regression"+scale, s.LeastSquares.String())
	line("reduced major axis"+scale, s.MajorAxis.String())
	return b.String()
}

// Labels returns the two parameters' names, each after its sensor's if all steps have the same.
func (a *Agreement) Labels() (first, second string) {
	first = strings.TrimSpace(a.FirstSensor + " " + a.Parameter.Name)
	second = strings.TrimSpace(a.SecondSensor + " " + a.SecondName)
	return first, second
}

// number is null in JSON if it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if !ieee.IsFinite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// MarshalJSON gives the statistics in full, with null for those that are undefined.
func (a *Agreement) MarshalJSON() ([]byte, error) {
	s := a.Stats()
	return json.Marshal(struct {
		Parameter    string `json:"parameter"`
		With         string `json:"with"`
		Units        string `json:"units"`
		Log          bool   `json:"log10"`
		Steps        int    `json:"steps"`
		Count        int    `json:"count"`
		Bias         number `json:"bias"`
		RMSD         number `json:"rmsd"`
		LogBias      number `json:"log10_bias"`
		LogRMSD      number `json:"log10_rmsd"`
		Correlation  number `json:"correlation"`
		Slope        number `json:"slope"`
		Intercept    number `json:"intercept"`
		RMASlope     number `json:"rma_slope"`
		RMAIntercept number `json:"rma_intercept"`
	}{
		Parameter:    a.Parameter.Name,
		With:         a.SecondName,
		Units:        a.Parameter.Units,
		Log:          a.Log,
		Steps:        a.Steps,
		Count:        s.Count,
		Bias:         number(s.Bias),
		RMSD:         number(s.RMSD),
		LogBias:      number(s.LogBias),
		LogRMSD:      number(s.LogRMSD),
		Correlation:  number(s.Correlation),
		Slope:        number(s.LeastSquares.Slope),
		Intercept:    number(s.LeastSquares.Intercept),
		RMASlope:     number(s.MajorAxis.Slope),
		RMAIntercept: number(s.MajorAxis.Intercept),
	})
}
