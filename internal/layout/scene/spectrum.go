package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/base/limits"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/product"
)

// maxBands is several times what any imaging spectrometer has.
const maxBands = 4096

// Spectrum is the axis of wavelengths of a spectral array, such as PACE's Rrs.
type Spectrum struct {
	Axis        int       // among the array's dimensions
	Wavelengths []float64 // in nm, one for each band
	labels      []string
}

// FindSpectrum returns the spectral axis of an array, or nil if it has none. That
// is a dimension whose coordinate variable, anywhere below root, holds wavelengths.
func FindSpectrum(root *dataset.Group, v *dataset.Variable) (*Spectrum, error) {
	for axis, d := range v.Dims {
		coordinate := wavelengthsOf(root, d)
		if coordinate == nil {
			continue
		}
		s, err := ReadSpectrum(coordinate)
		if err != nil {
			return nil, fmt.Errorf("array %q: %w", v.Name, err)
		}
		s.Axis = axis
		return s, nil
	}
	return nil, nil
}

// wavelengthsOf prefers the variable of the dimension's own name. PACE has a list of
// all its bands, "wavelength", beside that of the bands in its arrays.
func wavelengthsOf(root *dataset.Group, d dataset.Dim) *dataset.Variable {
	found := Arrays(root, func(v *dataset.Variable) bool {
		name := strings.ToLower(v.Name + " " + v.Attrs.Text("standard_name"))
		return len(v.Dims) == 1 && v.Dims[0].Name == d.Name && v.Dims[0].Len == d.Len && v.Type != dataset.Char &&
			strings.Contains(name, "wavelength")
	})
	if len(found) == 0 {
		return nil
	}
	return found[max(0, slices.IndexFunc(found, func(v *dataset.Variable) bool { return v.Name == d.Name }))]
}

// ReadSpectrum reads a variable of wavelengths. They are in nm unless it says otherwise.
func ReadSpectrum(v *dataset.Variable) (*Spectrum, error) {
	if v.Len() > maxBands {
		return nil, &limits.Error{What: fmt.Sprintf("a spectrum of %d bands", v.Len()), Limit: maxBands, Unit: "bands"}
	}
	scale, _, ok := units.Conversion(cmp.Or(v.Attrs.Text("units"), "nm"), "nm")
	if !ok {
		return nil, fmt.Errorf("the wavelengths %q are in %q, which is no length", v.Name, v.Attrs.Text("units"))
	}
	values, err := ReadUnpacked(v)
	if err != nil {
		return nil, err
	}
	for i, x := range values {
		// A thousandth of a nanometre drops the noise of float32.
		values[i] = math.Round(x*scale*1e3) / 1e3
		if !(values[i] >= 200 && values[i] <= 20000) {
			return nil, fmt.Errorf("wavelength %d of %q is %g nm, which is not light", i, v.Name, values[i])
		}
	}
	labels := distinctLabels(values)
	if labels == nil {
		return nil, fmt.Errorf("the wavelengths %q are not distinct", v.Name)
	}
	return &Spectrum{Wavelengths: values, labels: labels}, nil
}

// distinctLabels rounds each wavelength to whole nanometres, or keeps its decimals
// if another rounds to the same. It returns nil if two are equal.
func distinctLabels(wavelengths []float64) []string {
	if len(slices.Compact(slices.Sorted(slices.Values(wavelengths)))) < len(wavelengths) {
		return nil
	}
	sharing := map[float64]int{}
	for _, nm := range wavelengths {
		sharing[math.Round(nm)]++
	}
	labels := make([]string, len(wavelengths))
	for i, nm := range wavelengths {
		if sharing[math.Round(nm)] == 1 {
			nm = math.Round(nm)
		}
		labels[i] = strconv.FormatFloat(nm, 'f', -1, 64)
	}
	return labels
}

// Band returns the parameter of one band of a spectral one: Rrs_442 of Rrs.
func (s *Spectrum) Band(whole product.Parameter, band int) product.Parameter {
	longName := ""
	if whole.LongName != whole.Name && whole.LongName != "" {
		longName = fmt.Sprintf("%s at %s nm", whole.LongName, s.labels[band])
	}
	p := product.Describe(whole.Name+"_"+s.labels[band], longName, whole.Units)
	p.StandardName = cmp.Or(whole.StandardName, p.StandardName)
	p.Wavelength = s.Wavelengths[band]
	return p
}

// Fields returns a field for each band of one whose Stored has the spectral axis.
// Each reads only its own band, and they share their Origin.
func (s *Spectrum) Fields(whole *product.Field) []*product.Field {
	fields := make([]*product.Field, len(s.Wavelengths))
	for band := range fields {
		f := *whole
		f.Parameter = s.Band(whole.Parameter, band)
		f.Stored = whole.Stored.Index(s.Axis, band)
		f.Attrs = slices.Clone(whole.Attrs)
		f.InSpectrum = true
		fields[band] = &f
	}
	return fields
}

// SpectralImages returns the bands of a netCDF array that has a spectral axis
// beside lines and pixels of that shape, or nil for any other array.
func SpectralImages(root *dataset.Group, v *dataset.Variable, shape []int) ([]*product.Field, error) {
	if len(v.Dims) != 3 || v.Type == dataset.Char {
		return nil, nil
	}
	s, err := FindSpectrum(root, v)
	if s == nil || !slices.Equal(slices.Delete(v.Shape(), s.Axis, s.Axis+1), shape) {
		return nil, err
	}
	whole, err := CFField(v.Name, v)
	if err != nil {
		return nil, err
	}
	return s.Fields(whole), nil
}
