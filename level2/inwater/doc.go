// Package inwater derives chlorophyll, attenuation and particulate carbon from the
// remote-sensing reflectances of OCTS, CZCS, SeaWiFS, MODIS and VIIRS.
//
// [Derive] takes a swath, bins or a map. [Formulas] gives the same algorithms for single spectra.
package inwater
