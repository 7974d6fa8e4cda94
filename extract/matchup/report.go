package matchup

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/product"
)

// Matchup is the pairs of a column of measurements and a parameter.
type Matchup struct {
	Column    string
	Parameter product.Parameter
	Synthetic bool // a product among them is not an observation
	Pairs
}

// figure spells a statistic for people.
func figure(x float64) string {
	if math.IsNaN(x) {
		return "undefined"
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

func (l Line) String() string {
	if math.IsNaN(l.Slope) {
		return figure(l.Slope)
	}
	return fmt.Sprintf("slope %s, intercept %s", figure(l.Slope), figure(l.Intercept))
}

// String returns the statistics as a small table.
func (m *Matchup) String() string {
	var b strings.Builder
	line := func(label, value string) { fmt.Fprintf(&b, "  %-27s %s\n", label, strings.TrimSpace(value)) }
	s, scale := m.Stats(), ""
	fmt.Fprintf(&b, "%s against %s\n", m.Parameter.Name, m.Column)
	line("count", strconv.Itoa(s.Count))
	line("bias", figure(s.Bias)+" "+m.units())
	line("RMSE", figure(s.RMSE)+" "+m.units())
	line("median ratio", figure(s.MedianRatio))
	if m.Log {
		scale = " (log10)"
		line("bias"+scale, figure(s.LogBias))
		line("RMSE"+scale, figure(s.LogRMSE))
	}
	line("correlation"+scale, figure(s.Correlation))
	line("regression"+scale, s.LeastSquares.String())
	line("reduced major axis"+scale, s.MajorAxis.String())
	return b.String()
}

func (m *Matchup) units() string {
	if m.Parameter.Units == "1" {
		return ""
	}
	return m.Parameter.Units
}

// MarshalJSON gives the statistics in full, with null for those that are undefined.
func (m *Matchup) MarshalJSON() ([]byte, error) {
	s := m.Stats()
	return json.Marshal(struct {
		Column       string   `json:"column"`
		Parameter    string   `json:"parameter"`
		Units        string   `json:"units"`
		Log          bool     `json:"log10"`
		Count        int      `json:"count"`
		Bias         *float64 `json:"bias"`
		RMSE         *float64 `json:"rmse"`
		MedianRatio  *float64 `json:"median_ratio"`
		LogBias      *float64 `json:"log10_bias"`
		LogRMSE      *float64 `json:"log10_rmse"`
		Correlation  *float64 `json:"correlation"`
		Slope        *float64 `json:"slope"`
		Intercept    *float64 `json:"intercept"`
		RMASlope     *float64 `json:"rma_slope"`
		RMAIntercept *float64 `json:"rma_intercept"`
	}{
		m.Column,
		m.Parameter.Name,
		m.Parameter.Units,
		m.Log,
		s.Count,
		finite(s.Bias),
		finite(s.RMSE),
		finite(s.MedianRatio),
		finite(s.LogBias),
		finite(s.LogRMSE),
		finite(s.Correlation),
		finite(s.LeastSquares.Slope),
		finite(s.LeastSquares.Intercept),
		finite(s.MajorAxis.Slope),
		finite(s.MajorAxis.Intercept),
	})
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
