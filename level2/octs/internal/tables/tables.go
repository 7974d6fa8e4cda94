// Package tables holds the look-up tables of the atmospheric correction.
// Package compute works them out, and go generate stores them here.
package tables

//go:generate go run ../generate tables.bin

// The nodes in angle, in degrees from 0.
const (
	Zeniths     = 21
	ZenithStep  = 4.0
	MaxZenith   = (Zeniths - 1) * ZenithStep
	Azimuths    = 25
	AzimuthStep = 7.5

	// Pairs counts the pairs of zenith angles. By reciprocity the sun and the sensor can change places.
	Pairs = Zeniths * (Zeniths + 1) / 2
)

// Pair returns the index of two zenith nodes, in either order.
func Pair(i, j int) int {
	high, low := max(i, j), min(i, j)
	return high*(high+1)/2 + low
}

// The nodes of the air's tables.
var (
	Pressures = [...]float64{850, 975, 1100}         // hPa
	Winds     = [...]float64{0, 1, 3, 6, 12, 20, 30} // m/s
)

// Harmonics is the number of terms cos(m relative azimuth) in the Rayleigh reflectance.
const Harmonics = 3

// Air is the polarised solution for air alone over a rough sea, at one pressure and wind.
type Air struct {
	Reflectance     [Pairs][Harmonics][Bands]float32 // without the direct glint
	Transmittance   [Zeniths][Bands]float32
	SphericalAlbedo [Bands]float32
}

// Models is the number of aerosol models.
const Models = 12

// ModelNames are those of Gordon and Wang: oceanic, maritime, coastal or tropospheric, and the relative humidity.
var ModelNames = [Models]string{"O99", "M50", "M70", "M90", "M99", "C50", "C70", "C90", "C99", "T50", "T90", "T99"}

// Loads are the aerosol reflectances in the last band at which the aerosol is
// tabulated. They span what passes the test for cloud.
var Loads = [...]float64{LowLoad, MiddleLoad, HighLoad}

// The Loads.
const (
	LowLoad    = 0.002
	MiddleLoad = 0.014
	HighLoad   = 0.027
)

// Curve is a quantity over the aerosol reflectance in the last band, at each of the Loads.
type Curve [len(Loads)]float32

// Thickness is the index in an [Aerosol] of the optical thickness in the last band.
// The indices before it are those of the other bands' aerosol reflectances.
const Thickness = Bands - 1

// Aerosol holds each model's curves for one geometry. Aerosol reflectance is the
// path reflectance with aerosol less that without.
type Aerosol [Bands][Models]Curve

// Tables is all of the tables.
type Tables struct {
	Air     [len(Pressures)][len(Winds)]Air
	Aerosol [Pairs][Azimuths]Aerosol
	// Extinction is the aerosol's optical thickness over that in the last band.
	Extinction [Models][Bands]float32
	// Attenuation is k in t = t(air) / (1 + k tau), where t is the diffuse
	// transmittance and tau the aerosol's optical thickness in the last band.
	Attenuation [Zeniths][Models][Bands]float32
}
