package czcs

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/octsconv/octsconv/dataset"
)

// search finds a scene's epsilons. It sees every usable pixel, each line on one
// goroutine but the lines in any order, and its answer must not depend on that order.
type search interface {
	see(o *observation, at Pixel)
	result() (finding, error)
}

// finding is the epsilons, and the method that found them.
type finding struct {
	Epsilons
	method string
	attrs  dataset.Attrs
}

func newSearch(o Options, lines int) search {
	switch {
	case o.Epsilons != nil:
		return given(*o.Epsilons)
	case o.Algorithm == Algorithm1:
		return &chosenPixel{at: *o.ClearWater}
	case o.Algorithm == Algorithm4:
		return new(statistics)
	}
	return &bestPixel{perAerosol: o.Algorithm == Algorithm3, lines: make([]candidate, lines)}
}

type given Epsilons

func (given) see(*observation, Pixel) {}

func (g given) result() (finding, error) { return finding{Epsilons: Epsilons(g), method: "given"}, nil }

const validity = "3 >= epsilon(443) >= epsilon(520) >= epsilon(550) >= 1"

func (p Pixel) attrs() dataset.Attrs {
	return dataset.Attrs{
		dataset.NumberAttr("clear_water_line", int32(p.Line)),
		dataset.NumberAttr("clear_water_pixel", int32(p.Pixel)),
	}
}

// chosenPixel is the search of algorithm 1.
type chosenPixel struct {
	at       Pixel
	observed *observation
}

func (c *chosenPixel) see(o *observation, at Pixel) {
	if at == c.at {
		c.observed = new(*o)
	}
}

func (c *chosenPixel) result() (finding, error) {
	fail := fmt.Errorf("%w at line %d, pixel %d", ErrNoClearWater, c.at.Line, c.at.Pixel)
	if c.observed == nil {
		return finding{}, fmt.Errorf("%w: it is land, cloud, saturated or missing", fail)
	}
	e, valid := c.observed.epsilons()
	switch {
	case c.observed.residual[b670] <= 0:
		return finding{}, fmt.Errorf("%w: it shows no aerosol at 670 nm", fail)
	case !valid:
		return finding{}, fmt.Errorf("%w: its epsilons %.3f fail the check %s", fail, e, validity)
	}
	return finding{e, "the chosen clear-water pixel", c.at.attrs()}, nil
}

// bestPixel is the search of algorithms 2 and 3.
type bestPixel struct {
	perAerosol bool
	lines      []candidate // the best of each
}

type candidate struct {
	Epsilons
	at    Pixel
	score float64
	count int // of the valid pixels that it is the best of
}

func (c *candidate) merge(other candidate) {
	count := c.count + other.count
	if other.count > 0 && (c.count == 0 || other.score < c.score) {
		*c = other
	}
	c.count = count
}

func (b *bestPixel) see(o *observation, at Pixel) {
	const leastZenith = 0.6 * 180 / math.Pi
	ratio := o.total[b443] / o.total[b520]
	if o.sunZenith <= leastZenith || o.viewZenith <= leastZenith || o.total[b670] >= 1.4 || ratio <= 0.9 || ratio >= 2 {
		return
	}
	if e, valid := o.epsilons(); valid {
		score := e[b443]
		if b.perAerosol {
			score /= o.residual[b670]
		}
		b.lines[at.Line].merge(candidate{e, at, score, 1})
	}
}

func (b *bestPixel) result() (finding, error) {
	var best candidate
	for _, c := range b.lines {
		best.merge(c)
	}
	if best.count == 0 {
		return finding{}, fmt.Errorf(
			"%w: no pixel with both zenith angles above 0.6 rad, Lt(670) below 1.4 and Lt(443)/Lt(520) "+
				"between 0.9 and 2 has %s",
			ErrNoClearWater,
			validity,
		)
	}
	method := "the clear-water pixel with the lowest epsilon(443)"
	if b.perAerosol {
		method += "/La(670)"
	}
	return finding{best.Epsilons, method, append(best.at.attrs(), countAttr(best.count))}, nil
}

func countAttr(n int) dataset.Attr { return dataset.NumberAttr("clear_water_count", int32(n)) }

// statistics is the search of algorithm 4.
type statistics struct{ e520, e550 histogram }

// The ratios of Lss(443) to Lss(550) that give a pigment of 0.25 and of 0.1 mg m^-3.
var leastClearRatio, mostClearRatio = ratioOfPigment(0.25), ratioOfPigment(0.1)

func (s *statistics) see(o *observation, _ Pixel) {
	blue := (o.residual[b443] - o.aerosol[b443]) * o.toSubsurface(b443)
	green := (o.residual[b550] - o.aerosol[b550]) * o.toSubsurface(b550)
	if blue <= leastClearRatio*green || blue >= mostClearRatio*green {
		return
	}
	if e, valid := o.epsilons(); valid {
		s.e520.add(e[b520])
		s.e550.add(e[b550])
	}
}

func (s *statistics) result() (finding, error) {
	n, mean520, deviation520 := s.e520.summary()
	_, mean550, deviation550 := s.e550.summary()
	if n == 0 {
		return finding{}, fmt.Errorf(
			"%w: no pixel whose first estimate of pigment is between 0.1 and 0.25 mg m^-3 has %s",
			ErrNoClearWater, validity,
		)
	}
	e520, e550 := mean520-deviation520, mean550-deviation550 // equation 19
	return finding{
		Epsilons{epsilon443(e520, e550), e520, e550},
		"the mean less the quartile deviation over the clear-water pixels",
		dataset.Attrs{
			countAttr(n),
			dataset.NumberAttr("epsilon_mean_520_550", mean520, mean550),
			dataset.NumberAttr("epsilon_quartile_deviation_520_550", deviation520, deviation550),
		},
	}, nil
}

// histogram counts epsilons from 1 to 3.
type histogram [2*binsPerUnit + 1]atomic.Int32

const binsPerUnit = 10_000

func (h *histogram) add(epsilon float64) { h[int((epsilon-1)*binsPerUnit+0.5)].Add(1) }

// summary returns the count, the mean, and half the distance between the quartiles.
func (h *histogram) summary() (n int, mean, quartileDeviation float64) {
	var sum float64
	for bin := range h {
		count := int(h[bin].Load())
		n += count
		sum += float64(count * bin)
	}
	quartile := func(k int) float64 {
		bin := 0
		for seen := int(h[0].Load()); 4*seen < k*n; seen += int(h[bin].Load()) {
			bin++
		}
		return float64(bin) / binsPerUnit
	}
	return n, 1 + sum/float64(n)/binsPerUnit, (quartile(3) - quartile(1)) / 2
}
