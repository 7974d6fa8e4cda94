package octs

import "strings"

// flagNames are NASA's, with NEGLW and HITAU where its OCTS products of 2008 have them.
var flagNames = strings.Fields(`ATMFAIL LAND PRODWARN HIGLINT HILT HISATZEN COASTZ NEGLW
	STRAYLIGHT CLDICE COCCOLITH TURBIDW HISOLZEN HITAU LOWLW CHLFAIL
	NAVWARN ABSAER SPARE MAXAERITER MODGLINT CHLWARN ATMWARN SPARE
	SEAICE NAVFAIL FILTER SPARE SPARE HIPOL PRODFAIL SPARE`)

// The flags that are set.
const (
	failedBit            = 1 << 0  // ATMFAIL
	landBit              = 1 << 1  // LAND
	glintBit             = 1 << 3  // HIGLINT
	saturatedBit         = 1 << 4  // HILT
	highViewBit          = 1 << 5  // HISATZEN
	negativeBit          = 1 << 7  // NEGLW
	strayLightBit        = 1 << 8  // STRAYLIGHT
	cloudBit             = 1 << 9  // CLDICE
	lowSunBit            = 1 << 12 // HISOLZEN
	thickAerosolBit      = 1 << 13 // HITAU
	lowRadianceBit       = 1 << 14 // LOWLW
	chlorophyllFailedBit = 1 << 15 // CHLFAIL
	navigationDoubtBit   = 1 << 16 // NAVWARN
	oddAerosolBit        = 1 << 22 // ATMWARN
	navigationFailedBit  = 1 << 25 // NAVFAIL

	// noValues are the flags of a pixel that gets no values.
	noValues = failedBit | landBit | glintBit | saturatedBit | cloudBit | navigationFailedBit
	// inherited are the flags that are taken from NASA's Level 1B.
	inherited = landBit | saturatedBit | strayLightBit | navigationDoubtBit | navigationFailedBit
)

// NASA's thresholds for OCTS.
const (
	mostSunZenith  = 70    // degrees
	mostViewZenith = 60    // degrees
	mostGlint      = 0.005 // radiance over the solar flux, sr^-1
	mostClear      = 0.027 // reflectance in band 8, less that of the air and the glint
	mostThickness  = 0.3   // of the aerosol, in band 8
	leastGreen     = 0.15  // nLw at 565 nm, mW cm^-2 um^-1 sr^-1
	leastEpsilon   = 0.85  // aerosol reflectance in band 7 over that in band 8
	mostEpsilon    = 1.35
)

// Thresholds on the aerosol reflectance in band 8.
const (
	// Below faintAerosol its ratio to band 7 is mostly noise.
	faintAerosol = 0.0002
	// Below leastAerosol the pixel is darker than the air alone, by more than noise or the wind explain.
	leastAerosol = -0.002
)

// flagIf returns the bit if the condition holds, and otherwise 0.
func flagIf(condition bool, bit uint32) uint32 {
	if condition {
		return bit
	}
	return 0
}
