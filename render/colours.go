package render

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

const (
	linear      = "linear"
	logarithmic = "log"
)

// colours turns values into colours.
type colours struct {
	product.Display
	table [shades]color.RGBA
	// A value lies at slope*x + offset along the colour bar, where x is the value or its logarithm.
	slope, offset float64
}

func (c *colours) setRange(d product.Display) {
	low, high := d.Min, d.Max
	if d.Log {
		low, high = math.Log(low), math.Log(high)
	}
	c.Display, c.slope, c.offset = d, 1/(high-low), -low/(high-low)
}

// position returns where a value lies on the colour bar, which runs from 0 to 1.
func (c *colours) position(value float64) float64 {
	if c.Log {
		value = math.Log(max(value, 0))
	}
	return float64(c.slope*value) + c.offset
}

// value is the inverse of position.
func (c *colours) value(position float64) float64 {
	x := (position - c.offset) / c.slope
	if c.Log {
		return math.Exp(x)
	}
	return x
}

// shade returns the index in the table of a position on the bar, or of its nearer end.
func shade(position float64) int { return int(max(0, min(position*shades, shades-1))) }

func (s *subject) colours(shown lines, opts Options) (*colours, error) {
	own := opts.Palette == ownPalette
	if own && len(s.palette) == 0 {
		return nil, fmt.Errorf(
			"the product has no palette of its own for %q: choose from %s", s.field.Name,
			strings.Join(Palettes()[:len(ramps)], ", "),
		)
	}
	e, usual := s.field.Encoding, s.field.Display
	byBytes := own && s.field.Stored.Type == dataset.Uint8 && len(s.palette) == 256 && e.Scale() > 0
	if byBytes {
		usual = product.Display{Min: e.Value(0.5), Max: e.Value(255.5), Log: e.Base != 0}
	}
	display, err := settle(usual, shown, opts)
	if err != nil {
		return nil, err
	}
	c := new(colours)
	c.setRange(display)
	name := cmp.Or(opts.Palette, s.usualPalette())
	for i := range c.table {
		at := (float64(i) + 0.5) / shades
		switch {
		case byBytes: // each value keeps the colour that the file gives it
			c.table[i] = s.palette[int(max(1, min(math.Round(e.Count(max(c.value(at), usual.Min))), 255)))]
		case own:
			c.table[i] = s.palette[i*min(len(s.palette), shades)/shades]
		default:
			c.table[i] = ramp(name, float64(i)/(shades-1))
		}
		c.table[i].A = 0xff
	}
	return c, nil
}

func (s *subject) usualPalette() string {
	if strings.HasSuffix(s.field.StandardName, "temperature") {
		return "plasma"
	}
	return "viridis"
}

// settle returns the range and the scale: as asked for, or else as is usual for
// the parameter, or else as suits its values.
func settle(d product.Display, shown lines, opts Options) (product.Display, error) {
	if r := opts.Range; r != (product.Range{}) {
		d = product.Display{Min: r.Min, Max: r.Max, Log: d.Log && r.Min > 0}
	}
	if opts.Scale != "" {
		d.Log = opts.Scale == logarithmic
	}
	if d.Min < d.Max && (!d.Log || d.Min > 0) {
		return d, nil
	}
	sample, err := shown.sample(d.Log)
	if err != nil {
		return d, err
	}
	return spanning(sample, d.Log), nil
}

// sample returns an even sample, in ascending order, of the values that the scale can show.
func (each lines) sample(positive bool) ([]float32, error) {
	const most = 1 << 16
	var sample []float32
	seen, every := 0, 1
	err := each(func(_ int, values []float32) {
		for _, x := range values {
			if !isFinite(x) || positive && x <= 0 {
				continue
			}
			seen++
			if seen&(every-1) == 0 {
				sample = append(sample, x)
			}
			if len(sample) == most {
				for i := range most / 2 {
					sample[i] = sample[2*i+1]
				}
				sample, every = sample[:most/2], 2*every
			}
		}
	})
	slices.Sort(sample)
	return sample, err
}

// spanning returns a range in round numbers that holds all but the outer hundredths of a sorted sample.
func spanning(sample []float32, log bool) product.Display {
	low, high := 1.0, 1.0
	if n := len(sample); n > 0 {
		low, high = float64(sample[n/100]), float64(sample[n-1-n/100])
	}
	if log {
		down, up := math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Floor(math.Log10(high)))
		return product.Display{Min: math.Floor(low/down) * down, Max: math.Floor(high/up+1) * up, Log: true}
	}
	if low == high {
		half := cmp.Or(math.Abs(low)/2, 1)
		low, high = low-half, high+half
	}
	step := roundStep((high - low) / 20)
	return product.Display{Min: math.Floor(low/step) * step, Max: math.Ceil(high/step) * step}
}
