package czcs_test

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// This file simulates scenes. It is written from the physics and the guide's
// tables, in another form than the retrieval and with none of its code: rays are
// vectors, and reflection follows Fresnel's sine and tangent laws.

var (
	nanometres = [4]float64{443, 520, 550, 670}
	index      = [4]float64{1.347, 1.342, 1.341, 1.337}
	// Midlatitude winter.
	air   = [4]float64{.2316, .1224, .0964, .0442}
	ozone = [4]float64{.0069, .0237, .0390, .0226}
)

type vector [3]float64

func towards(zenith, azimuth float64) vector {
	z, a := zenith*math.Pi/180, azimuth*math.Pi/180
	return vector{math.Sin(z) * math.Sin(a), math.Sin(z) * math.Cos(a), math.Cos(z)}
}

func phase(from, to vector) float64 {
	cos := from[0]*to[0] + from[1]*to[1] + from[2]*to[2]
	return 3 * (1 + cos*cos) / (16 * math.Pi)
}

func reflectance(v vector, n float64) float64 {
	i := math.Acos(v[2])
	r := math.Asin(math.Sin(i) / n)
	return (math.Pow(math.Sin(i-r)/math.Sin(i+r), 2) + math.Pow(math.Tan(i-r)/math.Tan(i+r), 2)) / 2
}

func through(v vector, band int) float64 { return math.Exp(-(air[band]/2 + ozone[band]) / v[2]) }

// place is the truth at one pixel.
type place struct {
	pigment, aerosol float64
	angstrom         float64
	sun, view        [2]float64 // zenith and azimuth
	cloud            bool
}

func (p place) epsilon(band int) float64 { return math.Pow(670/nanometres[band], p.angstrom) }

// subsurface returns the radiances beneath the surface. Water of up to 0.25
// mg m^-3 is the guide's clear water; richer water is darker at 520 nm.
func (p place) subsurface() (lss [4]float64) {
	sun, view := towards(p.sun[0], p.sun[1]), towards(p.view[0], p.view[1])
	beneath := func(normalized float64, band int) float64 {
		return normalized * sun[2] * through(sun, band) * index[band] * index[band] / (1 - reflectance(view, index[band]))
	}
	lss[1], lss[2] = beneath(0.495, 1), beneath(0.280, 2)
	lss[0] = lss[2] * math.Pow(p.pigment/1.13, -1/1.71)
	if p.pigment > 0.25 {
		lss[1] = lss[2] * math.Pow(p.pigment/3.326, -1/2.439)
	}
	if p.pigment > 1.5 {
		lss[0] = lss[2] / 2 // too dark to tell
	}
	return lss
}

// radiances returns what reaches the sensor on 3 January, at perihelion.
func (p place) radiances(algorithm int) (lt [4]float64) {
	flux := [4]float64{186.416, 185.337, 184.760, 151.520}
	if algorithm == 1 {
		flux = [4]float64{182.5, 186.7, 186.9, 153.6}
	}
	sun, view := towards(p.sun[0], p.sun[1]), towards(p.view[0], p.view[1])
	down, mirrored := vector{-sun[0], -sun[1], -sun[2]}, vector{-sun[0], -sun[1], sun[2]}
	light := func(band int) float64 {
		return flux[band] * 1.0167 * 1.0167 * math.Exp(-ozone[band]/sun[2]) * math.Exp(-ozone[band]/view[2])
	}
	for band, lss := range p.subsurface() {
		n := index[band]
		rayleigh := light(
			band,
		) * air[band] / view[2] * (phase(down, view) + (reflectance(sun, n)+reflectance(view, n))*phase(mirrored, view))
		aerosol := p.aerosol * p.epsilon(band) * light(band) / light(3)
		lt[band] = rayleigh + aerosol + lss*(1-reflectance(view, n))/(n*n)*through(view, band)
	}
	return lt
}

const orbit = 3900

// count returns the unrounded count for a radiance, by equations 1 to 3.
func count(radiance float64, band, gain, algorithm int) float64 {
	ar := [4][4]float64{
		{.04452, .03589, .02968, .02113},
		{.03103, .02493, .02032, .01486},
		{.02467, .02015, .01643, .01181},
		{.01136, .00897, .00741, .00535},
	}
	br := [4][4]float64{
		{.03963, .05276, .02879, .03359},
		{.06361, .08826, .09752, .05647},
		{.07992, .06247, .06570, .04723},
		{.01136, .03587, .02963, .01604},
	}
	// Worked out for the orbit, apart from this program.
	fc := [4][4]float64{
		{1.069, 0.993, 0.955, 1},
		{1.0738322, 0.993, 0.955, 1},
		{1.0849823, 1.0015165, 0.96022856, 1},
		{1.0840411, 0.9920179, 0.95875833, 1},
	}
	return (radiance/fc[algorithm-1][band] - br[band][gain-1]) / ar[band][gain-1]
}

// ocean is a scene with clear water on every third line, a cloud in one corner, and one kind of aerosol.
func ocean(lines, pixels int) func(line, pixel int) place {
	return func(line, pixel int) place {
		along, across := float64(line)/float64(lines), float64(pixel)/float64(pixels)
		p := place{
			pigment: 0.12 + 0.06*across, aerosol: 0.15 + 0.1*along + 0.05*across, angstrom: 0.3,
			sun: [2]float64{52 + 4*along, 160 + 10*across}, view: [2]float64{20.01 + 25*across, 80 - 100*across},
			cloud: along > 0.8 && across > 0.8,
		}
		if line%3 > 0 {
			p.pigment = 0.4 * math.Pow(40, across)
		}
		return p
	}
}

// simulation is how to turn the truth into a scene.
type simulation struct {
	lines, pixels int
	truth         func(line, pixel int) place
	algorithm     int
	level         product.Level
}

func (sim simulation) field(name string, value func(p place, line int) float64) *product.Field {
	values := make([]float32, sim.lines*sim.pixels)
	for i := range values {
		values[i] = float32(value(sim.truth(i/sim.pixels, i%sim.pixels), i/sim.pixels))
	}
	dims := []dataset.Dim{{Name: "line", Len: sim.lines}, {Name: "pixel", Len: sim.pixels}}
	return product.NewField(product.Parameter{Name: name}, dataset.New(name, dims, values))
}

func (sim simulation) scene() *product.Swath {
	start := time.Date(1980, time.January, 3, 12, 0, 0, 0, time.UTC)
	gains := make([]int16, sim.lines)
	for line := range gains {
		gains[line] = int16(1 + line%4)
	}
	s := &product.Swath{
		Info: product.Info{
			Platform:  "Nimbus-7",
			Sensor:    "CZCS",
			Level:     sim.level,
			Orbit:     orbit,
			Start:     start,
			End:       start,
			Synthetic: true,
			Source: &dataset.Group{
				Variables: []*dataset.Variable{dataset.New("gain", []dataset.Dim{{Name: "line", Len: sim.lines}}, gains)},
			},
		},
		Lines: sim.lines, Pixels: sim.pixels, Times: slices.Repeat([]time.Time{start}, sim.lines),
		Positions: product.StoredPositions(
			sim.field("lat", func(_ place, line int) float64 { return 30 + 0.007*float64(line) }),
			sim.field("lon", func(p place, _ int) float64 { return p.view[1] / 10 })),
		Angles: product.Angles{
			SolarZenith:   sim.field("solz", func(p place, _ int) float64 { return p.sun[0] }),
			SolarAzimuth:  sim.field("sola", func(p place, _ int) float64 { return p.sun[1] }),
			SensorZenith:  sim.field("senz", func(p place, _ int) float64 { return p.view[0] }),
			SensorAzimuth: sim.field("sena", func(p place, _ int) float64 { return p.view[1] }),
		},
	}
	for band, nm := range nanometres {
		if sim.level == product.Level1B {
			s.Fields = append(s.Fields, sim.field(fmt.Sprint("L_", nm), func(p place, _ int) float64 {
				if p.cloud {
					return 20
				}
				return p.radiances(sim.algorithm)[band]
			}))
			continue
		}
		s.Fields = append(s.Fields, sim.field(fmt.Sprint("band", band+1), func(p place, line int) float64 {
			return count(p.radiances(sim.algorithm)[band], band, int(gains[line]), sim.algorithm)
		}))
	}
	s.Fields = append(
		s.Fields,
		sim.field("band5", func(p place, _ int) float64 { return map[bool]float64{false: 21, true: 22}[p.cloud] }),
	)
	return s
}
