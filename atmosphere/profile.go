package atmosphere

import (
	_ "embed" // for the model atmospheres
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Level is the state of the air at one pressure.
type Level struct {
	Pressure    float64
	Temperature float64
	Fractions   PerGas // by volume, of moist air
}

// Profile is the air from the surface up: at least two levels, by falling pressure.
// Between levels, temperature and the logarithm of each fraction are linear in
// the logarithm of pressure.
type Profile []Level

//go:embed afgl.txt
var afgl string

// StandardNames lists the six model atmospheres of Anderson et al. 1986 (AFGL-TR-86-0110).
func StandardNames() []string {
	return []string{
		"tropical", "midlatitude_summer", "midlatitude_winter", "subarctic_summer", "subarctic_winter", "us_standard",
	}
}

// Standard returns the model atmosphere of that name. A hyphen may stand for the underscore.
func Standard(name string) (Profile, error) {
	key := strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(name))
	if !slices.Contains(StandardNames(), key) {
		return nil, fmt.Errorf("unknown model atmosphere %q: choose from %s", name, strings.Join(StandardNames(), ", "))
	}
	_, table, _ := strings.Cut(afgl, "\n"+key)
	var p Profile
	for row := range strings.Lines(strings.TrimSpace(table)) {
		words := strings.Fields(row)
		if len(words) == 1 { // the next model's name
			break
		}
		numbers := make([]float64, len(words))
		for i, word := range words {
			var err error
			numbers[i], err = strconv.ParseFloat(word, 64)
			if err != nil {
				return nil, fmt.Errorf("the table of %s: %w", key, err)
			}
		}
		level := Level{Pressure: numbers[0], Temperature: numbers[1]}
		for g, ppmv := range numbers[2:] {
			level.Fractions[g] = ppmv * 1e-6
		}
		p = append(p, level)
	}
	return p, nil
}

// at returns the state at a pressure. Beyond its ends, the profile is constant.
func (p Profile) at(pressure float64) Level {
	above := slices.IndexFunc(p, func(l Level) bool { return l.Pressure <= pressure })
	var level Level
	switch above {
	case -1:
		level = p[len(p)-1]
	case 0:
		level = p[0]
	default:
		low, high := p[above-1], p[above]
		f := math.Log(pressure/low.Pressure) / math.Log(high.Pressure/low.Pressure)
		level.Temperature = low.Temperature + f*(high.Temperature-low.Temperature)
		for g := range level.Fractions {
			level.Fractions[g] = math.Pow(low.Fractions[g], 1-f) * math.Pow(high.Fractions[g], f)
		}
	}
	level.Pressure = pressure
	return level
}

func (p Profile) validate() error {
	if len(p) < 2 {
		return errors.New("a profile needs at least two levels")
	}
	for i, level := range p {
		if !isAir(level.Pressure, level.Temperature) || i > 0 && level.Pressure >= p[i-1].Pressure {
			return fmt.Errorf("level %d, at %g hPa and %g K, is impossible or out of order",
				i+1, level.Pressure, level.Temperature)
		}
	}
	return nil
}

// isAir reports whether a pressure and a temperature are within what the model can compute.
func isAir(pressure, temperature float64) bool {
	return pressure > 0 && pressure <= 20*standardPressure && temperature >= 100 && temperature <= 500
}

// Layer is a uniform slab of air, or a laboratory cell.
type Layer struct {
	Pressure    float64
	Temperature float64
	Height      float64 // km above the surface
	Amounts     PerGas  // on a vertical path
	// Air is the amount of all molecules. If it is 0, each gas is a trace that does not broaden its own lines.
	Air float64
}

// fraction returns a gas's share of the layer by volume.
func (l *Layer) fraction(g Gas) float64 {
	if l.Air == 0 {
		return 0
	}
	return l.Amounts[g] / l.Air
}

// MaxLayers bounds the layers of a path.
const MaxLayers = 100

// Layers cuts the profile into n layers of equal mass, the lowest first. A layer's
// pressure, temperature and height are means by mass.
func (p Profile) Layers(n int) ([]Layer, error) {
	if n < 1 || n > MaxLayers {
		return nil, fmt.Errorf("there can be 1 to %d layers, not %d", MaxLayers, n)
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	const (
		parts       = 500      // of each layer, for the midpoint rule
		gasConstant = 8.314463 // J/(mol K)
	)
	step := p[0].Pressure / float64(n*parts)
	layers := make([]Layer, n)
	height := 0.0
	for i := range n * parts {
		level := p.at(p[0].Pressure - (float64(i)+0.5)*step)
		water := level.Fractions[H2O]
		molarMass := dryAirMass*(1-water) + waterMass*water
		// 1 hPa weighs 100/g kg/m2, which is 10/g g/cm2.
		air := 10 * step / gravity * avogadro / molarMass
		// With the molar mass in g/mol, the scale height RT/(Mg) is in km.
		thickness := gasConstant * level.Temperature / (molarMass * gravity) * step / level.Pressure
		layer := &layers[i/parts]
		layer.Pressure += level.Pressure / parts
		layer.Temperature += level.Temperature / parts
		layer.Height += (height + thickness/2) / parts
		layer.Air += air
		for g, fraction := range level.Fractions {
			layer.Amounts[g] += air * fraction
		}
		height += thickness
	}
	return layers, nil
}

// WaterColumn returns the water vapour in the layers, in g/cm2.
func WaterColumn(layers []Layer) float64 {
	total := 0.0
	for _, layer := range layers {
		total += layer.Amounts[H2O]
	}
	return total / avogadro * waterMass
}

// airMass returns the length of a path through the layer, as a multiple of the
// vertical one. The zenith angle is that at the surface, in degrees. The Earth is
// a sphere, and refraction keeps n r sin(angle) constant.
func (l *Layer) airMass(zenith float64, lowest *Layer) float64 {
	const earthRadius = 6371.0 // km
	refractiveIndex := func(l *Layer) float64 { return 1 + 77.5e-6*l.Pressure/l.Temperature }
	sine := math.Sin(zenith*math.Pi/180) * earthRadius / (earthRadius + l.Height) *
		refractiveIndex(lowest) / refractiveIndex(l)
	return 1 / math.Sqrt(1-sine*sine)
}
