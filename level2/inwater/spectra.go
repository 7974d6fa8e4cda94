package inwater

import (
	"fmt"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/layout/scene"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// source is the parameter that gives a band's reflectance. The zero source is that of a band which a product lacks.
type source struct {
	name       string
	index      int     // among the product's parameters
	factor     float64 // from its values to Rrs
	isRadiance bool
}

// spectra is how a product holds a sensor's reflectances.
type spectra struct {
	sensor
	sources [bands]source
	// blackRed says that the red reflectance is missing, and taken as 0.
	blackRed bool
	// ownFlux says that the solar fluxes are the file's.
	ownFlux bool
}

// findSpectra tells the sensors of one name apart by their green bands.
func findSpectra(p product.Product) (*spectra, error) {
	info := p.About()
	var wanted []string
	for _, candidate := range sensors {
		if !candidate.isOneOf(info.Sensor) {
			continue
		}
		s := &spectra{sensor: candidate}
		s.takeFluxes(info.Source)
		for b := range bands {
			var err error
			s.sources[b], err = findSource(p.Parameters(), s.bands[b])
			if err != nil {
				return nil, err
			}
		}
		if s.sources[green].name != "" {
			// NASDA's correction takes the water as black in the red, so its products have no such band.
			s.blackRed = s.name == "OCTS" && s.sources[red].name == ""
			return s, nil
		}
		wanted = append(wanted, fmt.Sprint(s.bands[green].nm))
	}
	if wanted == nil {
		return nil, unsuitedf("there are in-water algorithms for %s, not for %q", sensorNames(), info.Sensor)
	}
	return nil, unsuitedf("it has no Rrs or nLw at %s nm", strings.Join(wanted, " or "))
}

// findSource prefers a reflectance to a radiance.
func findSource(parameters []product.Parameter, b band) (source, error) {
	for _, quantity := range []struct{ name, units string }{{"Rrs", "sr^-1"}, {"nLw", "mW cm^-2 um^-1 sr^-1"}} {
		i := slices.IndexFunc(parameters, func(p product.Parameter) bool { return b.isNamed(quantity.name, p.Name) })
		if i < 0 {
			continue
		}
		p := parameters[i]
		found := source{name: p.Name, index: i, factor: 1, isRadiance: quantity.name == "nLw"}
		if p.Units != "" {
			var ok bool
			found.factor, _, ok = units.Conversion(p.Units, quantity.units)
			if !ok {
				return source{}, fmt.Errorf("%s is in %q, and the algorithms need %s", p.Name, p.Units, quantity.units)
			}
		}
		if found.isRadiance {
			found.factor /= b.flux
		}
		return found, nil
	}
	return source{}, nil
}

func (b band) isAt(nm int) bool { return nm != 0 && (nm == b.nm || nm == b.alias) }

func (b band) isNamed(quantity, name string) bool {
	return slices.ContainsFunc([]int{b.nm, b.alias}, func(nm int) bool {
		return nm != 0 && strings.EqualFold(name, fmt.Sprintf("%s_%d", quantity, nm))
	})
}

// takeFluxes takes the solar fluxes that NASA's Level 2 records, if it has them all.
func (s *spectra) takeFluxes(root *dataset.Group) {
	if root == nil {
		return
	}
	fluxes, wavelengths := smallArray(root, "F0"), smallArray(root, "wavelength")
	own := s.bands
	for b := range own {
		if own[b].nm == 0 {
			continue
		}
		i := slices.IndexFunc(wavelengths, func(nm float64) bool { return own[b].isAt(int(nm)) })
		if i < 0 || i >= len(fluxes) {
			return
		}
		// The files' units of F0 are often wrong, and its size tells them.
		flux := fluxes[i]
		if flux > 1000 {
			flux /= 10 // from W m^-2 um^-1
		}
		if ratio := flux / own[b].flux; !(ratio > 0.9 && ratio < 1.1) {
			return
		}
		own[b].flux = flux
	}
	s.bands = own
	s.ownFlux = true
}

// smallArray returns nil for an array that is missing or cannot be read.
func smallArray(root *dataset.Group, name string) []float64 {
	v := root.Find(name)
	if v == nil || v.Len() > 1000 {
		return nil
	}
	values, _ := scene.Numbers(root, name, v.Len())
	return values
}

// lacking lists the bands that a formula needs and the product does not have.
func (s *spectra) lacking(f Formula) (names []string) {
	for _, b := range f.bands {
		if s.sources[b].name == "" && (b != red || !s.blackRed) {
			names = append(names, fmt.Sprintf("Rrs_%d", s.bands[b].nm))
		}
	}
	return names
}

// inputs lists the parameters that a formula reads.
func (s *spectra) inputs(f Formula) (names []string) {
	for _, b := range f.bands {
		if name := s.sources[b].name; name != "" {
			names = append(names, name)
		}
	}
	return names
}

// evaluate fills dst with a formula's values in a slab, given the values of the product's parameters.
func (s *spectra) evaluate(dst []float32, f Formula, parameters []*dataset.Variable, slab dataset.Slab) error {
	n := len(dst)
	buffer := scratch.Get[float32](len(f.bands) * n)
	defer buffer.Release()
	for k, b := range f.bands {
		values := buffer.Values[k*n:][:n]
		if s.sources[b].name == "" {
			clear(values)
		} else if err := dataset.Read(values, parameters[s.sources[b].index], slab); err != nil {
			return err
		}
	}
	// Filling a block of spectra before using any lets the processor work on several at once.
	block := make([]Rrs, min(n, 256))
	for first := 0; first < n; first += len(block) {
		out := dst[first:min(first+len(block), n)]
		for k, b := range f.bands {
			factor := s.sources[b].factor
			for i, x := range buffer.Values[k*n+first:][:len(out)] {
				block[i][b] = float64(x) * factor
			}
		}
		for i := range out {
			out[i] = float32(f.value(&block[i]))
		}
	}
	return nil
}

// variable returns a formula's values, computed as they are read.
func (s *spectra) variable(f Formula, parameters []*dataset.Variable) *dataset.Variable {
	return dataset.Compute(f.Name, parameters[s.sources[green].index].Dims, func(dst []float32, slab dataset.Slab) error {
		return s.evaluate(dst, f, parameters, slab)
	})
}
