// Package octs derives Level 2 from the Level 1B of OCTS: reflectances and chlorophyll
// by [Correct], and sea surface temperature by [SST].
//
// The results are experimental. The physics agrees with independent radiative-transfer
// codes, but no real Level-1 scene with its Level 2 was available to compare with, and
// an error of calibration can outweigh the whole signal of the water at 412 nm.
//
// The atmospheric correction follows Gordon and Wang (1994), doi:10.1364/AO.33.000443.
// With reflectance as pi L / (F0 cos(solar zenith)),
//
//	top of atmosphere / gases = air + aerosol + T glint + t (whitecaps + pi Rrs)
//
// where T is the direct transmittance, down and up, and t the diffuse one.
package octs
