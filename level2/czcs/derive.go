package czcs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/product"
)

// maxBytes bounds the results, and admits a scene 18 times as long as the usual two minutes.
const maxBytes = 1 << 30

// Derive returns the Level-2 product of a CZCS scene in counts (Level 1A) or in
// radiances (Level 1B): Lss_443, Lss_520, Lss_550, La_670, pigment, K_490 and
// flags. Its attributes record the epsilons and how they were found.
//
// The results are in memory, 30 bytes to a pixel. Their positions and angles
// are those of the scene, whose file must stay open for as long as they are used.
func Derive(level1 *product.Swath, o Options) (*product.Swath, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	o.Algorithm = cmp.Or(o.Algorithm, Algorithm4)
	r, err := prepare(level1, o)
	if err != nil {
		return nil, err
	}
	if err := r.eachStrip(r.removeRayleigh); err != nil {
		return nil, err
	}
	found, err := r.search.result()
	if err != nil {
		return nil, err
	}
	err = r.eachStrip(func(w product.Window) error {
		r.removeAerosol(w, &found.Epsilons, o.TapeScaling)
		return nil
	})
	if err != nil {
		return nil, err
	}
	e := found.Epsilons
	s := scene.Derived(level1, fmt.Sprintf("derived by CZCS algorithm %d with epsilons %.4f, %.4f, %.4f (%s)",
		o.Algorithm, e[0], e[1], e[2], found.method))
	r.addFields(s)
	r.describe(&s.Info, o, found)
	return s, nil
}

func prepare(level1 *product.Swath, o Options) (*retrieval, error) {
	in, err := newInput(level1, o.Algorithm)
	if err != nil {
		return nil, err
	}
	if _, err := limits.Product(maxBytes, bytesPerPixel, []int{level1.Lines, level1.Pixels}); err != nil {
		return nil, err
	}
	if p := o.ClearWater; p != nil && (p.Line < 0 || p.Line >= level1.Lines || p.Pixel < 0 || p.Pixel >= level1.Pixels) {
		return nil, fmt.Errorf(
			"line %d, pixel %d is outside the scene: lines run from 0 to %d and pixels to %d",
			p.Line, p.Pixel, level1.Lines-1, level1.Pixels-1,
		)
	}
	if level1.Start.IsZero() {
		return nil, errors.New("the scene has no date, and the sun's strength depends on it")
	}
	lat, err := in.centreLatitude()
	if err != nil {
		return nil, err
	}
	day := level1.Start.UTC()
	sky := newAtmosphere(climateAt(lat, day), o.Algorithm.solarFlux(day))
	return newRetrieval(in, sky, newSearch(o, level1.Lines)), nil
}

func (r *retrieval) addFields(s *product.Swath) {
	dims := r.fields[0].Stored.Dims
	field := func(name string, values []float32) *product.Field {
		return product.NewField(product.Describe(name, "", ""), dataset.New(name, dims, values))
	}
	s.Fields = []*product.Field{
		field("Lss_443", r.subsurface[b443]), field("Lss_520", r.subsurface[b520]), field("Lss_550", r.subsurface[b550]),
		field("La_670", r.aerosol), field("pigment", r.pigment), field("K_490", r.attenuation),
	}
	s.Flags = &product.FlagField{
		Name:   "l2_flags",
		Set:    flags.NASA(flagNames),
		Stored: dataset.New("l2_flags", dims, r.flags),
	}
}

func (r *retrieval) describe(info *product.Info, o Options, found finding) {
	e := found.Epsilons
	info.Title, info.Suite = "CZCS Level-2 Data", "OC"
	info.Attrs = slices.Concat(dataset.Attrs{
		dataset.TextAttr(
			"references", "NASA TM-86202, Nimbus 7 Coastal Zone Color Scanner Level 2 Data Product Users' Guide, section 2",
		),
		dataset.NumberAttr("algorithm", int32(o.Algorithm)),
		dataset.NumberAttr("epsilon_443", e[b443]),
		dataset.NumberAttr("epsilon_520", e[b520]),
		dataset.NumberAttr("epsilon_550", e[b550]),
		dataset.TextAttr("epsilon_method", found.method),
	}, found.attrs, dataset.Attrs{
		dataset.TextAttr("atmosphere", r.sky.name),
		dataset.NumberAttr("solar_flux", slices.Clone(r.sky.flux[:])...),
	})
	info.Assume(
		"The atmosphere of the scene's centre holds for all of it, and summer is April to September in the north.",
	)
	info.Assume("The sun is strongest at perihelion, though equation 9 of the guide is printed with the other sign.")
	if o.TapeScaling {
		info.History = append(info.History, "rounded to the counts of the CRCST tape")
	}
	if r.inCounts() {
		info.Attrs.Set(dataset.NumberAttr("calibration_correction", slices.Clone(r.correction[:])...))
		if last := lastOrbit[o.Algorithm]; r.level1.Orbit > last {
			info.Warn(fmt.Sprintf(
				"orbit %d is past %d, the last that the calibration of algorithm %d was made for",
				r.level1.Orbit, last, o.Algorithm,
			))
		}
	} else {
		info.Assume("The Level-1B radiances are already corrected for the sensor's decay.")
		info.Assume("Without band 5, land and cloud are where the scene's flags say so, or La_670 would be above 1.5.")
	}
	if length := r.level1.End.Sub(r.level1.Start); length > 5*time.Minute {
		info.Warn(fmt.Sprintf(
			"one atmosphere and one set of epsilons serve for %.0f minutes of scans; the algorithms were made for 2",
			length.Minutes(),
		))
	}
}
