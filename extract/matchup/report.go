package matchup

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/internal/base/ieee"
	"github.com/octsconv/octsconv/product"
)

// Matchup is the pairs of a column of measurements and a parameter.
type Matchup struct {
	Column    string
	Parameter product.Parameter
	Synthetic bool       // a product among them is not an observation
	Rejected  Rejections // of the rows that have a measurement and a product with the parameter
	Pairs
}

// figure spells a statistic for people.
func figure(x float64) string {
	if math.IsNaN(x) {
		return "undefined"
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

// String gives the slope and the intercept.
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
	s := m.Stats()
	scale := ""
	fmt.Fprintf(&b, "%s against %s\n", m.Parameter.Name, m.Column)
	line("count", strconv.Itoa(s.Count))
	line("bias", figure(s.Bias)+" "+m.units())
	line("RMSE", figure(s.RMSE)+" "+m.units())
	line("mean absolute error", figure(s.MAE)+" "+m.units())
	line("median ratio", figure(s.MedianRatio))
	line("median difference", figure(s.MedianPercentDifference)+" %")
	if m.Log {
		scale = " (log10)"
		line("bias"+scale, figure(s.LogBias))
		line("RMSE"+scale, figure(s.LogRMSE))
		line("mean absolute error"+scale, figure(s.LogMAE))
	}
	line("correlation"+scale, figure(s.Correlation))
	line("regression"+scale, s.LeastSquares.String())
	line("reduced major axis"+scale, s.MajorAxis.String())
	if len(m.Rejected) > 0 {
		line("rejected", m.Rejected.String())
	}
	return b.String()
}

func (m *Matchup) units() string {
	if m.Parameter.Units == "1" {
		return ""
	}
	return m.Parameter.Units
}

// statsJSON is the form in which a match-up is printed.
type statsJSON struct {
	Column        string     `json:"column"`
	Parameter     string     `json:"parameter"`
	Units         string     `json:"units"`
	Log           bool       `json:"log10"`
	Count         int        `json:"count"`
	Bias          *float64   `json:"bias"`
	RMSE          *float64   `json:"rmse"`
	MAE           *float64   `json:"mae"`
	MedianRatio   *float64   `json:"median_ratio"`
	MedianPercent *float64   `json:"median_percent_difference"`
	LogBias       *float64   `json:"log10_bias"`
	LogRMSE       *float64   `json:"log10_rmse"`
	LogMAE        *float64   `json:"log10_mae"`
	Correlation   *float64   `json:"correlation"`
	Slope         *float64   `json:"slope"`
	Intercept     *float64   `json:"intercept"`
	RMASlope      *float64   `json:"rma_slope"`
	RMAIntercept  *float64   `json:"rma_intercept"`
	Rejected      Rejections `json:"rejected,omitempty"`
}

// MarshalJSON gives the statistics in full, with null for those that are undefined.
func (m *Matchup) MarshalJSON() ([]byte, error) {
	s := m.Stats()
	return json.Marshal(statsJSON{
		Column:        m.Column,
		Parameter:     m.Parameter.Name,
		Units:         m.Parameter.Units,
		Log:           m.Log,
		Count:         s.Count,
		Bias:          finite(s.Bias),
		RMSE:          finite(s.RMSE),
		MAE:           finite(s.MAE),
		MedianRatio:   finite(s.MedianRatio),
		MedianPercent: finite(s.MedianPercentDifference),
		LogBias:       finite(s.LogBias),
		LogRMSE:       finite(s.LogRMSE),
		LogMAE:        finite(s.LogMAE),
		Correlation:   finite(s.Correlation),
		Slope:         finite(s.LeastSquares.Slope),
		Intercept:     finite(s.LeastSquares.Intercept),
		RMASlope:      finite(s.MajorAxis.Slope),
		RMAIntercept:  finite(s.MajorAxis.Intercept),
		Rejected:      m.Rejected,
	})
}

func finite(x float64) *float64 {
	if !ieee.IsFinite(x) {
		return nil
	}
	return &x
}
