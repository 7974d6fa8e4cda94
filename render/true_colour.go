package render

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/interp"

	"github.com/octsconv/octsconv/flags"
	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/internal/text/units"
	"github.com/octsconv/octsconv/mapproj"
	"github.com/octsconv/octsconv/product"
)

// ErrNoBands is the failure to find the bands of a true-colour picture.
var ErrNoBands = errors.New("no bands for true colour")

// TrueColour returns a swath or a map with three more fields, red, green and blue, of brightness from 1 to 255.
// bands gives three names or wavelengths in nm. Without them it takes the bands nearest 645, 555 and 460 nm
// of the first that the product has of: surface reflectance, reflectance or radiance at the top of the atmosphere,
// remote-sensing reflectance, and normalized water-leaving radiance.
//
// A radiance L becomes the reflectance ρ = π L / (F0 cos θ0). At the top of the atmosphere, ozone and Rayleigh
// scattering are then taken out. Brightness is proportional to ln(1 + ρ/k), with k = 0.02 and white at ρ = 1,
// or for water-leaving quantities k = 0.004 and white at 0.1. So pictures compare with each other;
// their values are not measurements.
func TrueColour(p product.Product, bands ...string) (product.Product, error) {
	var fields []*product.Field
	var with func(info product.Info, fields []*product.Field) product.Product
	switch p := p.(type) {
	case *product.Swath:
		fields = p.Fields
		with = func(info product.Info, fields []*product.Field) product.Product {
			s := *p
			s.Info, s.Fields = info, fields
			return &s
		}
	case *product.Map:
		fields = p.Fields
		with = func(info product.Info, fields []*product.Field) product.Product {
			return &product.Map{Info: info, Grid: p.Grid, Fields: fields}
		}
	default:
		return nil, fmt.Errorf("%w: only a swath or a map has them", ErrNoBands)
	}
	chosen, err := chooseBands(p.About(), fields, bands)
	if err != nil {
		return nil, err
	}
	info := p.About().Derive(p.About().Level, "true colour from "+strings.Join(product.Names(chosen), ", "))
	info.Warnings = p.About().Warnings
	var made []*product.Field
	for i, band := range chosen {
		f, err := channel(p, &info, band, primaries[i].name)
		if err != nil {
			return nil, err
		}
		made = append(made, f)
	}
	others := slices.DeleteFunc(slices.Clone(fields), func(f *product.Field) bool {
		return slices.Contains(product.Names(made), f.Name)
	})
	return with(info, append(made, others...)), nil
}

// primaries has the wavelength that suits each colour best, and how far from it a band may lie, in nm.
var primaries = [3]struct {
	name          string
	centre, reach float64
}{{"red", 645, 45}, {"green", 555, 50}, {"blue", 460, 35}}

// quantity is what a band measures. The first is the best for a picture.
type quantity uint8

const (
	surfaceReflectance quantity = iota
	topReflectance
	topRadiance
	remoteSensingReflectance
	waterRadiance
	otherQuantity
)

const radianceUnits = "mW cm^-2 um^-1 sr^-1"

func quantityOf(info *product.Info, f *product.Field) quantity {
	name := strings.ToLower(f.Name)
	stem, _, _ := strings.Cut(name, "_")
	isRadiance := units.Convertible(f.Units, radianceUnits)
	switch {
	case isCalled(f.Parameter, "unc", "uncertainty", "stdev", "sigma", "bias", "rmsd", "error", "difference"):
		return otherQuantity
	case stem == "rhos" || strings.Contains(name, "refl"):
		return surfaceReflectance
	case stem == "rhot":
		return topReflectance
	case stem == "rrs":
		return remoteSensingReflectance
	case isRadiance && (strings.Contains(name, "nlw") || stem == "lss"):
		return waterRadiance
	case isRadiance && (info.Level == product.Level1B || strings.HasPrefix(f.StandardName, "toa_") || info.Suite == "VN"):
		return topRadiance
	}
	return otherQuantity
}

// chooseBands returns the bands for red, green and blue.
func chooseBands(info *product.Info, fields []*product.Field, asked []string) ([]*product.Field, error) {
	if len(asked) != 0 && len(asked) != 3 {
		return nil, fmt.Errorf("true colour takes three bands, for red, green and blue, not %d", len(asked))
	}
	for q := range otherQuantity {
		var chosen []*product.Field
		for i, primary := range primaries {
			if len(asked) == 3 {
				if named, err := product.Select(fields, asked[i:i+1]); err == nil && len(named) == 1 {
					chosen = append(chosen, named[0])
					continue
				}
				primary.centre, _ = strconv.ParseFloat(asked[i], 64) // 0 is near no band
				primary.reach = 15
			}
			var nearest *product.Field
			for _, f := range fields {
				if off := math.Abs(f.Wavelength - primary.centre); f.Wavelength > 0 && off <= primary.reach &&
					quantityOf(info, f) == q {
					nearest = f
					primary.reach = off
				}
			}
			chosen = append(chosen, nearest)
		}
		if !slices.Contains(chosen, nil) {
			return chosen, nil
		}
	}
	wanted := "645, 555 and 460 nm"
	if len(asked) == 3 {
		wanted = strings.Join(asked, ", ")
	}
	return nil, fmt.Errorf("%w: it needs radiances or reflectances at about %s, and the product has %s",
		ErrNoBands, wanted, product.Summarise(product.Names(fields)))
}

// spectrum returns the sun's irradiance at 1 AU in mW cm⁻² µm⁻¹, and the optical thickness of 300 DU of ozone.
// Both are interpolated between bands, and are good to a few percent in the visible, which is enough for a picture.
func spectrum(nm float64) (irradiance, ozone float64) {
	at := func(values ...float64) float64 {
		var line interp.PiecewiseLinear
		bands := []float64{350, 412, 443, 490, 516, 565, 600, 667, 765, 862, 1240, 1640, 2130}
		_ = line.Fit(bands, values) // which never returns an error
		return line.Predict(nm)
	}
	irradiance = at(100, 173.6, 189.3, 197.2, 185.5, 179.8, 175, 151.5, 122.9, 96, 45, 24, 10)
	return irradiance, 0.3 * at(0, 0, 0.003, 0.022, 0.046, 0.115, 0.13, 0.048, 0.008, 0.002, 0, 0, 0)
}

// channel returns the brightness of one band.
func channel(p product.Product, info *product.Info, band *product.Field, name string) (*product.Field, error) {
	q := quantityOf(info, band)
	needsWavelength := q != surfaceReflectance && q != remoteSensingReflectance
	if q == otherQuantity || needsWavelength && !(band.Wavelength >= 350 && band.Wavelength <= 2300) {
		return nil, fmt.Errorf("%w: %s is not a radiance or reflectance of sunlight at a known wavelength",
			ErrNoBands, band.Name)
	}
	irradiance, ozone := spectrum(band.Wavelength)
	factor := 1.0
	switch q {
	case topRadiance, waterRadiance:
		scale, _, _ := units.Conversion(band.Units, radianceUnits)
		factor = math.Pi * scale / irradiance
	case remoteSensingReflectance:
		factor = math.Pi
	}
	knee, brightest := 0.02, 1.0
	isWater := q >= remoteSensingReflectance
	if isWater {
		knee, brightest = 0.004, 0.1
	}
	var air *atmosphere
	if q == topRadiance || q == topReflectance {
		air = &atmosphere{rayleigh: rayleighThickness(band.Wavelength), ozone: ozone, overCosine: q == topRadiance}
		if err := air.findAngles(p, info); err != nil {
			return nil, err
		}
	}
	source := band.Name
	if band.Wavelength > 0 {
		source = number(band.Wavelength) + " nm"
	}
	parameter := product.Parameter{Name: name, Units: "1", Display: product.Display{Max: 255}}
	parameter.LongName = strings.ToUpper(name[:1]) + name[1:] + ": " + source
	perLog := 254 / math.Log1p(brightest/knee)
	f := product.ComputeField(p, parameter, func(dst []float32, w product.Window) error {
		err := band.Read(dst, w)
		for i := range dst {
			dst[i] *= float32(factor)
		}
		if err == nil && air != nil {
			err = air.remove(dst, w)
		}
		for i, reflectance := range dst {
			dst[i] = float32(math.Round(min(1+perLog*math.Log(1+max(float64(reflectance), 0)/knee), 255)))
		}
		return err
	})
	f.DefaultMask = band.DefaultMask
	if !isWater { // cloud and land are part of the picture
		f.DefaultMask, _ = flags.Parse("none")
	}
	return f, nil
}

// rayleighThickness is the optical thickness of the air at sea level (Bodhaine et al. 1999, equation 30).
func rayleighThickness(nm float64) float64 {
	w2 := nm * nm / 1e6
	return 0.0021520 * (1.0455996 - 341.29061/w2 - 0.90230850*w2) / (1 + 0.0027059889/w2 - 85.968563*w2)
}

// atmosphere takes the clear air out of one band.
type atmosphere struct {
	rayleigh, ozone float64 // optical thicknesses
	overCosine      bool    // the values have yet to be divided by the cosine of the sun's zenith angle
	// angles are the sun's zenith angle and azimuth, then the sensor's. All but the first may be nil.
	angles [4]*product.Field
}

func (a *atmosphere) findAngles(p product.Product, info *product.Info) error {
	for i, name := range []string{"solz", "sola", "senz", "sena"} {
		a.angles[i], _ = product.Operand(p, name) // nil if the product lacks it
	}
	if slices.Contains(a.angles[1:], nil) {
		clear(a.angles[1:])
		info.Assume("true colour takes the view to be from straight above, as the sensor's angles are not known")
	}
	if a.angles[0] != nil {
		return nil
	}
	lat, latErr := product.Operand(p, "lat")
	lon, lonErr := product.Operand(p, "lon")
	if latErr != nil || lonErr != nil || info.Start.IsZero() || !info.Period.Start.IsZero() {
		return errors.New("true colour needs the sun's angle, and the product lacks the positions or the time for it")
	}
	sun := mapproj.SunDirection(info.Start.Add(max(info.End.Sub(info.Start), 0) / 2))
	a.angles[0] = product.ComputeField(p, product.Parameter{}, func(dst []float32, w product.Window) error {
		lats, lons := make([]float32, len(dst)), make([]float32, len(dst))
		err := errors.Join(lat.Read(lats, w), lon.Read(lons, w))
		mapproj.LookAnglesRow(dst, nil, lats, lons, sun)
		return err
	})
	return nil
}

// remove turns reflectances at the top of the atmosphere into those at the surface, and night into no data.
func (a *atmosphere) remove(values []float32, w product.Window) error {
	n := len(values)
	buffer := scratch.Get[float32](4 * n)
	defer buffer.Release()
	clear(buffer.Values)
	for i, f := range a.angles {
		if f == nil {
			continue
		}
		if err := f.Read(buffer.Values[i*n:][:n], w); err != nil {
			return err
		}
	}
	radians := func(angle, i int) float64 { return float64(buffer.Values[angle*n+i]) * math.Pi / 180 }
	for i, value := range values {
		sinSun, cosSun := math.Sincos(radians(0, i))
		sinView, cosView := math.Sincos(radians(2, i))
		if !(cosSun > 0.035) { // the sun is under 2 degrees high
			values[i] = float32(math.NaN())
			continue
		}
		top := float64(value)
		if a.overCosine {
			top /= cosSun
		}
		airMass := 1/cosSun + 1/cosView
		cosScatter := cosSun*cosView + sinSun*sinView*math.Cos(radians(1, i)-radians(3, i))
		phase := 0.75 * (1 + cosScatter*cosScatter)
		// For thin air the haze is τ P / (4 μ0 μ). Along a long path it grows more slowly.
		loss := math.Exp(-a.rayleigh * airMass / 4)
		haze := phase * (1 - loss) / (cosSun + cosView)
		values[i] = float32((top*math.Exp(a.ozone*airMass) - haze) / (loss * loss))
	}
	return nil
}
