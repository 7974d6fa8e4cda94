package tables

// Bands is the number of OCTS's visible and near-infrared bands.
const Bands = 8

// Spectrum holds a number for each band.
type Spectrum [Bands]float64

// The bands' constants. The wavelengths are NASA's. The others are means over
// rectangular bands 20 nm wide (40 nm in the near infrared), since the measured
// responses were not to be had: of the sun of Thuillier et al. (2003), the air of
// Bodhaine et al. (1999) and Anderson's ozone cross-sections at 229 K.
var (
	// Wavelength is the band's centre in nm.
	Wavelength = Spectrum{412, 443, 490, 516, 565, 667, 765, 862}
	// SolarFlux is in mW cm^-2 um^-1, at 1 AU.
	SolarFlux = Spectrum{173.64, 189.30, 197.18, 185.50, 179.84, 151.49, 122.93, 96.03}
	// AirThickness is the Rayleigh optical thickness at StandardPressure.
	AirThickness = Spectrum{0.3192, 0.2354, 0.1560, 0.1263, 0.08707, 0.04434, 0.02554, 0.01575}
	// Depolarisation is that of the air.
	Depolarisation = Spectrum{0.0295, 0.0291, 0.0287, 0.0285, 0.0283, 0.0279, 0.0277, 0.0276}
	// OzoneAbsorption is the optical thickness of 1,000 Dobson units.
	OzoneAbsorption = Spectrum{0.0002, 0.0029, 0.0219, 0.0457, 0.1149, 0.0480, 0.0081, 0.0022}
)

// StandardPressure is in hPa.
const StandardPressure = 1013.25
