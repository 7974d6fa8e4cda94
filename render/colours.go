package render

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// colours turns values into colours.
type colours struct {
	product.Display
	table [shades]color.RGBA
	// A value lies at slope*x + offset along the colour bar, where x is the value or its logarithm.
	slope, offset float64
	// below and above say that values lie beyond the ends.
	below, above bool
	// classes, if any, have a colour each, in place of the bar. They ascend.
	classes []class
}

// class is one value of a categorical parameter.
type class struct {
	keyItem
	value  float32
	colour color.RGBA
}

func newColours(d product.Display) *colours {
	low, high := d.Min, d.Max
	if d.Log {
		low, high = math.Log(low), math.Log(high)
	}
	return &colours{Display: d, slope: 1 / (high - low), offset: -low / (high - low)}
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

// of returns the colour of a finite value.
func (c *colours) of(value float32) color.RGBA {
	for i := range c.classes {
		if c.classes[i].value == value {
			return c.classes[i].colour
		}
	}
	return c.table[shade(c.position(float64(value)))]
}

func (c *colours) ticks() []tick {
	if c.Log {
		return logTicks(c.Min, c.Max)
	}
	return linearTicks(c.Min, c.Max, 8)
}

// shade returns the index in the table of a position on the bar, or of its nearer end.
func shade(position float64) int { return int(max(0, min(position*shades, shades-1))) }

// fillTable spreads a palette along the bar.
func (c *colours) fillTable(p Palette) {
	// A diverging palette is palest at no change, wherever that lies.
	neutral := c.position(0)
	if c.Log {
		neutral = c.position(1)
	}
	for i := range c.table {
		at := float64(i) / (shades - 1)
		if p == Diverging && neutral >= 0 && neutral <= 1 {
			at = 0.5 + (at-neutral)/(2*max(neutral, 1-neutral))
		}
		c.table[i] = p.colour(at)
	}
}

// chooseColours returns the colours for a field whose values are those of the sample.
// own is the product's palette, or nil.
func chooseColours(f *product.Field, own []color.RGBA, values *sample, opts Options) (*colours, error) {
	if opts.Palette == ProductPalette && len(own) == 0 {
		return nil, fmt.Errorf("the product has no palette of its own for %q: choose from %s",
			f.Name, listed(Palettes()[:len(ramps)]))
	}
	slices.Sort(values.kept)
	usual, palette := usualColours(f.Parameter, values, opts)
	e := f.Encoding
	byBytes := opts.Palette == ProductPalette && f.Stored.Type == dataset.Uint8 && len(own) == 256 && e.Scale() > 0
	if byBytes {
		usual = product.Display{Min: e.Value(0.5), Max: e.Value(255.5), Log: e.Base != 0}
	}
	c := newColours(displayRange(usual, values, opts))
	if values.count > 0 {
		c.below = c.position(float64(values.least)) < -1e-6
		c.above = c.position(float64(values.most)) > 1+1e-6
	}
	if opts.Palette != ProductPalette {
		c.fillTable(cmp.Or(opts.Palette, palette))
		if f.Categorical && !opts.ranged() && len(values.distinct) <= mostClasses {
			c.classes = classesOf(f, values.distinct, opts.Palette)
		}
		return c, nil
	}
	for i := range c.table {
		entry := i * min(len(own), shades) / shades
		if byBytes { // each value keeps the colour that the file gives it
			value := max(c.value((float64(i)+0.5)/shades), usual.Min)
			entry = int(max(1, min(math.Round(e.Count(value)), 255)))
		}
		c.table[i] = own[entry]
		c.table[i].A = 0xff
	}
	return c, nil
}

// usualColours returns the range and the palette that suit a parameter. The range is empty if none does.
func usualColours(p product.Parameter, values *sample, opts Options) (product.Display, Palette) {
	low, high := values.percentile(1), values.percentile(99)
	diverging := opts.Palette == Diverging
	switch {
	case p.Categorical:
	case isCalled(p, "ratio") && low > 0 && low < 4 && high > 0.25:
		factor := ratioLimit(max(high, 1/low))
		return product.Display{Min: 1 / factor, Max: factor, Log: true}, Diverging
	case diverging && opts.Scale == Log:
	case diverging || isCalled(p, "difference", "diff", "anomaly", "anomalies", "anom", "bias") || isSigned(p, values):
		if opts.Scale == Log || opts.ranged() && opts.Range.Min > 0 {
			break
		}
		reach := cmp.Or(max(-low, high), 1)
		step := roundStep(reach / 5)
		reach = step * math.Ceil(reach/step-1e-6)
		return product.Display{Min: -reach, Max: reach}, Diverging
	}
	d := p.Display
	if values.count > 0 && (float64(values.most) < d.Min || float64(values.least) > d.Max) {
		d = product.Display{Log: d.Log && low > 0}
	}
	if strings.HasSuffix(p.StandardName, "temperature") {
		return d, Plasma
	}
	return d, Viridis
}

// isCalled reports whether the parameter's name or long name has one of the words.
func isCalled(p product.Parameter, words ...string) bool {
	text := p.Name
	if !strings.Contains(strings.ToLower(p.LongName), "normalized difference") {
		text += " " + p.LongName
	}
	own := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(own, word) })
}

// isSigned reports whether the values are departures from something, though the name does not say so.
// Other programs leave an anomaly of chlorophyll its name, and only its negative values tell.
func isSigned(p product.Parameter, values *sample) bool {
	d := p.Display
	if d.Min == d.Max {
		return p.StandardName == "" && values.percentile(25) < 0 && values.percentile(75) > 0
	}
	if d.Log || d.Min > 0 {
		return values.percentile(20) < 0
	}
	return values.percentile(10) < d.Min-(d.Max-d.Min)/40 && values.percentile(90) > 0
}

// ratioLimit returns a round factor that is at least x.
func ratioLimit(x float64) float64 {
	for _, factor := range []float64{1.05, 1.1, 1.25, 1.5, 2, 3, 5} {
		if factor >= x {
			return factor
		}
	}
	return roundStep(x)
}

// displayRange returns the range and the scale: as asked for, or else the usual ones, or else as suits the values.
func displayRange(d product.Display, values *sample, opts Options) product.Display {
	if r := opts.Range; opts.ranged() {
		d = product.Display{Min: r.Min, Max: r.Max, Log: d.Log && r.Min > 0}
	}
	if opts.Scale != "" {
		d.Log = opts.Scale == Log
	}
	if d.Min < d.Max && (!d.Log || d.Min > 0) {
		return d
	}
	sorted := values.kept
	if d.Log {
		firstPositive, _ := slices.BinarySearch(sorted, math.SmallestNonzeroFloat32)
		sorted = sorted[firstPositive:]
	}
	return spanning(sorted, d.Log)
}

// spanning returns a range in round numbers from the 1st to the 99th percentile of sorted values.
func spanning(sorted []float32, log bool) product.Display {
	low, high := 1.0, 1.0
	if n := len(sorted); n > 0 {
		low, high = float64(sorted[n/100]), float64(sorted[n-1-n/100])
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

// classesOf gives each value a colour, and the name that CF's flag_meanings has for it.
func classesOf(f *product.Field, values []float32, palette Palette) []class {
	codes, meanings := f.Attrs.Floats("flag_values"), strings.Fields(f.Attrs.Text("flag_meanings"))
	values = slices.Clone(values)
	if len(codes) == 2 && len(values) == 1 && slices.Contains(codes, float64(values[0])) {
		values = []float32{float32(codes[0]), float32(codes[1])} // so that a flag's colours never swap
	}
	slices.Sort(values)
	classes := make([]class, len(values))
	for i, value := range values {
		text := number(float64(value))
		if at := slices.Index(codes, float64(value)); at >= 0 && len(meanings) == len(codes) {
			text += ": " + strings.ReplaceAll(meanings[at], "_", " ")
		}
		colour := cmp.Or(palette, Viridis).colour(0.2 + 0.8*float64(i)/float64(max(len(values)-1, 1)))
		classes[i] = class{keyItem{text: text, colour: colour}, value, colour}
	}
	return classes
}
