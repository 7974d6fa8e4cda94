package extract

import (
	"time"

	"github.com/octsconv/octsconv/product"
)

// span is the time that a product or a scan line stands for. It is zero if that is not known.
type span struct {
	start, end time.Time
	nominal    time.Time // the one time that it is known by
}

// spanOf covers a product's observations, and the whole period of a composite.
func spanOf(p product.Product) span {
	var s span
	info := p.About()
	s.cover(info.Start)
	s.cover(info.End)
	if swath, ok := p.(*product.Swath); ok {
		for _, t := range swath.Times {
			s.cover(t)
		}
	}
	s.nominal = s.start
	if period := info.Period; !period.Start.IsZero() && !period.End.IsZero() {
		s.cover(period.Start)
		s.cover(period.End)
		s.nominal = period.Start
	}
	return s
}

func (s *span) cover(t time.Time) {
	if t.IsZero() {
		return
	}
	if s.start.IsZero() || t.Before(s.start) {
		s.start = t
	}
	if s.end.IsZero() || t.After(s.end) {
		s.end = t
	}
}

// since returns the gap from a point to the span: negative if the span comes first.
func (s span) since(p Point) time.Duration {
	switch end := p.Time.Add(p.Span); {
	case p.Time.IsZero() || s.start.IsZero():
		return 0
	case s.start.After(end):
		return s.start.Sub(end)
	case s.end.Before(p.Time):
		return s.end.Sub(p.Time)
	}
	return 0
}
